/* burstmap devices --check */
#include "tests/device/fake.h"

#include <stdio.h>

#define CHECK "burstmap devices --check --device 0 --format csv"

/* Kernels are declared outright or by a macro. Those that are sizes of one source are named only by
 * the host. */
#define ALL_KERNELS                                                                                \
    "cd '" SOURCE_DIR "' && { cat kernels/*.cl | grep -ozP '(?m)^((PACK|TEAM)_KERNEL\\((?!PASTE)|" \
    "(__)?kernel [^;{]*?void\\s+)\\K\\w+' | tr '\\0' '\\n'; grep -oP '\"\\K[a-z]+_\\d+' "          \
    "host/lib/backend/program.c; true; }"

START_TEST(it_passes_and_runs_every_kernel) {
    const shell_result done = shell_ok(CHECK);
    ck_assert_str_eq(done.err, "");
    char ran[4096] = " ";
    for (size_t row = 0; row < table_rows(done.out); row++) {
        ck_assert_str_eq(table_text(done.out, row, "result"), "ok");
        ck_assert(table_number(done.out, row, "points_a_s") > 0);
        snprintf(ran + strlen(ran), sizeof ran - strlen(ran), "%s ",
                 table_text(done.out, row, "kernels"));
    }
    /* Some kernels run only on a GPU. For those it is enough that the jobs would build them. */
    const char *on_a_gpu =
        shell_ok(FAKE " FAKE_DRIVER=gpu,eager '" BINARY_DIR
                      "/tests/device/write_programs' && echo '' $(ls | cut -d. -f1) ''")
            .out;
    char *names = shell_ok("%s", ALL_KERNELS).out;
    assert_contains(names, "\nsimulate\n");
    assert_contains(names, "\npacket\n");
    assert_contains(names, "\npair_rows\n");
    assert_contains(names, "\ngilbert_6\n");
    for (const char *name = strsep(&names, "\n"); *name; name = strsep(&names, "\n")) {
        char word[128];
        snprintf(word, sizeof word, " %s ", name);
        ck_assert_msg(strstr(ran, word) || strstr(on_a_gpu, word),
                      "no job in device_check_jobs.c runs the kernel %s", name);
    }
}

START_TEST(every_job_fails_on_a_faulty_device) {
    const shell_result done =
        shell(FAKE " FAKE_DRIVER=%s " CHECK, _i ? "gives-nan" : "miscompiles");
    ck_assert_int_eq(done.status, 1);
    ck_assert_int_gt(table_rows(done.out), 10);
    for (size_t row = 0; row < table_rows(done.out); row++)
        ck_assert_msg(strcmp(table_text(done.out, row, "result"), "FAILED") == 0, "%s", done.out);
}

START_TEST(it_needs_a_device) {
    assert_contains(shell("OCL_ICD_VENDORS=$PWD " CHECK).err, "no OpenCL device was found");
    ck_assert_int_eq(shell("burstmap devices --check --device 63").status, 2);
    ck_assert_int_eq(shell("burstmap devices --device 0").status, 2);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, it_passes_and_runs_every_kernel);
    tcase_add_loop_test(tests, every_job_fails_on_a_faulty_device, 0, 2);
    tcase_add_test(tests, it_needs_a_device);
}
