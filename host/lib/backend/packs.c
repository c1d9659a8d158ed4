#include "host/lib/backend/packs.h"

#include "host/lib/backend/program.h"
#include "host/lib/base/context.h"
#include "host/lib/base/parallel.h"
#include "kernels/launch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LAUNCH_SECONDS 0.1 /* well inside a display's watchdog */
#define FIRST_COST_A_SECOND 1e9

/* Bytes of records and results in one launch. A CPU's should fit its caches. */
enum { CPU_LAUNCH_BYTES = 8 << 20, GPU_LAUNCH_BYTES = 256 << 20 };
/* For each compute unit: the most groups in a launch, and the fewest that keep a GPU's busy. */
enum { GROUPS_A_UNIT = 16, GROUPS_TO_FILL = 4 };
/* A range is cut into at least so many launches, if each still fills the device, so that most of
 * its results are read while kernels run. */
enum { OVERLAPPED_LAUNCHES = 4 };

typedef struct number_list {
    double *value; /* NULL while only counting */
    int64_t count;
} number_list;

static int64_t append_values(number_list *list, value_list values) {
    const int64_t at = list->count;
    if (list->value)
        memcpy(list->value + at, values.value, values.count * sizeof(double));
    list->count += (int64_t)values.count;
    return at;
}

static void append_terms(number_list *list, const term *terms, int count) {
    for (int i = 0; i < count; i++)
        append_values(list, (value_list){2, (const double[]){terms[i].parameter, terms[i].scale}});
}

static void lay_out_numbers(number_list *list, pack_runner *r) {
    const grid *g = r->grid;
    for (int i = 0; i < g->parameters; i++)
        r->parameter_at[i] = append_values(list, g->parameter[i]);
    r->depths_at = list->count;
    for (size_t i = 0; i < g->layouts; i++)
        append_values(list, (value_list){1, (const double[]){g->layout[i].depth}});
    r->sizes_at = append_values(list, g->packet_size);
    r->shares_at = list->count;
    for (int i = 0; i < g->channel.segments; i++)
        append_terms(list, &g->channel.segment[i].share, 1);
    for (int i = 0; i < g->channel.segments; i++) {
        const segment *s = &g->channel.segment[i];
        r->terms_at[i] = list->count;
        append_terms(list, s->value, kind_values(s->kind, s->states));
    }
}

bm_status packs_start(pack_runner *out, const grid *g, opencl_device *device, bm_error *error) {
    *out = (pack_runner){.grid = g, .device = device, .cost_a_second = FIRST_COST_A_SECOND};
    number_list list = {0};
    lay_out_numbers(&list, out);
    const size_t bytes = (size_t)list.count * sizeof(double);
    list = (number_list){malloc(bytes), 0};
    if (!list.value)
        return OUT_OF_MEMORY(error);
    lay_out_numbers(&list, out);
    const bm_status status = opencl_upload(&out->numbers, device, list.value, bytes, error);
    free(list.value);
    return status;
}

static bm_status upload_decoder(pack_runner *r, const code *c, bm_error *error) {
    const size_t count = (size_t)code_reach(c) + 2;
    double *fail = malloc(count * sizeof(double));
    if (!fail)
        return OUT_OF_MEMORY(error);
    for (size_t j = 0; j < count; j++)
        fail[j] = code_failure(c, (int)j);
    const bm_status status = opencl_upload(&r->fail, r->device, fail, count * sizeof *fail, error);
    free(fail);
    return status;
}

static launch describe_grid(const pack_runner *r, const code *c) {
    const grid *g = r->grid;
    launch job = {.channel_points = (int64_t)grid_channel_points(g),
                  .depths_at = r->depths_at,
                  .sizes_at = r->sizes_at,
                  .shares_at = r->shares_at,
                  .parameters = g->parameters,
                  .zipped = g->zipped,
                  .symbol_rate = g->symbol_rate,
                  .sizes = (int)g->packet_size.count,
                  .size_in_codewords = g->size_in_codewords,
                  .segments = g->channel.segments,
                  .n = c->n,
                  .k = c->k,
                  .t = code_reach(c),
                  .symbol_bits = c->symbol_bits,
                  .hard = !c->fail,
                  .models = g->models,
                  .results = g->results,
                  .bins = g->histogram_bins};
    for (int i = 0; i < g->parameters; i++) {
        job.parameter_at[i] = r->parameter_at[i];
        job.parameter_count[i] = (int64_t)g->parameter[i].count;
    }
    for (int i = 0; i < g->results; i++) {
        job.result[i] = (int)g->result[i];
        job.of_design[i] = result_table[g->result[i]].of_design;
    }
    return job;
}

/* How many groups may run at once, each work-item with this much scratch. */
static int groups_at_once(const pack_runner *r, double work, int a_unit) {
    const double group_bytes = work * (double)program_group_bytes(r->device);
    const double fit = program_scratch_bytes(r->device) / group_bytes;
    return (int)fmax(fmin(opencl_facts(r->device)->compute_units * a_unit, fit), 1);
}

static bm_status run_stage(pack_runner *r, launch job, const stage *s, bm_error *error) {
    const size_t group = program_group(r->device);
    const int states = r->grid->channel.segment[job.segment].states;
    const int rounds = s->shared ? job.packs : (job.packs + (int)group - 1) / (int)group;
    job.work = (int)s->work;
    const size_t group_bytes = (size_t)job.work * program_group_bytes(r->device);
    const int most = groups_at_once(r, s->work, GROUPS_A_UNIT);
    job.packs_each = (rounds + most - 1) / most;
    const size_t groups = (size_t)((rounds + job.packs_each - 1) / job.packs_each);
    opencl_kernel *kernel = NULL;
    TRY(program_kernel(&kernel, r->device, states, s->kernel, error));
    TRY(opencl_reserve(&r->scratch, r->device, groups * group_bytes, error));

    const opencl_argument arguments[] = {
        VALUE_ARGUMENT(job),         BUFFER_ARGUMENT(r->numbers), BUFFER_ARGUMENT(r->fail),
        BUFFER_ARGUMENT(r->records), BUFFER_ARGUMENT(r->scratch), BUFFER_ARGUMENT(r->out[r->turn])};
    return opencl_start(r->device, kernel, arguments, COUNT_OF(arguments), groups * group, group,
                        error);
}

static int kind_in_kernel(const channel_kind *kind) {
    return kind == &gilbert_channel   ? KIND_GILBERT
           : kind == &burst_channel   ? KIND_BURST
           : kind == &elliott_channel ? KIND_ELLIOTT
           : kind == &chain_channel   ? KIND_CHAIN
                                      : KIND_FROM_HOST;
}

typedef struct host_records {
    const pack_runner *runner;
    const launch *job;
    double *numbers;
} host_records;

/* Builds one element of one pack on the host: its stationary distribution and one step. */
static bm_status fill_record(void *state, uint64_t index, bm_error *error) {
    const host_records *h = state;
    const grid *g = h->runner->grid;
    const uint64_t width = (uint64_t)opencl_facts(h->runner->device)->width;
    const uint64_t across = width * program_group(h->runner->device);
    const uint64_t points = grid_channel_points(g);
    const uint64_t padded = (points + width - 1) / width * width;
    const uint64_t point = ((uint64_t)h->job->first_pack * width + index) % padded;
    grid_point at;
    grid_locate(&at, g, point < points ? point : points - 1);

    pool memory = {0};
    channel_matrices c;
    double share = 0;
    const bm_status status =
        family_channel(&c, &share, &memory, &g->channel, h->job->segment, at.parameter, error);
    const uint64_t k = status == BM_OK ? (uint64_t)c.states : 0;
    double *record = h->numbers + index / across * across * RECORD_SIZE(k) + index % across;
    for (uint64_t i = 0; i < k * k; i++) {
        record[(AT_STATIONARY + i / k) * across] = c.stationary[i / k];
        record[(AT_RIGHT(k) + i) * across] = c.right.at[i];
        record[(AT_WRONG(k) + i) * across] = c.wrong.at[i];
    }
    pool_clear(&memory);
    return status;
}

static bm_status prepare_records(pack_runner *r, const launch *job, int states, bm_error *error) {
    const size_t group = program_group(r->device);
    const size_t rounds = ((size_t)job->packs + group - 1) / group;
    const size_t bytes = rounds * (size_t)RECORD_SIZE(states) * program_group_bytes(r->device);
    if (job->kind != KIND_FROM_HOST)
        return opencl_reserve(&r->records, r->device, bytes, error);
    host_records h = {r, job, calloc(1, bytes)};
    REQUIRE_MEMORY(h.numbers, error);
    bm_status status =
        parallel_for(r->context, (uint64_t)job->packs * (uint64_t)opencl_facts(r->device)->width,
                     fill_record, &h, error);
    if (status == BM_OK)
        status = opencl_upload(&r->records, r->device, h.numbers, bytes, error);
    free(h.numbers);
    return status;
}

static bm_status run_segments(pack_runner *r, launch job, const route *routes, bm_error *error) {
    const bool one_block = range_of(r->grid->packet_size).high == 1;
    for (job.segment = 0; job.segment < job.segments; job.segment++) {
        const segment *s = &r->grid->channel.segment[job.segment];
        const route *way = &routes[job.segment];
        job.terms_at = r->terms_at[job.segment];
        job.kind = kind_in_kernel(s->kind);
        job.steps = job.symbol_bits / kind_step_bits(s->kind);
        job.needs_model3 = false;
        for (int i = 0; i < job.models; i++) {
            job.rule[i] = i < way->models ? way->rule[i] : RULE_NONE;
            job.needs_model3 |= job.rule[i] == RULE_MODEL3;
        }
        job.plain = way->plain;
        job.low = way->low;
        job.starts = one_block ? 1 : s->states;
        TRY(prepare_records(r, &job, s->states, error));
        for (int i = 0; i < way->stages; i++)
            TRY(run_stage(r, job, &way->stage[i], error));
    }
    return BM_OK;
}

static double pack_cost(const pack_runner *r, const route *routes) {
    double cost = 0;
    for (int i = 0; i < r->grid->channel.segments; i++)
        cost += routes[i].cost;
    return cost;
}

/* The packs that keep every compute unit busy in the route's costliest stage, scratch allowing. */
static double packs_to_fill(const pack_runner *r, const route *way) {
    const stage *main = way->stage;
    for (const stage *s = way->stage; s < way->stage + way->stages; s++)
        main = s->cost > main->cost ? s : main;
    const int a_unit = opencl_facts(r->device)->is_cpu ? 1 : GROUPS_TO_FILL;
    return groups_at_once(r, main->work, a_unit) *
           (main->shared ? 1 : (double)program_group(r->device));
}

/* As many as take LAUNCH_SECONDS, up to `part`, but enough to fill the device, memory allowing. */
static int64_t packs_to_launch(const pack_runner *r, const route *routes, double part) {
    const grid *g = r->grid;
    const device_facts *facts = opencl_facts(r->device);
    int states = 1;
    double round = 1;
    for (int i = 0; i < g->channel.segments; i++) {
        states = g->channel.segment[i].states > states ? g->channel.segment[i].states : states;
        round = fmax(round, packs_to_fill(r, &routes[i]));
    }
    const size_t reals = (size_t)RECORD_SIZE(states) + grid_columns(g) * grid_rows_per_point(g);
    const double fit =
        program_buffer_bytes(r->device, facts->is_cpu ? CPU_LAUNCH_BYTES : GPU_LAUNCH_BYTES) /
        (double)(reals * sizeof(double) * (size_t)facts->width);
    const double timely = LAUNCH_SECONDS * r->cost_a_second / pack_cost(r, routes);
    return (int64_t)fmax(fmin(fit, ceil(fmin(timely, part) / round) * round), 1);
}

/* Takes as many of the range's first points as suit one launch. */
static void cut_launch(launch *job, const pack_runner *r, const pack_range *range, double part) {
    const int64_t width = opencl_facts(r->device)->width;
    const int64_t points = job->channel_points;
    const int64_t packs = (points + width - 1) / width; /* of one depth */
    const int64_t first = (int64_t)range->first;
    int64_t last = first + (int64_t)range->count - 1;
    job->first_pack = first / points * packs + first % points / width;
    int64_t end_pack = last / points * packs + last % points / width + 1;
    const int64_t most = packs_to_launch(r, range->routes, part);
    if (end_pack - job->first_pack > most) {
        end_pack = job->first_pack + most;
        last = end_pack / packs * points + end_pack % packs * width - 1;
    }
    job->packs = (int)(end_pack - job->first_pack);
    job->first_point = first;
    job->points = last + 1 - first;
}

/* A launch that has been started. */
typedef struct pending {
    uint64_t last_kernel; /* from opencl_started */
    const opencl_buffer *out;
    double *values;
    size_t rows;
    double cost;
} pending;

static bm_status collect(pack_runner *r, const pending *launched, size_t stride, bm_error *error) {
    const size_t bytes = launched->rows * sizeof(double);
    TRY(opencl_await(r->device, launched->last_kernel, error));
    const double seconds = opencl_kernel_seconds(r->device) - r->seconds_before;
    r->seconds_before += seconds;
    r->cost_a_second = fmin(launched->cost / fmax(seconds, 1e-6), 8 * r->cost_a_second);
    for (size_t c = 0; c < grid_columns(r->grid); c++)
        TRY(opencl_download(launched->values + c * stride, r->device, launched->out, c * bytes,
                            bytes, error));
    return BM_OK;
}

bm_status packs_run(pack_runner *r, pack_range range, bm_error *error) {
    const grid *g = r->grid;
    /* On a CPU a transfer would only take a core from the kernels. */
    const double part =
        opencl_facts(r->device)->is_cpu ? INFINITY : (double)range.count / OVERLAPPED_LAUNCHES;
    TRY(upload_decoder(r, range.code, error));
    launch job = describe_grid(r, range.code);
    r->seconds_before = opencl_kernel_seconds(r->device);
    pending before = {0};
    while (range.count > 0) {
        TRY(context_poll(r->context, error));
        cut_launch(&job, r, &range, part);
        const size_t rows = (size_t)job.points * grid_rows_per_point(g);
        r->turn = before.out ? !r->turn : 0;
        TRY(opencl_reserve(&r->out[r->turn], r->device, grid_columns(g) * rows * sizeof(double),
                           error));
        TRY(run_segments(r, job, range.routes, error));
        if (before.out)
            TRY(collect(r, &before, range.stride, error));
        before = (pending){opencl_started(r->device), r->out[r->turn], range.values, rows,
                           job.packs * pack_cost(r, range.routes)};
        range.first += (uint64_t)job.points;
        range.count -= (uint64_t)job.points;
        range.values += rows;
    }
    return before.out ? collect(r, &before, range.stride, error) : BM_OK;
}
