#include "host/lib/backend/analysis_forecast.h"

#include "core/method/evaluate.h"
#include "host/lib/backend/forecast.h"
#include "host/lib/backend/program.h"
#include "host/lib/base/clock.h"

#include <math.h>
#include <stdlib.h>

/* Timing may overrun its budget OVERRUN times. The plan's cost of a sampled point is often
 * SAMPLED_EXCESS times what it turns out to be. */
enum { MOST_TIMED_POINTS = 256, OVERRUN = 4, SAMPLED_EXCESS = 10 };

/* On a processor, from measurements with PoCL. One of a route's multiply-adds, on a whole pack,
 * takes as long as PACK_COST of the core's, or RECURSION_COST in the tight loops of a recursion
 * along the codeword. A launch takes as long as LAUNCH_COST. */
#define PACK_COST 2.0
#define RECURSION_COST 0.4
#define LAUNCH_COST 5e4
#define WALK_GAIN_AN_ELEMENT 4.0
/* On a GPU these are guesses: for launches that fill it, and for those that do not. The products or
 * samples of one point fill it from LARGE_POINT multiply-adds. */
#define FULL_GPU_GAIN 30.0
#define IDLE_GPU_GAIN 0.5
#define LARGE_POINT 1e9

static bm_status stop_at_deadline(void *deadline, double share, bm_error *error) {
    (void)share, (void)error;
    return thread_seconds() < *(const double *)deadline ? BM_OK : BM_CANCELLED;
}

double analysis_time_core(const void *job, double budget) {
    const grid *g = job;
    const size_t rows = grid_rows_per_point(g);
    double *values = malloc(rows * grid_columns(g) * sizeof *values);
    const double began = thread_seconds(), most = OVERRUN * budget * USUAL_COST_A_SECOND;
    double seconds = 0, cost = 0, end = began + budget, deadline = began + OVERRUN * budget;
    for (int i = 1; values && i <= MOST_TIMED_POINTS && thread_seconds() < end; i++) {
        const uint64_t point = spread_sample((uint64_t)i, grid_points(g));
        grid_point at;
        grid_locate(&at, g, point);
        const double own = plan_design_cost(g, at.code, at.layout);
        if (own > (plan_samples(g, at.code, at.layout) ? SAMPLED_EXCESS * most : most))
            continue;
        meter watch = {stop_at_deadline, &deadline};
        const double start = thread_seconds();
        if (evaluate_point(values, rows, g, point, (services){.meter = &watch}, NULL) != BM_OK)
            break;
        seconds += thread_seconds() - start;
        cost += own;
        /* A job that proves shorter than its cost said can spare less time for this. */
        end = began + budget * fmin(seconds / cost * USUAL_COST_A_SECOND, 1);
    }
    free(values);
    return cost > 0 ? seconds / cost : 0;
}

static double gpu_gain(const gain_question *q, double groups) {
    return groups >= opencl_facts(q->device)->compute_units ? FULL_GPU_GAIN : IDLE_GPU_GAIN;
}

/* The points of one design that come together, and the packs that they make. */
static double design_points(const gain_question *q) {
    return fmin((double)grid_channel_points(q->grid), (double)q->at_once);
}

static double design_packs(const gain_question *q) {
    return ceil(design_points(q) / opencl_facts(q->device)->width);
}

/* Of the stage that takes longest. */
static double groups_in_a_launch(const gain_question *q, const route *way, double packs) {
    const stage *longest = way->stage;
    for (const stage *s = way->stage; s < way->stage + way->stages; s++)
        longest = s->cost > longest->cost ? s : longest;
    const double fit =
        program_scratch_bytes(q->device) / longest->work / (double)program_group_bytes(q->device);
    return fmin(longest->shared ? packs : ceil(packs / (double)program_group(q->device)), fit);
}

static double pack_cost(const route *way) {
    double cost = 0;
    for (const stage *s = way->stage; s < way->stage + way->stages; s++)
        cost += s->cost * (s->recurs ? RECURSION_COST : PACK_COST);
    return cost;
}

double gain_of_routes(const gain_question *q, const route *routes, double core_cost) {
    const double designs = fmin((double)q->grid->layouts, (double)q->at_once / design_points(q));
    const double points = designs * design_points(q), packs = designs * design_packs(q);
    double cost = 0, launches = 0, groups = INFINITY;
    for (const route *way = routes; way < routes + q->grid->channel.segments; way++) {
        cost += pack_cost(way);
        launches += way->stages;
        groups = fmin(groups, groups_in_a_launch(q, way, packs));
    }
    if (!opencl_facts(q->device)->is_cpu)
        return gpu_gain(q, groups);
    const double busy = fmax(fmin(groups, q->threads), 1);
    return core_cost * points / q->threads / (cost * packs / busy + LAUNCH_COST * launches);
}

double gain_of_walks(const gain_question *q) {
    const double groups = ceil(design_packs(q) / (double)program_group(q->device));
    if (!opencl_facts(q->device)->is_cpu)
        return gpu_gain(q, groups);
    return WALK_GAIN_AN_ELEMENT * design_points(q) / design_packs(q) * fmin(groups / q->threads, 1);
}

double gain_of_products(const gain_question *q, double core_cost) {
    return opencl_facts(q->device)->is_cpu || core_cost < LARGE_POINT ? 1 : FULL_GPU_GAIN;
}

/* A processor runs the same source either way. */
double gain_of_samples(const gain_question *q, double core_cost) {
    if (opencl_facts(q->device)->is_cpu)
        return 1;
    return core_cost < LARGE_POINT ? IDLE_GPU_GAIN : FULL_GPU_GAIN;
}
