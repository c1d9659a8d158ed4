/* Which kernels evaluate one code on one segment of the channel. */
#ifndef HOST_LIB_BACKEND_ROUTE_H
#define HOST_LIB_BACKEND_ROUTE_H

#include "core/method/plan.h"
#include "host/lib/backend/opencl.h"

typedef struct stage {
    const char *kernel;
    double work; /* reals of scratch for each work-item */
    double cost; /* rough multiply-adds for one pack */
    bool shared; /* a whole group works on each pack */
    bool recurs; /* it is one tight loop along the codeword */
} stage;

enum { MAX_STAGES = MAX_PLAN_STEPS + 2 }; /* one for each method at most, `channel` and `packet` */

typedef struct route {
    int stages; /* 0: the core leads, and hands its large matrix products to the device */
    stage stage[MAX_STAGES];
    int models, rule[MAX_MODELS]; /* how packet.cl finds each model's blocks; see launch.h */
    bool uses_pair;
    int low;
    bool plain;
    double cost; /* of all the stages */
} route;

/* `p` is the worst_case of the segment, with its code set. Depends on the grid alone, never on a
 * batch or a cache, so that every run rounds alike. What is too large for the device goes to the
 * core. */
bm_status route_choose(route *out, const problem *p, const opencl_device *device, bm_error *error);

#endif
