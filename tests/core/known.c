/* Known answers and identities, on both back ends. */
#include "tests/core/reference.h"
#include "tests/core/scenario.h"

#include "tests/support/support.h"

static const char *const devices[] = {"cpu", "opencl"};

START_TEST(the_program_gives_the_reference_values) {
    for (int i = 0; i < REFERENCE_CASES; i++) {
        const reference_case *want = &reference_cases[i];
        const char *csv = shell_ok("burstmap eval %s --model exact,model1,model2,model3 "
                                   "--format csv --device %s",
                                   want->arguments, devices[_i])
                              .out;
        for (int m = 0; m < MODEL_COUNT; m++) {
            ck_assert_str_eq(table_text(csv, m, "model"), model_table[m]->name);
            assert_close(table_number(csv, m, "p_codeword"), want->p_codeword, PROMISED_ACCURACY);
            assert_close(table_number(csv, m, "residual"), want->residual, PROMISED_ACCURACY);
            assert_close(table_number(csv, m, "p_packet"), want->p_packet[m], PROMISED_ACCURACY);
        }
    }
}

/* From the tracker of wangyu-/UDPspeeder, number 219. */
START_TEST(a_published_erasure_figure_comes_back) {
    const scenario s = scenario_gilbert(30, 10, 1, 0.1433, 0);
    assert_close(scenario_evaluate(&s, ONLY_EXACT, _i).p_packet[MODEL_EXACT], 0.202945671705e-2,
                 1e-11);
}

static double binomial_tail(int n, int t, long double p) {
    long double sum = 0;
    for (int j = t + 1; j <= n; j++)
        sum += expl(lgammal(n + 1) - lgammal(j + 1) - lgammal(n - j + 1) + j * logl(p) +
                    (n - j) * log1pl(-p));
    return (double)fminl(sum, 1);
}

static void check_binomial(const scenario *s, unsigned models, back_end where) {
    const answers got = scenario_evaluate(s, models, where);
    const double word = binomial_tail(
        s->code.n, s->code.t, -expm1l(s->code.symbol_bits * log1pl(-s->segment.value[0].scale)));
    assert_close(got.p_codeword, word, PROMISED_ACCURACY);
    for (int m = 0; m < MODEL_COUNT; m++)
        if (models >> m & 1U)
            assert_close(got.p_packet[m], -expm1(s->depth * s->blocks * log1p(-word)),
                         PROMISED_ACCURACY);
}

START_TEST(independent_errors_are_binomial_in_every_model) {
    uint64_t seed = 21;
    for (int i = 0; i < random_cases(40); i++) {
        scenario s = scenario_random_gilbert(2000, 20, &seed);
        s.soft = false;
        s.segment.value[0].scale = random_log(&seed, 1e-10, 0.5) / s.code.symbol_bits;
        s.segment.value[1].scale = 0;
        check_binomial(&s, ALL_MODELS, _i);
    }
}

START_TEST(model3_is_exact_for_one_block_of_two) {
    uint64_t seed = 22;
    for (int i = 0; i < random_cases(60); i++) {
        scenario s = i % 2 ? scenario_random_gilbert(1000, 24, &seed)
                           : scenario_random_elliott(100, 10, &seed);
        s.depth = 2;
        s.blocks = 1;
        const answers got = scenario_evaluate(&s, ALL_MODELS, _i);
        assert_close(got.p_packet[MODEL_3], got.p_packet[MODEL_EXACT], PROMISED_ACCURACY);
        assert_close(got.p_pair, got.p_packet[MODEL_EXACT], PROMISED_ACCURACY);
    }
}

START_TEST(a_packet_fails_between_one_codeword_and_all_of_them) {
    uint64_t seed = 23;
    for (int i = 0; i < random_cases(100); i++) {
        const scenario s = i % 4 ? scenario_random_gilbert(1000, 16, &seed)
                                 : scenario_random_elliott(40, 6, &seed);
        const answers got = scenario_evaluate(&s, ONLY_EXACT, _i);
        const double slack = 1 + PROMISED_ACCURACY;
        const double rising[] = {got.p_codeword, got.p_block[MODEL_EXACT],
                                 got.p_packet[MODEL_EXACT],
                                 s.depth * s.blocks * fmax(got.p_codeword, SMALLEST_PROMISED)};
        for (size_t j = 1; j < COUNT_OF(rising); j++)
            ck_assert_msg(rising[j - 1] <= rising[j] * slack, "case %d: %g > %g", i, rising[j - 1],
                          rising[j]);
    }
}

/* The largest sizes that the kernels promise. */
START_TEST(the_device_takes_the_longest_and_strongest_code) {
    scenario s = scenario_gilbert(MAX_CODE_LENGTH, 128, MAX_DEPTH, 1e-3, 0);
    const answers got = scenario_evaluate(&s, ONLY_EXACT, ON_DEVICE);
    const double word = binomial_tail(MAX_CODE_LENGTH, 128, 1e-3L);
    assert_close(got.p_packet[MODEL_EXACT], -expm1(MAX_DEPTH * log1p(-word)), PROMISED_ACCURACY);
    ck_assert_int_eq(points_left_to_core, 0);
}

/* With t = 0 a block survives only if no bit is wrong. The rare neighbour in a kernel's pack must
 * not cost the other point its digits. */
START_TEST(a_small_throughput_is_right_beside_a_rare_failure) {
    const char *out =
        shell_ok("burstmap sweep --n 300 --k 300 --t 0 --symbol-bits 2 --depth 16 --ber "
                 "1e-9,1e-3 --columns throughput --format csv --device %s",
                 devices[_i])
            .out;
    ck_assert_double_eq_tol(table_number(out, 1, "throughput"), pow(0.999, 300 * 2 * 16), 1e-14);
}

START_TEST(model2_refuses_a_correlation_that_underflows) {
    const char *job = "printf 'errors,fail\\n0,1e-12\\n1,1\\n' > curve.csv; burstmap eval --n 9 "
                      "--k 5 --fail-curve curve.csv "
                      "--corr 0.99 --depth 1000 --model model2 --columns p_block --format csv";
    const char *device = devices[_i];
    const char *out = shell_ok("%s --device %s --ber 1e-280", job, device).out;
    assert_close(table_number(out, 0, "p_block"), 1e-12 * (1 + 999 * 0.01), PROMISED_ACCURACY);
    assert_contains(shell("%s --device %s --ber 1e-300", job, device).err, "too rare");
}

START_TEST(a_segment_with_no_share_leaves_no_point_to_the_core) {
    const shell_result done = shell_ok(
        "printf 'segments:\\n- {share: rest, ber: 1e-3, corr: 0.5}\\n- {share: 0, ber: 1}\\n' > "
        "z.yaml; "
        "burstmap sweep --channel z.yaml --code bch:63,45 --depth 2:5 --device opencl --stats");
    assert_contains(done.err, "rows 4\n");
    ck_assert(!strstr(done.err, "points_left_to_core"));
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_program_gives_the_reference_values, ON_CORE, ON_DEVICE + 1);
    tcase_add_loop_test(tests, a_published_erasure_figure_comes_back, ON_CORE, ON_DEVICE + 1);
    tcase_add_loop_test(tests, independent_errors_are_binomial_in_every_model, ON_CORE,
                        ON_DEVICE + 1);
    tcase_add_loop_test(tests, model3_is_exact_for_one_block_of_two, ON_CORE, ON_DEVICE + 1);
    tcase_add_loop_test(tests, a_packet_fails_between_one_codeword_and_all_of_them, ON_CORE,
                        ON_DEVICE + 1);
    tcase_add_loop_test(tests, a_small_throughput_is_right_beside_a_rare_failure, ON_CORE,
                        ON_DEVICE + 1);
    tcase_add_loop_test(tests, model2_refuses_a_correlation_that_underflows, ON_CORE,
                        ON_DEVICE + 1);
    tcase_add_test(tests, a_segment_with_no_share_leaves_no_point_to_the_core);
    tcase_add_test(tests, the_device_takes_the_longest_and_strongest_code);
}
