/* The channel as a code sees it: a step is a whole symbol, right or wrong. */
#ifndef CORE_CHANNEL_SYMBOL_H
#define CORE_CHANNEL_SYMBOL_H

#include "core/channel/channel.h"

/* Symbols of `steps` channel steps; one wrong step makes the symbol wrong. */
bm_status channel_of_symbols(channel_matrices *out, pool *memory, const channel_matrices *c,
                             int steps, bm_error *error);

/* The channel of a reader that misses `skipped` symbols before each one that it reads. */
bm_status channel_spaced(channel_matrices *out, pool *memory, const channel_matrices *c,
                         int skipped, bm_error *error);

/* 1 minus the lag-1 autocorrelation of the errors, found without that subtraction. Sets
 * *underflows where errors end with a chance below LEAST_ERROR_FLOW, and the result has few digits.
 */
#define LEAST_ERROR_FLOW 1e-290
double channel_decorrelation(const channel_matrices *c, bool *underflows);

#endif
