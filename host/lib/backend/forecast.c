#include "host/lib/backend/forecast.h"

#include "host/lib/base/parallel.h"

#include <math.h>

/* In less time than this, the core is about done before OpenCL has started and loaded a program. */
#define SHORT_SECONDS 0.12
/* To load a kernel from the cache, to start the compiler, and for it to build a kernel. These were
 * measured with PoCL, and Intel's runtime is like it. */
#define LOAD_SECONDS 0.03
#define COMPILER_SECONDS 1.0
#define KERNEL_SECONDS 1.6
/* The cost that AUTO_FIXED leaves to the core, and the gain that it wants of a device. */
#define SMALL_JOB 1e9
#define LEAST_GAIN 1.2
/* The core is timed where the usual rate gives seconds between these, for a share of them. */
#define SURELY_SHORT 0.01
#define SURELY_LONG 1000.0
#define TIMED_SHARE 0.02
#define LONGEST_TIMING 0.05

core_forecast forecast_core(bm_context *context, const worker_kind *kind) {
    if (kind->rule == AUTO_FIXED)
        return (core_forecast){kind->cost > SMALL_JOB, .threads = 1};
    if (kind->cost / USUAL_COST_A_SECOND < SURELY_SHORT)
        return (core_forecast){false};
    const int threads = core_count_in(context);
    double seconds = kind->cost / USUAL_COST_A_SECOND / threads;
    if (kind->time_core && seconds > SURELY_SHORT && seconds < SURELY_LONG) {
        const double unit = kind->time_core(kind->job, fmin(TIMED_SHARE * seconds, LONGEST_TIMING));
        seconds = unit > 0 ? kind->cost * unit / threads : seconds;
    }
    return (core_forecast){seconds > SHORT_SECONDS, seconds, threads};
}

typedef struct kernel_count {
    int cached, missing;
} kernel_count;

static void count_kernel(void *state, const char *name, const char *source, bool is_cached) {
    (void)name, (void)source;
    kernel_count *count = state;
    count->cached += is_cached;
    count->missing += !is_cached;
}

static double start_up_seconds(kernel_count count) {
    return LOAD_SECONDS * count.cached + KERNEL_SECONDS * count.missing +
           (count.missing > 0 ? COMPILER_SECONDS : 0);
}

static uint64_t points_in_a_batch(const worker_kind *kind, const worker *w) {
    const size_t bytes = worker_batch_bytes(w);
    if (kind->at_once || !kind->point_bytes)
        return kind->at_once ? kind->at_once : UINT64_MAX;
    return kind->point_bytes < bytes ? bytes / kind->point_bytes : 1;
}

bool forecast_prefers_core(const core_forecast *core, bm_context *context, const worker_kind *kind,
                           int index) {
    opencl_device *device = NULL;
    if (opencl_take(&device, context, index, NULL) != BM_OK)
        return false;
    kernel_count kernels = {0};
    const kernel_survey survey = {count_kernel, &kernels};
    opencl_survey(device, &survey);
    worker w = {0};
    bool prefers_core = false;
    if (kind->on_device(&w, kind->job, device, NULL) == BM_OK) {
        w.device = device;
        const double gain = w.gain ? w.gain(&w, points_in_a_batch(kind, &w), core->threads) : 1;
        const double seconds = start_up_seconds(kernels) + core->seconds / gain;
        prefers_core = kind->rule == AUTO_FIXED ? gain < LEAST_GAIN : core->seconds <= seconds;
        if (w.release)
            w.release(w.state);
    }
    opencl_give_back(device);
    return prefers_core;
}
