/* The kernels that a team runs, against the core, on random points of every size. PoCL cannot run
 * them and Oclgrind is too slow, so this is no suite: `.ci/run intel` starts it. */
#include "tests/device/grids.h"

#include "tests/core/scenario.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

static bool is_routed_to(const char *kernel, const scenario *s, int which) {
    const code c = scenario_code(s);
    grid g = {.codes = 1,
              .code = &c,
              .packet_size = {1, &s->blocks},
              .channel = {1, segments_from(&s->segment, 1)},
              .models = 1,
              .model = {model_table[which]},
              .results = 1,
              .result = {RESULT_P_PACKET}};
    set_depths(&g, &s->depth, 1);
    return strcmp(main_kernel(&g), kernel) == 0;
}

/* Every other code is a large one, with t from half of `strongest` up. */
static scenario draw_two_states(int turn, int strongest, uint64_t *seed) {
    for (;;) {
        const scenario s = turn % 4 < 2   ? scenario_random_gilbert(2000, strongest, seed)
                           : turn % 8 < 6 ? scenario_random_elliott(2000, strongest, seed)
                                          : scenario_random_mild(2, strongest, strongest, seed);
        if (turn % 2 == 0 || 2 * s.code.t >= strongest)
            return s;
    }
}

START_TEST(random_points_match_the_core) {
    static const struct {
        const char *kernel;
        int model, strongest, states, cases;
    } teams[] = {
        {"exact_tiles", MODEL_EXACT, 24, 2, 400},     {"exact_tiles", MODEL_EXACT, 128, 2, 100},
        {"gilbert_tables", MODEL_EXACT, 128, 2, 100}, {"pair_tiles", MODEL_3, 70, 2, 100},
        {"pair_rows", MODEL_3, 128, 2, 100},          {"pair_tiles", MODEL_3, 30, 4, 50},
        {"pair_tiles", MODEL_3, 12, 16, 10}};
    setenv("BURSTMAP_WIDTH", "1", 1);
    const unsigned models = 1U << teams[_i].model;
    const int cases = random_cases(teams[_i].cases);
    uint64_t seed = 34 + (uint64_t)_i;
    for (int done = 0, turn = 0; done < cases; turn++) {
        ck_assert_msg(turn < 100 * cases, "the device does not run %s", teams[_i].kernel);
        scenario s = draw_two_states(turn, teams[_i].strongest, &seed);
        if (teams[_i].states > 2)
            scenario_set_random_chain(&s, teams[_i].states, 1e-6, &seed);
        if (!is_routed_to(teams[_i].kernel, &s, teams[_i].model))
            continue;
        const answers got = scenario_evaluate(&s, models, ON_DEVICE);
        const answers want = scenario_evaluate(&s, models, ON_CORE);
        scenario_compare(&s, models, &got, &want, PROMISED_ACCURACY);
        done++;
    }
    report_worst_error();
    ck_assert_int_le(points_left_to_core, cases / 10);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_points_match_the_core, 0, 7);
}
