/* The program on drivers that are missing, lacking, failing or wrong, and under Oclgrind. */
#include "tests/device/fake.h"

#include <stdio.h>
#include <stdlib.h>

#define NO_DRIVER "OCL_ICD_VENDORS=$PWD "
#define SMALL_JOB \
    "burstmap eval --code bch:15,7 --depth 4 --ber 0.01 --corr 0.9 --columns p_codeword"

START_TEST(devices_lists_the_core_and_opencl) {
    const char *csv = shell_ok("burstmap devices --format csv").out;
    ck_assert_str_eq(table_text(csv, 0, "device"), "cpu");
    ck_assert_str_eq(table_text(csv, 1, "usable"), "yes");
    const shell_result none = shell_ok(NO_DRIVER "burstmap devices --format csv");
    ck_assert_int_eq(table_rows(none.out), 1);
    assert_contains(none.err, "pocl-opencl-icd");
}

START_TEST(a_small_job_never_starts_opencl) {
    ck_assert_str_eq(shell_ok(FAKE " FAKE_FAIL_AT=1 " SMALL_JOB " && test ! -e failed-call").err,
                     "");
}

START_TEST(auto_falls_back_and_says_why_but_opencl_never_does) {
    const char *cases[][2] = {{NO_DRIVER, "pocl-opencl-icd"},
                              {FAKE " FAKE_DRIVER=no-doubles", "no double precision"},
                              {FAKE " FAKE_DRIVER=old-language", "older than OpenCL C 1.2"},
                              {FAKE " FAKE_DRIVER=bad-compiler", "could not compile"}};
    const shell_result refused = shell("%s " LARGE_JOB " --device opencl", cases[_i][0]);
    ck_assert_int_eq(refused.status, 1);
    assert_contains(refused.err, cases[_i][1]);
    const shell_result done = shell_ok("%s " LARGE_JOB " --shard 1/1", cases[_i][0]);
    assert_contains(done.err, "the CPU core does the work");
    assert_contains(done.err, cases[_i][1]);
    ck_assert_int_eq(table_rows(read_file("out.csv")), 600);
}

START_TEST(a_device_that_does_not_exist_is_bad_input) {
    const char *choices[] = {"40", "gpu", "0,", "-1"};
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        const shell_result refused = shell(SMALL_JOB " --device %s", choices[i]);
        ck_assert_int_eq(refused.status, 2);
        assert_contains(refused.err, "--device");
    }
}

START_TEST(a_failing_platform_or_device_leaves_the_others) {
    const char *cases[][2] = {{"broken-platform", "Broken was passed over because clGetDeviceIDs"},
                              {"one-cannot-build", "could not compile"}};
    const shell_result done =
        shell_ok(FAKE " FAKE_DRIVER=%s POCL_DEVICES='pthread pthread' " SMALL_JOB
                      " --device opencl --stats --format csv",
                 cases[_i][0]);
    assert_contains(done.err, cases[_i][1]);
    assert_contains(done.err, "name pthread");
    ck_assert_str_eq(done.out, shell_ok(SMALL_JOB " --device opencl --format csv").out);
}

/* The second code is past the limit that keeps a GPU within its watchdog. */
START_TEST(a_code_past_a_limit_does_not_take_the_others_to_the_core) {
    const char *job = "burstmap sweep --code rs:15,11 --code rs:8191,7991 --depth 2 --ber 1e-3 "
                      "--model model3 --columns p_packet --format csv --stats --device";
    const shell_result mixed = shell_ok(FAKE " FAKE_DRIVER=gpu %s opencl", job);
    ck_assert(!strstr(mixed.err, "kernel_seconds 0.000000"));
    const char *core = shell_ok("%s cpu", job).out;
    for (size_t row = 0; row < 2; row++)
        assert_close(table_number(mixed.out, row, "p_packet"), table_number(core, row, "p_packet"),
                     PROMISED_ACCURACY);
}

START_TEST(wrong_numbers_from_a_device_stop_the_run) {
    const char *jobs[] = {LARGE_JOB,
                          "burstmap eval --n 300 --t 4 --p-gb 0.05 --p-bg 0.1 "
                          "--err-bad 1e-15 --depth 16 -o out.csv",
                          "burstmap eval --n 65535 --t 30 --ber 4e-4 --depth 2 --model model3 "
                          "--columns p_packet -o out.csv"};
    write_file("out.csv", "old");
    const shell_result stopped =
        shell(FAKE " FAKE_DRIVER=miscompiles %s --device opencl", jobs[_i]);
    ck_assert_int_eq(stopped.status, 1);
    assert_contains(stopped.err, "disagrees with the core");
    ck_assert_str_eq(read_file("out.csv"), "old");
}

START_TEST(each_opencl_call_may_fail) {
    const char *whole = shell_ok(SMALL_JOB " --device opencl --format csv").out;
    int call = 1;
    for (;; call++) {
        write_file("out.csv", "old");
        write_file("failed-call", "");
        const shell_result ended =
            shell(FAKE " FAKE_FAIL_AT=%d " SMALL_JOB " --device opencl -o out.csv", call);
        const char *name = read_file("failed-call");
        if (!*name)
            break;
        ck_assert_msg(ended.status == 1, "exit %d after call %d, %s", ended.status, call, name);
        assert_contains(ended.err, name);
        ck_assert_str_eq(read_file("out.csv"), "old");
    }
    ck_assert_int_gt(call, 30);
    ck_assert_str_eq(read_file("out.csv"), whole);
}

/* Oclgrind does not know some of the instructions that the optimiser makes. */
START_TEST(oclgrind_finds_no_race_overrun_or_unset_value) {
    const shell_result ground =
        shell_ok("%s ASAN_OPTIONS=verify_asan_link_order=0 oclgrind --data-races "
                 "--uninitialized --check-api --max-wgsize %d --compute-units 2 "
                 "--build-options '-O0 -DNEVER_INLINE' " GRIND_SUITE,
                 _i ? "GRIND_TEAMS=1" : "", _i ? 4 : 2);
    assert_contains(ground.out, _i ? "100%: Checks: 8" : "100%: Checks: 6");
    ck_assert_msg(!*ground.err, "%.3000s", ground.err);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, devices_lists_the_core_and_opencl);
    tcase_add_test(tests, a_small_job_never_starts_opencl);
    tcase_add_loop_test(tests, auto_falls_back_and_says_why_but_opencl_never_does, 0, 4);
    tcase_add_test(tests, a_device_that_does_not_exist_is_bad_input);
    tcase_add_loop_test(tests, a_failing_platform_or_device_leaves_the_others, 0, 2);
    tcase_add_test(tests, a_code_past_a_limit_does_not_take_the_others_to_the_core);
    tcase_add_loop_test(tests, wrong_numbers_from_a_device_stop_the_run, 0, 3);
    tcase_add_test(tests, each_opencl_call_may_fail);

    tcase_add_loop_test(tests, oclgrind_finds_no_race_overrun_or_unset_value, 0, 2);
}
