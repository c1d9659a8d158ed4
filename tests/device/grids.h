/* Small grids that divide evenly into no vector width or group, and between them use every kernel.
 */
#ifndef TESTS_DEVICE_GRIDS_H
#define TESTS_DEVICE_GRIDS_H

#include "core/method/grid.h"

typedef enum test_grid {
    GRID_GILBERT,
    GRID_BURST_ZIPPED,
    GRID_ELLIOTT,
    GRID_PIECEWISE,
    GRID_TRANSITIONS, /* of two states and of four */
    TEST_GRIDS
} test_grid;

/* Valid until the next call. */
extern const channel_kind flip_channel;

grid make_grid(test_grid which);

/* The last kernel before `packet` for the grid's first code on the device, or "" if it has none. */
const char *main_kernel(const grid *g);

/* Runs points on the device and on the core, and fails unless they agree. The caller frees the
 * device's values. */
double *check_points(const grid *g, uint64_t first, uint64_t count);

#endif
