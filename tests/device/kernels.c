/* The kernels against the core, at a GPU's width and at the device's own. */
#include "tests/device/grids.h"

#include "core/method/all_counts.h"
#include "core/method/exact.h"
#include "host/lib/backend/products.h"
#include "tests/core/scenario.h"
#include "tests/support/support.h"

#include <stdlib.h>

enum { WIDTHS = 2 };

static void choose_width(int which) {
    if (which)
        setenv("BURSTMAP_WIDTH", "1", 1);
}

START_TEST(whole_grids_match_the_core) {
    choose_width(_i / TEST_GRIDS);
    const grid g = make_grid(_i % TEST_GRIDS);
    free(check_points(&g, 0, grid_points(&g)));
    ck_assert_int_le(points_left_to_core, grid_points(&g) / 50);
}

START_TEST(a_point_has_the_same_bits_in_any_batch) {
    choose_width(_i);
    grid g = make_grid(GRID_GILBERT);
    g.models = g.results = 1;
    g.packet_size.count = 1;
    g.histogram_bins = 0;
    g.result[0] = RESULT_P_PACKET;
    for (int m = 0; m < MODEL_COUNT; m++) {
        g.model[0] = model_table[m];
        double *whole = check_points(&g, 0, grid_points(&g));
        for (uint64_t first = 0, count = 1; first + count <= grid_points(&g); first += count++) {
            double part[64];
            run_points(part, &g, first, count, ON_DEVICE);
            ck_assert_mem_eq(part, whole + first, count * sizeof(double));
        }
        free(whole);
    }
}

/* Elements of one pack differ here in every choice that the kernels make for all of them at once.
 */
START_TEST(unlike_neighbours_match_the_core) {
    enum { POINTS = 19 };
    uint64_t seed = 32;
    for (int i = 0; i < random_cases(24); i++) {
        const bool hidden = i % 4 == 3;
        scenario s;
        double value[4][POINTS];
        grid g = make_grid(GRID_BURST_ZIPPED);
        for (int point = 0; point < POINTS; point++) {
            s = hidden ? scenario_random_elliott(30, 5, &seed)
                       : scenario_random_gilbert(600, i % 4 ? 8 : 30, &seed);
            for (int j = 0; j < 4; j++)
                value[j][point] = s.segment.value[j].scale;
        }
        for (int j = 0; j < 4; j++) {
            g.parameter[j] = (value_list){POINTS, value[j]};
            s.segment.value[j] = (term){j, 1};
        }
        const code c = scenario_code(&s);
        g.parameters = 4;
        g.codes = 1;
        g.code = &c;
        g.channel.segment = segments_from(&s.segment, 1);
        set_depths(&g, &s.depth, 1);
        g.packet_size = (value_list){1, &s.blocks};
        g.size_in_codewords = false;
        free(check_points(&g, 0, POINTS));
    }
    ck_assert_int_le(points_left_to_core, random_cases(24) * POINTS / 20);
}

/* Every size of the Gilbert kernels, the last three in a GPU's shape, at depths with each kind of
 * join, from rare failures to sure ones. */
START_TEST(each_size_of_the_gilbert_kernel_matches_the_core) {
    static const double corrs[] = {0, 0.9, 1 - 1e-7};
    const int t = (int[]){0, 3, 4, 7, 8, 12, 13, 21, 128, 1, 5, 6}[_i];
    choose_width(_i > 8);
    const code c = {2 * t + (_i % 2 ? _i / 2 % 2 : 300), 1, t, 1};
    const double knee = (t + 1.0) / c.n;
    const double bers[] = {1e-200, 1e-9 * knee, 0.02 * knee, 0.3 * knee, knee};
    grid g = make_grid(GRID_GILBERT);
    set_depths(&g, (const double[]){1, 2, 7, 100}, t < 100 ? 4 : 3);
    g.codes = 1;
    g.models = t < 100 ? 2 : 1;
    g.code = &c;
    g.model[0] = &exact_model;
    g.model[1] = &model3;
    g.parameter[0] = (value_list){COUNT_OF(bers), bers};
    g.parameter[1] = (value_list){COUNT_OF(corrs), corrs};
    free(check_points(&g, 0, grid_points(&g)));
    ck_assert_int_le(points_left_to_core, grid_points(&g) / 10);
}

/* The core is far slower, so a kernel that hands many points back is a fault of speed. */
START_TEST(ordinary_maps_leave_no_point_to_the_core) {
    enum { SIDE = 24 };
    static const code codes[] = {{63, 36, 5, 1}, {255, 223, 16, 8}, {1023, 923, 10, 1}};
    double ber[SIDE], corr[SIDE], values[2 * 3 * SIDE * SIDE];
    for (int i = 0; i < SIDE; i++) {
        ber[i] = 1e-8 * pow(3e7, i / (SIDE - 1.0));
        corr[i] = 1 - pow(1e-4, i / (SIDE - 1.0));
    }
    grid g = make_grid(GRID_GILBERT);
    set_depths(&g, (const double[]){2, 16, 256}, 3);
    g.codes = g.results = g.packet_size.count = 1;
    g.code = &codes[_i];
    g.models = 2;
    g.result[0] = RESULT_P_PACKET;
    g.histogram_bins = 0;
    g.parameter[0] = (value_list){SIDE, ber};
    g.parameter[1] = (value_list){SIDE, corr};
    run_points(values, &g, 0, grid_points(&g), ON_DEVICE);
    ck_assert_int_eq(points_left_to_core, 0);
}

/* With independent states, a flip is a change between two tosses of a coin, and a word of two steps
 * has none only if three tosses agree. */
START_TEST(errors_on_transitions_match_a_closed_form) {
    scenario s = scenario_gilbert(2, 0, 1, 0, 0);
    s.segment = (draft_segment){&flip_channel, 2, {TERM_REST}, {constant(0.3), constant(0.7)}};
    for (int depth = 1; depth <= 3; depth++) {
        s.depth = depth;
        const answers got = scenario_evaluate(&s, ONLY_EXACT, _i);
        const double tosses = 2 * s.depth + 1;
        assert_close(got.p_block[MODEL_EXACT], 1 - pow(0.3, tosses) - pow(0.7, tosses),
                     PROMISED_ACCURACY);
    }
}

/* So many points that their numbers pass 32 bits. */
START_TEST(the_end_of_a_huge_grid_matches_the_core) {
    enum { SIDE = 100003 };
    static double axis[SIDE];
    for (int i = 0; i < SIDE; i++)
        axis[i] = 1e-4 + 0.9 * (SIDE - 1 - i) / SIDE;
    grid g = make_grid(GRID_GILBERT);
    g.codes = 1;
    g.results = 4;
    g.histogram_bins = 0;
    g.parameter[0] = g.parameter[1] = (value_list){SIDE, axis};
    free(check_points(&g, grid_points(&g) - SIDE - 50, 100));
}

/* A failure this rare allows no cut, so the matrices have 2n rows, and are nearly full. */
START_TEST(large_matrices_on_the_device_match_all_counts) {
    choose_width(_i);
    scenario s = scenario_gilbert(300, 3, 4, 0, 0);
    scenario_set_elliott(&s, 0.3, 0.6, 1e-42, 1e-40);
    problem p = scenario_problem(&s);
    bm_error error;
    device_products products = {.lock = PTHREAD_MUTEX_INITIALIZER};
    absorbing_chain across;
    absorbing_chain along;
    products.device = take_first_device();
    const multiplier on_device = {device_product_add, &products};
    p.products = &on_device;
    assert_ok(exact_block(&across, &p, &error));
    ck_assert(opencl_kernel_seconds(products.device) > 0);
    opencl_give_back(products.device);
    assert_ok(all_counts_block(&along, &p, &error));
    for (int i = 0; i < 4; i++) {
        assert_close(across.moves[i], along.moves[i], PROMISED_ACCURACY);
        assert_close(across.fails[i / 2], along.fails[i / 2], PROMISED_ACCURACY);
    }
}

START_TEST(a_sweep_too_large_for_one_work_item_matches_the_core) {
    scenario s = scenario_gilbert(140, 4, 16, 0, 0);
    scenario_set_elliott(&s, 1e-6, 0.01, 1e-7, 0.02);
    const answers got = scenario_evaluate(&s, ONLY_EXACT, ON_DEVICE);
    const answers want = scenario_evaluate(&s, ONLY_EXACT, ON_CORE);
    scenario_compare(&s, ONLY_EXACT, &got, &want, PROMISED_ACCURACY);
}

void add_tests(TCase *tests) {

    tcase_add_loop_test(tests, whole_grids_match_the_core, 0, WIDTHS * TEST_GRIDS);
    tcase_add_loop_test(tests, a_point_has_the_same_bits_in_any_batch, 0, WIDTHS);
    tcase_add_test(tests, unlike_neighbours_match_the_core);
    tcase_add_loop_test(tests, each_size_of_the_gilbert_kernel_matches_the_core, 0, 12);
    tcase_add_loop_test(tests, ordinary_maps_leave_no_point_to_the_core, 0, 3);
    tcase_add_loop_test(tests, errors_on_transitions_match_a_closed_form, ON_CORE, ON_DEVICE + 1);
    tcase_add_test(tests, the_end_of_a_huge_grid_matches_the_core);
    tcase_add_loop_test(tests, large_matrices_on_the_device_match_all_counts, 0, WIDTHS);
    tcase_add_test(tests, a_sweep_too_large_for_one_work_item_matches_the_core);
}
