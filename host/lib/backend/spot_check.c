#include "host/lib/backend/spot_check.h"

#include "core/method/evaluate.h"
#include "host/lib/backend/worker.h"
#include "host/lib/base/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Beyond each kernel's first run, checks get this much time, and this share of the kernels'. */
#define FREE_SECONDS 0.02
#define TIME_SHARE 0.01
/* Both sides may be off by the promised accuracy. */
#define ALLOWED_ERROR 2e-9
/* Multiply-adds of the core's recursion, which loops over n where the device may not. */
#define LONGEST_RECURSION 3e8
enum { SAMPLES_A_RANGE = 3 };

/* Notes the range's kernels as checked; returns whether any was not yet. */
static bool meets_new_kernel(spot_checker *checker, const grid *g, const route *routes, bool deep) {
    const size_t known = checker->kernels;
    for (int s = 0; s < g->channel.segments; s++)
        for (int i = 0; i < routes[s].stages && checker->kernels < MAX_CHECKED_KERNELS; i++) {
            const struct checked_kernel now = {routes[s].stage[i].kernel,
                                               g->channel.segment[s].states, deep};
            bool seen = false;
            for (const struct checked_kernel *k = checker->kernel;
                 k < checker->kernel + checker->kernels; k++)
                seen |=
                    strcmp(k->name, now.name) == 0 && k->states == now.states && k->deep == deep;
            if (!seen)
                checker->kernel[checker->kernels++] = now;
        }
    return checker->kernels > known;
}

/* A NaN is a value left to the core, which needs no check. */
static bm_status compare(const pack_range *point, const double *want, const grid *g,
                         const char *device, bm_error *error) {
    const size_t rows = grid_rows_per_point(g);
    for (size_t i = 0; i < grid_columns(g) * rows; i++) {
        const size_t c = i / rows;
        const bool bin = c >= (size_t)g->results;
        const double got = point->values[c * point->stride + i % rows];
        const double least =
            fmax(bin ? 0 : result_table[g->result[c]].accurate_from, SMALLEST_ACCURATE);
        if (fabs(got - want[i]) > ALLOWED_ERROR * fmax(want[i], least))
            return FAIL(error, BM_DEVICE,
                        "%s disagrees with the core: %s of a code with n = %d, t = %d is %.17g "
                        "there, but should be %.17g. Its driver may miscompile; --device cpu "
                        "avoids it",
                        device, bin ? "the histogram" : result_table[g->result[c]].name,
                        point->code->n, point->code->t, got, want[i]);
    }
    return BM_OK;
}

/* The same decoder on a word that the core's recursion gets through quickly. */
static code shortened(const route *routes, code c) {
    const double counts = code_reach(&c) + 2;
    const int longest = (int)fmax(LONGEST_RECURSION / (16 * counts * counts), 4 * counts);
    if (routes->uses_pair && routes->plain && c.n > longest) {
        c.n = longest;
        c.k = c.k < c.n ? c.k : c.n;
    }
    return c;
}

/* `memory` has room for two points. */
static bm_status check_point(pack_runner *runner, pack_range point, double *memory,
                             const multiplier *products, bm_error *error) {
    grid alone = *runner->grid;
    const size_t rows = grid_rows_per_point(&alone);
    const code c = shortened(point.routes, *point.code);
    if (c.n < point.code->n) {
        point = (pack_range){
            &c, point.routes, point.first, 1, memory + grid_columns(&alone) * rows, rows};
        TRY(packs_run(runner, point, error));
    }
    alone.codes = 1;
    alone.code = &c;
    TRY(evaluate_point(memory, rows, &alone, point.first, (services){products}, error));
    return compare(&point, memory, &alone, opencl_facts(runner->device)->name, error);
}

bm_status spot_check(spot_checker *checker, pack_runner *runner, const pack_range *range,
                     const multiplier *products, bm_error *error) {
    const grid *g = runner->grid;
    const size_t rows = grid_rows_per_point(g);
    double *memory = malloc(2 * grid_columns(g) * rows * sizeof(double));
    if (!memory)
        return OUT_OF_MEMORY(error);
    const double allowed = FREE_SECONDS + TIME_SHARE * opencl_kernel_seconds(runner->device);
    bm_status status = BM_OK;
    for (uint64_t i = 0; i < SAMPLES_A_RANGE && i < range->count && status == BM_OK; i++) {
        const uint64_t offset = spread_sample(++checker->samples, range->count);
        pack_range point = *range;
        point.first += offset;
        point.values += offset * rows;
        const bool deep = g->layout[point.first / grid_channel_points(g)].depth > 1;
        if (!meets_new_kernel(checker, g, range->routes, deep) && checker->seconds >= allowed)
            continue;
        const double start = clock_seconds();
        status = check_point(runner, point, memory, products, error);
        checker->seconds += clock_seconds() - start;
    }
    free(memory);
    return status;
}
