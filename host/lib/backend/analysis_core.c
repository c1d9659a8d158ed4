#include "host/lib/backend/analysis.h"

#include "core/method/evaluate.h"
#include "host/lib/backend/analysis_forecast.h"
#include "host/lib/backend/samplers.h"
#include "host/lib/base/cgroup.h"
#include "host/lib/base/clock.h"
#include "host/lib/base/parallel.h"

#include <stdlib.h>

/* Less than a thread needs anyway, so not worth reading the system's limits for. */
#define SMALL_POINT_BYTES 1e5

uint64_t points_at_once(const grid *g) {
    const double bytes = plan_bytes(g);
    if (bytes <= SMALL_POINT_BYTES)
        return UINT64_MAX;
    const double fit = memory_allowed() / 2 / bytes;
    if (fit >= core_count())
        return UINT64_MAX;
    return fit > 1 ? (uint64_t)fit : 1;
}

typedef struct core_slice {
    const core_batch *batch;
    uint64_t start, threads;
} core_slice;

static bm_status advance(void *owner, double share, bm_error *error) {
    worker *w = owner;
    atomic_add_double(&w->under_way, share);
    return context_poll(w->context, error);
}

static bm_status lend_threads(void *context, uint64_t count, parallel_task task, void *state,
                              bm_error *error) {
    return parallel_for(context, count, task, state, error);
}

static bm_status evaluate_one(void *state, uint64_t index, bm_error *error) {
    const core_slice *slice = state;
    const core_batch *b = slice->batch;
    const uint64_t offset = b->chosen ? b->chosen[slice->start + index] : slice->start + index;
    meter progress = {advance, b->owner};
    /* With few points, the threads that have none help the others. */
    const bool few = b->count < 2 * slice->threads;
    const struct sampler on_cores = {sample_on_cores, b->owner->context};
    const thread_lender all = {lend_threads, b->owner->context};
    const struct sampler *helped = few ? &on_cores : NULL;
    const services lent = {b->products, &progress, b->sampler ? b->sampler : helped,
                           few ? &all : NULL};
    TRY(evaluate_point(b->values + offset * grid_rows_per_point(b->grid), b->stride, b->grid,
                       b->first + offset, lent, error));
    /* A point too quick to have reported is counted with its whole batch. */
    return progress.reported > 0 ? advance(b->owner, 1 - progress.reported, error) : BM_OK;
}

bm_status core_evaluate(const core_batch *batch, bm_error *error) {
    const uint64_t threads = (uint64_t)core_count_in(batch->owner->context);
    for (core_slice slice = {batch, 0, threads}; slice.start < batch->count;) {
        const uint64_t left = batch->count - slice.start;
        const uint64_t count = left < batch->at_once ? left : batch->at_once;
        TRY(parallel_for(batch->owner->context, count, evaluate_one, &slice, error));
        slice.start += count;
    }
    return BM_OK;
}

static bm_status run_on_core(worker *self, uint64_t first, uint64_t count, double *values,
                             bm_error *error) {
    core_batch *batch = self->state;
    batch->owner = self;
    batch->values = values;
    batch->stride = count * grid_rows_per_point(batch->grid);
    batch->first = first;
    batch->count = count;
    const double start = clock_seconds();
    const bm_status status = core_evaluate(batch, error);
    self->kernel_seconds += clock_seconds() - start;
    return status;
}

static bm_status analysis_on_core(worker *out, const void *job, bm_error *error) {
    core_batch *batch = malloc(sizeof *batch);
    if (!batch)
        return OUT_OF_MEMORY(error);
    *batch = (core_batch){.grid = job, .at_once = points_at_once(job)};
    *out = (worker){.name = "cpu", .run = run_on_core, .release = free, .state = batch};
    return BM_OK;
}

worker_kind analysis_workers(const grid *g, pool *memory) {
    const size_t designs = g->codes * g->layouts;
    double *of_design =
        memory && designs <= COSTED_DESIGNS ? pool_array(memory, designs, sizeof *of_design) : NULL;
    const size_t point_bytes = grid_rows_per_point(g) * grid_columns(g) * sizeof(double);
    return (worker_kind){.job = g,
                         .cost = plan_cost(g, of_design),
                         .on_core = analysis_on_core,
                         .on_device = analysis_on_device,
                         .part_cost = of_design,
                         .parts = designs,
                         .time_core = analysis_time_core,
                         .point_bytes = point_bytes};
}
