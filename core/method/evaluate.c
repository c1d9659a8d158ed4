#include "core/method/evaluate.h"

#include <math.h>
#include <string.h>

/* Multiply-adds below which a method is over before anyone could look at its progress. */
#define METERED_COST 1e6

/* Where a point's values go. A segment adds its own, weighed by its share. */
typedef struct point_values {
    double *at;
    size_t stride;
    double share;
} point_values;

static void add_rows(point_values to, const findings *f, const problem *p, int model_index) {
    const grid *g = p->grid;
    row_findings row = {p->code,
                        p->layout,
                        f->codeword,
                        f->block,
                        .pair = f->pair,
                        .residual = f->residual,
                        .ber_out = f->ber_out,
                        .symbol_rate = g->symbol_rate};
    for (size_t size = 0; size < g->packet_size.count; size++) {
        double *value = to.at + size * (size_t)g->models + model_index;
        row.packet = f->packet[size];
        for (int i = 0; i < g->results; i++, value += to.stride) {
            const result_info *column = &result_table[g->result[i]];
            *value =
                column->of_design ? column->value(&row) : *value + to.share * column->value(&row);
        }
        for (int bin = 0; bin < g->histogram_bins; bin++, value += to.stride)
            *value += to.share * f->histogram[bin];
    }
}

static bm_status run_step(findings *f, problem p, const method_plan *steps, int index,
                          bm_error *error) {
    if (p.meter) {
        p.meter->start += p.meter->length;
        p.meter->length =
            steps->cost[index] / fmax(steps->total_cost, 1) / p.grid->channel.segments;
    }
    p.meter = steps->cost[index] >= METERED_COST ? p.meter : NULL;
    memset(f->packet, 0, p.grid->packet_size.count * sizeof *f->packet);
    return steps->method[index]->run(f, &p, error);
}

static bm_status add_segment(point_values to, problem *p, bm_error *error) {
    const grid *g = p->grid;
    TRY(find_symbols(p, error));
    p->bad_error =
        p->steps.err ? range_of((value_list){(size_t)p->steps.states, p->steps.err}).high : 0;
    method_plan steps;
    TRY(plan_methods(&steps, p, error));
    findings f = {.packet = pool_array(p->memory, g->packet_size.count, sizeof *f.packet),
                  .histogram =
                      pool_array(p->memory, (size_t)g->histogram_bins, sizeof *f.histogram)};
    REQUIRE_MEMORY(f.packet && f.histogram, error);
    int step = 0;
    for (; step < steps.steps && !steps.method[step]->model; step++)
        TRY(run_step(&f, *p, &steps, step, error));
    for (int m = 0; m < g->models; m++, step++) {
        if (step < steps.steps)
            TRY(run_step(&f, *p, &steps, step, error));
        add_rows(to, &f, p, m);
    }
    return BM_OK;
}

bm_status evaluate_point(double *values, size_t stride, const grid *g, uint64_t point,
                         services lent, bm_error *error) {
    grid_point at;
    grid_locate(&at, g, point);
    const size_t rows = grid_rows_per_point(g);
    for (size_t i = 0; i < grid_columns(g) * rows; i++)
        values[i / rows * stride + i % rows] = 0;
    for (int i = 0; i < g->channel.segments; i++) {
        pool memory = {0};
        problem p = {g,
                     grid_needs(g),
                     at.code,
                     at.layout,
                     &g->channel.segment[i],
                     .threads = lent.threads,
                     .memory = &memory,
                     .products = lent.products,
                     .sampler = lent.sampler,
                     .meter = lent.meter};
        point_values to = {values, stride};
        bm_status status =
            family_channel(&p.steps, &to.share, &memory, &g->channel, i, at.parameter, error);
        if (status == BM_OK && to.share > 0)
            status = add_segment(to, &p, error);
        pool_clear(&memory);
        TRY(status);
    }
    for (size_t i = 0; i < grid_columns(g) * rows; i++) {
        double *value = &values[i / rows * stride + i % rows];
        if (!isfinite(*value))
            return FAIL(error, BM_FAILED, "point %llu has no finite result: please report this",
                        (unsigned long long)point);
        if (i / rows >= (size_t)g->results || !result_table[g->result[i / rows]].of_design)
            *value = *value < SMALLEST_RESULT ? 0 : fmin(*value, 1);
    }
    return BM_OK;
}
