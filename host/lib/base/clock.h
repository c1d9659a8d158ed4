#ifndef HOST_LIB_BASE_CLOCK_H
#define HOST_LIB_BASE_CLOCK_H

#include <time.h>

static inline double seconds_on(clockid_t which) {
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Seconds from an arbitrary start; never runs backwards. */
static inline double clock_seconds(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

/* Unlike the wall clock, this does not count the time that other programs get. */
static inline double thread_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

/* Such as "2 min 05 s". Returns `out`. */
enum { DURATION_ROOM = 32 };
const char *duration_text(char out[DURATION_ROOM], double seconds);

#endif
