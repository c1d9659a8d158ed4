#include "host/lib/base/parallel.h"
#include "host/lib/tasks/simulate/cost.h"
#include "host/lib/tasks/simulate/device.h"
#include "host/lib/tasks/simulate/schedule.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_CORE_BATCHES = 1 << 16 };

/* How many times quicker than the core: measured for a processor, and a guess for a GPU. */
static const double CPU_GAIN = 1.3, GPU_GAIN = 20;

typedef struct simulator {
    const simulation *job;
    worker stand_in; /* the core, if some points are past the device's limit */
    schedule *schedule;
    const trial *trial;       /* on the core: those that are loaded */
    device_batches on_device; /* zero on the core */
} simulator;

static void release_simulator(void *state) {
    simulator *s = state;
    schedule_close(s->schedule);
    if (s->stand_in.release)
        s->stand_in.release(s->stand_in.state);
    free(s);
}

static bm_status run_simulator(worker *self, uint64_t first, uint64_t count, double *values,
                               bm_error *error) {
    const simulator *s = self->state;
    return schedule_run(s->schedule, self, first, count, values, error);
}

static bm_status load_on_core(void *state, const trial *trials, size_t count, bm_error *error) {
    (void)count, (void)error;
    ((simulator *)state)->trial = trials;
    return BM_OK;
}

typedef struct core_round {
    const trial *trial;
    const batch_order *order;
    loss_counts *out;
} core_round;

static bm_status run_core_batch(void *context, uint64_t index, bm_error *error) {
    const core_round *r = context;
    const batch_order order = r->order[index];
    return trial_run(&r->out[index], &r->trial[order.trial],
                     (packet_batch){order.number, order.packets, NO_QUOTA}, error);
}

static bm_status run_on_core(void *state, loss_counts *out, const batch_order *orders, size_t count,
                             bm_error *error) {
    core_round r = {((simulator *)state)->trial, orders, out};
    return parallel_for(NULL, count, run_core_batch, &r, error);
}

static bm_status open_on_core(worker *out, const void *job, bm_error *error) {
    simulator *s = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(error);
    const batch_runner runner = {(size_t)core_count(), MOST_CORE_BATCHES, load_on_core, run_on_core,
                                 s};
    const bm_status status = schedule_open(&s->schedule, job, runner, error);
    if (status != BM_OK) {
        release_simulator(s);
        return status;
    }
    *out = (worker){.name = "cpu", .run = run_simulator, .release = release_simulator, .state = s};
    return BM_OK;
}

/* Raises each figure to the highest of any segment: a rare one still fills whole packets. */
static bm_status raise_pace(channel_pace *out, const grid *g, const grid_point *point,
                            bm_error *error) {
    for (int s = 0; s < g->channel.segments; s++) {
        mixture m = {1};
        const bm_status status =
            family_channel(m.chain, m.share, &m.memory, &g->channel, s, point->parameter, error);
        m.share[0] = m.share[0] > 0;
        const channel_pace pace = status == BM_OK ? mixture_pace(&m) : *out;
        pool_clear(&m.memory);
        TRY(status);
        out->changes = fmax(out->changes, pace.changes);
        out->errors = fmax(out->errors, pace.errors);
    }
    return BM_OK;
}

/* Whether the device can take the longest packet of any code on the busiest channel. */
static bm_status all_fit_device(bool *out, const grid *g, bm_error *error) {
    channel_pace pace = {.away = 1};
    for (uint64_t i = 0; i < grid_channel_points(g); i++) {
        grid_point point;
        grid_locate(&point, g, i);
        TRY(raise_pace(&pace, g, &point, error));
    }
    *out = true;
    packet_layout layout = longest_layout(g, NULL);
    for (layout.code = g->code; layout.code < g->code + g->codes; layout.code++)
        *out &= packet_work(&layout, pace) <= MAX_DEVICE_PACKET_WORK;
    return BM_OK;
}

static bool point_fits_device(const grid *g, uint64_t index) {
    grid_point point;
    grid_locate(&point, g, index);
    grid alone = *g;
    alone.layouts = 1;
    alone.layout = point.layout;
    const packet_layout layout = longest_layout(&alone, point.code);
    channel_pace pace = {.away = 1};
    return raise_pace(&pace, g, &point, NULL) == BM_OK &&
           packet_work(&layout, pace) <= MAX_DEVICE_PACKET_WORK;
}

/* The core counts exactly as the device does, so it can take a whole range for one point's sake. */
static bm_status run_with_stand_in(worker *self, uint64_t first, uint64_t count, double *values,
                                   bm_error *error) {
    const simulator *s = self->state;
    for (uint64_t i = first; s->stand_in.state && i < first + count; i++)
        if (!point_fits_device(s->job->grid, i)) {
            const simulator *core = s->stand_in.state;
            self->left_to_core += count;
            return schedule_run(core->schedule, self, first, count, values, error);
        }
    return run_simulator(self, first, count, values, error);
}

static double gain_on_device(worker *self, uint64_t at_once, int threads) {
    (void)at_once, (void)threads;
    const simulator *s = self->state;
    return opencl_facts(s->on_device.device)->is_cpu ? CPU_GAIN : GPU_GAIN;
}

static bm_status prepare_device(worker *self, opencl_device *device, bm_error *error) {
    simulator *s = self->state;
    REQUIRE(s->job->method == METHOD_RUNS, error,
            "--method steps is the plain reference and runs only on the core; use --device cpu");
    bool all_fit = false;
    TRY(all_fit_device(&all_fit, s->job->grid, error));
    if (!all_fit) {
        TRY(open_on_core(&s->stand_in, s->job, error));
        snprintf(self->note, sizeof self->note,
                 "the core simulates any packets that are past a device's limit of %.0f events",
                 MAX_DEVICE_PACKET_WORK);
    }
    batch_runner runner;
    TRY(device_runner(&runner, &s->on_device, device, error));
    return schedule_open(&s->schedule, s->job, runner, error);
}

static bm_status open_on_device(worker *out, const void *job, opencl_device *device,
                                bm_error *error) {
    if (!trials_are_plain(((const simulation *)job)->grid)) /* the core does what has no kernel */
        return open_on_core(out, job, error);
    simulator *s = calloc(1, sizeof *s);
    REQUIRE_MEMORY(s, error);
    s->job = job;
    *out = (worker){
        .run = run_with_stand_in, .release = release_simulator, .state = s, .gain = gain_on_device};
    const bm_status status = prepare_device(out, device, error);
    if (status != BM_OK)
        release_simulator(s);
    return status;
}

worker_kind simulation_workers(const simulation *job) {
    return (worker_kind){job, simulation_cost(job), open_on_core, open_on_device,
                         .time_core = simulation_time_core};
}
