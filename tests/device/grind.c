/* Runs every analysis kernel once, briefly. The `drivers` suite starts this under Oclgrind. */
#include "tests/device/grids.h"

#include "host/lib/backend/products.h"
#include "tests/core/scenario.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

START_TEST(each_kernel_matches_the_core) {
    /* Oclgrind takes seconds for a point, so these are few: a grid, a code and a depth. */
    const struct {
        test_grid grid;
        size_t code, depth;
    } runs[] = {{GRID_GILBERT, 0, 2},
                {GRID_BURST_ZIPPED, 1, 1},
                {GRID_PIECEWISE, 0, 1},
                {GRID_ELLIOTT, 2, 1},
                {GRID_TRANSITIONS, 3, 1}};
    grid g = make_grid(runs[_i].grid);
    const double depths[] = {1, 2, 17};
    const double blocks = 6;
    set_depths(&g, depths, runs[_i].depth + 1);
    g.packet_size = (value_list){1, &blocks};
    g.size_in_codewords = false;
    g.code += runs[_i].code;
    g.codes = 1;
    /* Across a change of depth, and in two groups, so that an overrun of the scratch is a race. */
    free(check_points(&g, runs[_i].depth * grid_channel_points(&g) - 1, 3));
    ck_assert_int_eq(points_left_to_core, 0);
}

/* Each table is a few tiles of the team that the `drivers` suite asks Oclgrind for. The low rate
 * takes the failure form, and the high one the survival form. */
START_TEST(each_team_matches_the_core) {
    static const double bers[] = {1e-4, 0.3}, corr = 0.6;
    static const struct {
        const char *kernel;
        code code;
        double depth;
        uint64_t first, count;
    } runs[] = {
        {"gilbert_tables", {16, 5, 8, 1}, 3, 0, 2}, {"gilbert_tables", {24, 5, 12, 1}, 4, 0, 1},
        {"pair_tiles", {9, 3, 8, 2}, 2, 0, 2},      {"exact_tiles", {12, 3, 6, 2}, 3, 0, 2},
        {"exact_tiles", {9, 3, 4, 2}, 17, 1, 1},    {"exact_tiles", {13, 3, 10, 2}, 1, 1, 1},
        {"pair_rows", {19, 3, 9, 1}, 29, 0, 2},     {"residual_tiles", {21, 11, 8, 2}, 2, 1, 1}};
    grid g = make_grid(GRID_GILBERT);
    set_depths(&g, &runs[_i].depth, 1);
    g.code = &runs[_i].code;
    g.codes = g.models = g.results = g.packet_size.count = 1;
    g.model[0] = strstr(runs[_i].kernel, "pair_") ? &model3 : &exact_model;
    g.result[0] = RESULT_P_PACKET;
    g.histogram_bins = 0;
    if (strstr(runs[_i].kernel, "residual")) {
        g.results = 2;
        g.result[0] = RESULT_P_CODEWORD;
        g.result[1] = RESULT_RESIDUAL;
    }
    g.parameter[0] = (value_list){2, bers};
    g.parameter[1] = (value_list){1, &corr};
    ck_assert_str_eq(main_kernel(&g), runs[_i].kernel);
    free(check_points(&g, runs[_i].first, runs[_i].count));
    ck_assert_int_eq(points_left_to_core, 0);
}

START_TEST(the_product_kernel_matches_the_core) {
    enum { ROWS = 9, INNER = 5, COLUMNS = 131 };
    double a[ROWS * INNER];
    double b[INNER * COLUMNS];
    double out[2][ROWS * COLUMNS] = {{0}};
    uint64_t seed = 33;
    for (int i = 0; i < INNER * COLUMNS; i++)
        a[i % (ROWS * INNER)] = b[i] = random_uniform(&seed);
    bm_error error;
    device_products products = {.lock = PTHREAD_MUTEX_INITIALIZER};
    products.device = take_first_device();
    assert_ok(
        device_product_add(&products, &(product){out[0], a, b, ROWS, INNER, COLUMNS}, &error));
    opencl_give_back(products.device);
    product_add(&(product){out[1], a, b, ROWS, INNER, COLUMNS});
    for (int i = 0; i < ROWS * COLUMNS; i++)
        assert_close(out[0][i], out[1][i], 1e-14);
}

void add_tests(TCase *tests) {
    if (getenv("GRIND_TEAMS")) {
        tcase_add_loop_test(tests, each_team_matches_the_core, 0, 8);
        return;
    }
    tcase_add_loop_test(tests, each_kernel_matches_the_core, 0, TEST_GRIDS);
    tcase_add_test(tests, the_product_kernel_matches_the_core);
}
