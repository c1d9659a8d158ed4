/* Both back ends against the oracles. */
#include "tests/core/scenario.h"

#include "tests/support/support.h"

static void check(const scenario *s, unsigned models, const answers *want) {
    for (back_end where = ON_CORE; where <= ON_DEVICE; where++) {
        const answers got = scenario_evaluate(s, models, where);
        scenario_compare(s, models, &got, want, PROMISED_ACCURACY);
    }
}

static void check_by_arb(const scenario *s, unsigned models) {
    const answers want = arb_answers(s, models);
    check(s, models, &want);
}

START_TEST(small_packets_match_brute_force) {
    uint64_t seed = 1;
    for (int i = 0; i < random_cases(150);) {
        const int n = random_int(&seed, 1, 7);
        scenario s = scenario_gilbert(n, random_int(&seed, 0, n), random_int(&seed, 1, 5),
                                      random_log(&seed, 1e-9, 0.9), random_uniform(&seed));
        s.code.k = random_int(&seed, 1, n);
        s.code.symbol_bits = random_int(&seed, 1, 3);
        s.blocks = random_int(&seed, 1, 3);
        if (n * s.depth * s.blocks * s.code.symbol_bits > 14)
            continue;
        if (i % 3)
            scenario_set_random_chain(&s, i % 3 == 1 ? 2 : 4, 1e-3, &seed);
        if (i++ % 2)
            scenario_set_random_decoder(&s, &seed);
        const answers want = brute_force(&s);
        check(&s, ALL_MODELS, &want);
    }
}

START_TEST(gilbert_matches_arb) {
    uint64_t seed = 2;
    for (int i = 0; i < random_cases(120); i++) {
        const scenario s = scenario_random_gilbert(300, 10, &seed);
        check_by_arb(&s, ALL_MODELS);
    }
}

/* Many copies turn bad and then stay so, which makes the terms of a kernel's moments cancel. The
 * first cases are the worst that a search found; by moments alone, their throughput is far off. */
START_TEST(crowded_slow_fades_match_arb) {
    const struct {
        int n, t, depth;
        double p_gb, p_bg;
    } worst[] = {{160, 12, 2, 0.053, 0.0061},
                 {1000, 12, 2, 0.0084, 0.028},
                 {83, 12, 2, 0.039, 0.0011},
                 {300, 12, 2, 0.0108, 0.019},
                 {240, 5, 2, 0.03, 0.0056}};
    uint64_t seed = 7;
    for (int i = 0; i < random_cases(40); i++) {
        const bool found = i < (int)COUNT_OF(worst);
        const int t = found ? worst[i].t : random_int(&seed, 1, 12);
        const int n = found ? worst[i].n : (int)random_log(&seed, 2 * t, 1000);
        const int depth = found ? worst[i].depth : (int)random_log(&seed, 1, 40);
        const double p_gb = found ? worst[i].p_gb : random_log(&seed, 0.1, 1) * t / n / depth;
        const double p_bg = found ? worst[i].p_bg : random_log(&seed, 1e-3, 0.5) / depth;
        const scenario s = scenario_gilbert(n, t, depth, p_gb / (p_gb + p_bg), 1 - p_gb - p_bg);
        check_by_arb(&s, ONLY_EXACT);
    }
}

START_TEST(long_and_strong_codes_match_arb) {
    uint64_t seed = 3;
    for (int i = 0; i < random_cases(20); i++) {
        const scenario s = i % 2 ? scenario_random_gilbert(MAX_CODE_LENGTH, 6, &seed)
                                 : scenario_random_gilbert(2000, 40, &seed);
        check_by_arb(&s, ONLY_EXACT);
    }
}

START_TEST(hidden_channels_match_arb) {
    uint64_t seed = 4;
    for (int i = 0; i < random_cases(60); i++) {
        const scenario s = scenario_random_elliott(31, 6, &seed);
        check_by_arb(&s, ALL_MODELS);
    }
}

/* Long enough for the cut by mass, and for matrices of several blocks. */
START_TEST(mild_bad_states_match_arb) {
    uint64_t seed = 6;
    for (int i = 0; i < random_cases(6); i++) {
        scenario s = scenario_random_mild(40, 56, 4, &seed);
        check_by_arb(&s, ONLY_EXACT);
    }
}

START_TEST(chains_match_arb) {
    uint64_t seed = 5;
    for (int i = 0; i < random_cases(30); i++) {
        scenario s = scenario_random_gilbert(60, 5, &seed);
        scenario_set_random_chain(&s, i % 10 ? 4 : TEST_STATES, 1e-12, &seed);
        check_by_arb(&s, ALL_MODELS & ~ONLY_EXACT);
    }
}

START_TEST(edges_match_arb) {
    const double channels[][2] = {{0, 0},           {0, 0.9},           {1, 0},
                                  {1, 0.5},         {0.5, -1},          {0.25, -0.3125},
                                  {0.5, -0.999999}, {0.1, 1 - 0x1p-53}, {1e-300, 0.999},
                                  {1e-60, 0},       {1 - 1e-12, 0.3}};
    const int designs[][3] = {{7, 0, 1}, {7, 2, 2}, {7, 3, 5}, {7, 7, 4}, {7, 9, 3}, {1, 0, 6}};
    for (size_t c = 0; c < COUNT_OF(channels); c++)
        for (size_t d = 0; d < COUNT_OF(designs); d++) {
            scenario s = scenario_gilbert(designs[d][0], designs[d][1], designs[d][2],
                                          channels[c][0], channels[c][1]);
            s.blocks = 3;
            s.code.symbol_bits = 1 + (int)(c + d) % 2;
            check_by_arb(&s, ALL_MODELS);
        }
}

/* Rounding errors that grow with n, depth or blocks would show here. */
START_TEST(the_largest_sizes_match_arb) {
    scenario s = scenario_gilbert(MAX_CODE_LENGTH, 3, MAX_DEPTH, 2e-7, 0.99999);
    s.blocks = 1000;
    check_by_arb(&s, ONLY_EXACT);
    s = scenario_gilbert(2047, 2, MAX_DEPTH, 1e-9, 1 - 1e-9);
    s.blocks = MAX_BLOCKS;
    s.code.symbol_bits = MAX_SYMBOL_STEPS;
    check_by_arb(&s, ALL_MODELS);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, report_worst_error);
    tcase_add_test(tests, small_packets_match_brute_force);
    tcase_add_test(tests, gilbert_matches_arb);
    tcase_add_test(tests, crowded_slow_fades_match_arb);
    tcase_add_test(tests, long_and_strong_codes_match_arb);
    tcase_add_test(tests, hidden_channels_match_arb);
    tcase_add_test(tests, mild_bad_states_match_arb);
    tcase_add_test(tests, chains_match_arb);
    tcase_add_test(tests, edges_match_arb);
    tcase_add_test(tests, the_largest_sizes_match_arb);
}
