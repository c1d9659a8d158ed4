#include "host/lib/tasks/simulate/cost.h"

#include "host/lib/backend/forecast.h"
#include "host/lib/base/clock.h"
#include "host/lib/tasks/simulate/device.h"

#include <math.h>

/* So many rows stand for all. A pilot run may take a hundredth of a row's packets, or one batch. */
enum { SAMPLED_ROWS = 13, MOST_PILOT_BATCHES = 256, PILOT_SHARE = 100 };

/* The multiply-adds that the core does in the time of one change of phase. */
#define COST_OF_WORK 20.0

static uint64_t rows_sampled(const simulation *job) {
    const uint64_t rows = trial_count(job->grid);
    return rows < SAMPLED_ROWS ? rows : SAMPLED_ROWS;
}

/* A row that cannot be set up counts for nothing here, and fails with its message when its turn
 * comes. */
static bool open_sample(trial *out, const simulation *job, uint64_t i) {
    const uint64_t rows = trial_count(job->grid);
    const uint64_t row = rows <= SAMPLED_ROWS ? i : spread_sample(i + 1, rows);
    return trial_init(out, job->grid, row, METHOD_RUNS, job->seed, NULL) == BM_OK;
}

/* A run to a number of failures is sized up by its batches up to the first failure. */
static double packets_needed(const simulation *job, const trial *t) {
    const bool has_pilot = job->failures != NO_QUOTA && t->packet_work <= MAX_DEVICE_PACKET_WORK;
    for (uint64_t i = 0; has_pilot && i < MOST_PILOT_BATCHES / rows_sampled(job); i++) {
        loss_counts pilot;
        const uint64_t sent = i * t->batch_packets;
        if (sent > job->packets / PILOT_SHARE ||
            trial_run(&pilot, t, (packet_batch){i, t->batch_packets, NO_QUOTA}, NULL) != BM_OK)
            break;
        if (pilot.failures > 0)
            return fmin((double)job->packets, (double)job->failures *
                                                  (double)(sent + pilot.packets) /
                                                  (double)pilot.failures);
    }
    return (double)job->packets;
}

double simulation_cost(const simulation *job) {
    /* With no kernel, nothing is gained by starting OpenCL. */
    if (job->method != METHOD_RUNS || !trials_are_plain(job->grid))
        return 0;
    double work = 0;
    for (uint64_t i = 0; i < rows_sampled(job); i++) {
        trial t;
        if (!open_sample(&t, job, i))
            continue;
        work += packets_needed(job, &t) * t.packet_work;
        trial_clear(&t);
    }
    return COST_OF_WORK * work * (double)trial_count(job->grid) / (double)rows_sampled(job);
}

/* Each row gets an equal part of the budget, and then counts by its share of the job. */
double simulation_time_core(const void *job, double budget) {
    const double work_each =
        budget * USUAL_COST_A_SECOND / COST_OF_WORK / (double)rows_sampled(job);
    double seconds = 0, work = 0;
    for (uint64_t i = 0; i < rows_sampled(job); i++) {
        trial t;
        if (!open_sample(&t, job, i))
            continue;
        const double packets = fmin(floor(work_each / t.packet_work), (double)t.batch_packets);
        const double start = thread_seconds();
        loss_counts unused;
        if (packets >= 1 &&
            trial_run(&unused, &t, (packet_batch){0, (uint64_t)packets, NO_QUOTA}, NULL) == BM_OK) {
            const double each = (thread_seconds() - start) / packets;
            const double needed = packets_needed(job, &t);
            seconds += needed * each;
            work += needed * t.packet_work;
        }
        trial_clear(&t);
    }
    return work > 0 ? seconds / (COST_OF_WORK * work) : 0;
}
