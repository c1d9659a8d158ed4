/* A worker computes ranges of a grid's points on one device, or on all cores. */
#ifndef HOST_LIB_BACKEND_WORKER_H
#define HOST_LIB_BACKEND_WORKER_H

#include "core/method/grid.h"
#include "host/lib/backend/opencl.h"
#include "host/lib/base/context.h"

#include <math.h>

typedef struct worker worker;
struct worker {
    char name[160]; /* for notes and file headers */
    /* Fills values[column * rows + row], where rows = count * grid_rows_per_point. Any count is
     * allowed, and a point's values never depend on the range that it came in. Blocks until done.
     * One thread at a time may use a worker; different workers run side by side. */
    bm_status (*run)(worker *self, uint64_t first, uint64_t count, double *values, bm_error *error);
    void (*release)(void *state);
    void *state;
    /* Or NULL, for 1. A device's guess at how many times quicker than the core's `threads` it is,
     * when it gets `at_once` points at a time. */
    double (*gain)(worker *self, uint64_t at_once, int threads);
    char note[320];           /* for the user, from on_device; often empty */
    bm_context *context;      /* for a long run to poll; set by the pool, or NULL */
    _Atomic double under_way; /* points of the current run that are done, or partly done */
    opencl_device *device;    /* or NULL */
    uint64_t left_to_core;    /* points that a device passed on, so far */
    double kernel_seconds, compile_seconds; /* so far, for --stats */
};

/* Sample i of `count` points. Steps of the golden ratio spread any number of them over every axis.
 */
static inline uint64_t spread_sample(uint64_t i, uint64_t count) {
    return (uint64_t)(fmod(0.6180339887498949 * (double)i, 1) * (double)count);
}

/* The results of its largest batch. A GPU needs tens of thousands of points to fill it. */
static inline size_t worker_batch_bytes(const worker *w) {
    return w->device && !opencl_facts(w->device)->is_cpu ? 64 << 20 : 4 << 20;
}

enum { MAX_WORKERS = 16 };

typedef struct worker_pool {
    bm_context *context;
    int size;
    worker member[MAX_WORKERS];
    char note[1280]; /* for the user, such as why the core stands in for OpenCL; often empty */
} worker_pool;

/* How "auto" decides between the core and OpenCL. */
typedef enum auto_rule {
    AUTO_QUICKEST, /* what should finish first, on this machine and with its cache as it is */
    AUTO_FIXED,    /* by the job and the kind of device alone, so that separate processes agree */
} auto_rule;

/* What a job offers to worker_pool_open: the analysis and the simulator each have one. */
typedef struct worker_kind {
    const void *job; /* handed to both functions; must outlive the worker_pool */
    double cost;     /* rough multiply-adds on the core: a small job does not start OpenCL */
    bm_status (*on_core)(worker *out, const void *job, bm_error *error);
    /* Asks for the kernels that it will need. The pool names the worker, and gives the device back.
     */
    bm_status (*on_device)(worker *out, const void *job, opencl_device *device, bm_error *error);
    /* Or NULL, where all points cost alike: the cost of each of `parts` equal ranges of them. */
    const double *part_cost;
    size_t parts;
    /* Or NULL, for a usual figure. Measures one thread's seconds for a unit of cost, in about
     * `budget` seconds. Returns 0 if it cannot. */
    double (*time_core)(const void *job, double budget);
    size_t point_bytes; /* of results, which bounds a batch; or 0 */
    uint64_t at_once;   /* or 0: a worker gets no more points than this at a time */
    auto_rule rule;
    const char *begun_on; /* or NULL. Workers' names: "auto" takes these again if it finds any */
} worker_kind;

/* `choice` is "auto", "cpu", "opencl" (all usable devices), or device indices such as "0,2".
 * The first and third skip a device that fails, with a note. Only "auto" falls back to the core. */
bm_status worker_pool_open(worker_pool *out, bm_context *context, const worker_kind *kind,
                           const char *choice, bm_error *error);
void worker_pool_close(worker_pool *t);

/* Runs a worker, and brings its times up to date. */
bm_status worker_run(worker *w, uint64_t first, uint64_t count, double *values, bm_error *error);

/* The analysis of a grid that passed grid_check and plan_check. `memory`, which may be NULL, takes
 * its part_cost. */
worker_kind analysis_workers(const grid *g, pool *memory);

#endif
