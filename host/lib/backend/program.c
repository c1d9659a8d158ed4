#include "host/lib/backend/program.h"

#include "core/channel/symbol.h"
#include "core/method/cutoff.h"
#include "core/method/evaluate.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The files of kernels/, as embedded. */
extern const char all_counts_cl[], any_layout_cl[], channel_cl[], codeword_cl[],
    codeword_gilbert_cl[], codeword_small_cl[], codeword_tiles_cl[], copies_cl[], exact_cl[],
    exact_tiles_cl[], exact_tiles_join_cl[], exact_tiles_tables_cl[], exact_tiles_word_cl[],
    exact_walk_cl[], exact_word_cl[], factor_h[], gilbert_block_cl[], gilbert_cl[],
    gilbert_powers_cl[], gilbert_product_cl[], gilbert_rows_cl[], gilbert_small_cl[],
    gilbert_step_cl[], gilbert_tables_cl[], gilbert_tail_cl[], gilbert_word_cl[], launch_h[],
    layout_launch_h[], matrix_cl[], pack_cl[], packet_cl[], pair_chain_cl[], pair_cl[],
    pair_cycles_cl[], pair_gilbert_cl[], pair_rows_cl[], pair_small_cl[], pair_tiles_cl[],
    product_cl[], real_cl[], small_counts_cl[], team_cl[], team_polynomial_cl[], two_by_two_cl[];

#define ANY_CHANNEL                                                                         \
    launch_h, real_cl, matrix_cl, pack_cl, channel_cl, codeword_cl, pair_cl, all_counts_cl, \
        packet_cl
static const char *const any_channel[] = {ANY_CHANNEL, NULL};
static const char *const two_states[] = {
    ANY_CHANNEL, copies_cl,  pair_gilbert_cl, exact_word_cl,       exact_walk_cl,
    exact_cl,    product_cl, gilbert_tail_cl, codeword_gilbert_cl, NULL};

/* Kernels that are slow to compile have a program each, which only the jobs that need it build. */
#define PACK_FRAME launch_h, real_cl, matrix_cl, pack_cl
#define LOCAL_ON_A_GPU "#if GROUP > 1\n#define LOCAL_TABLES\n#endif\n"
#define SIZED(name, counts) \
    "#define COUNTS " #counts " /* " name " */\n", PACK_FRAME, small_counts_cl
#define GILBERT_SMALL(counts)                                                     \
    SIZED("gilbert", counts), gilbert_tail_cl, gilbert_rows_cl, gilbert_block_cl, \
        gilbert_powers_cl, gilbert_word_cl, gilbert_small_cl
#define PAIR_SMALL(counts)                                                              \
    SIZED("pair", counts), gilbert_tail_cl, gilbert_rows_cl, copies_cl, pair_cycles_cl, \
        pair_small_cl
#define CODEWORD_SMALL \
    SIZED("codeword", SMALL_CODEWORD_COUNTS), channel_cl, two_by_two_cl, codeword_small_cl
#define CODEWORD_TILES                                                                             \
    "#define TEAM codeword\n#define LOCAL_TABLES\n", PACK_FRAME, team_cl, channel_cl, codeword_cl, \
        team_polynomial_cl, codeword_tiles_cl
static const struct own_program {
    const char *kernel;
    const char *sources[20]; /* the first tells the programs apart */
} own_programs[] = {
    {"gilbert_4", {GILBERT_SMALL(4)}},
    {"gilbert_6", {GILBERT_SMALL(6)}},
    {"gilbert_8", {GILBERT_SMALL(8)}},
    {"gilbert_13", {GILBERT_SMALL(13)}},
    {"pair_4", {PAIR_SMALL(4)}},
    {"pair_6", {PAIR_SMALL(6)}},
    {"pair_8", {PAIR_SMALL(8)}},
    {"pair_13", {PAIR_SMALL(13)}},
    {"codeword_small", {CODEWORD_SMALL}},
    {"residual_small", {CODEWORD_SMALL}},
    {"codeword_tiles", {CODEWORD_TILES}},
    {"residual_tiles", {CODEWORD_TILES}},
    {"pair_rows",
     {"#define TEAM rows\n", LOCAL_ON_A_GPU, PACK_FRAME, team_cl, channel_cl, pair_cl, copies_cl,
      gilbert_tail_cl, gilbert_rows_cl, pair_cycles_cl, pair_chain_cl, pair_rows_cl}},
    {"gilbert_tables",
     {"#define TEAM gilbert\n", PACK_FRAME, team_cl, copies_cl, gilbert_tail_cl, gilbert_block_cl,
      two_by_two_cl, gilbert_step_cl, gilbert_product_cl, gilbert_tables_cl, gilbert_cl}},
    {"pair_tiles",
     {"#define TEAM pair\n", PACK_FRAME, team_cl, channel_cl, pair_cl, pair_tiles_cl}},
    {"exact_tiles",
     {"#define TEAM exact\n#define LOCAL_TABLES\n", PACK_FRAME, team_cl, channel_cl, codeword_cl,
      copies_cl, exact_word_cl, exact_walk_cl, exact_cl, team_polynomial_cl, exact_tiles_tables_cl,
      exact_tiles_word_cl, exact_tiles_join_cl, exact_tiles_cl}},
};

/* The core's constants reach the kernels by name. Macros go as they are written, which no locale
 * can change. */
#define SPELL(value) #value
#define MACRO(name) "#define " #name " " SPELL(name) "\n"
static const char macros[] = MACRO(NEGLIGIBLE) MACRO(SMALLEST_RESULT) MACRO(LOW_CUT_ERROR)
    MACRO(HIGH_CUT_ERROR) MACRO(SUBTRACTION_FLOOR) MACRO(SUBTRACTION_OFFSET) MACRO(LEAST_ERROR_FLOW)
        MACRO(SMALLEST_THROUGHPUT);

#define ENUM(name) \
    { #name, name }
static const struct {
    const char *name;
    int value;
} enums[] = {ENUM(MAX_PARAMETERS), ENUM(TERM_CONSTANT), ENUM(TERM_REST), ENUM(MAX_MODELS),
             ENUM(RESULT_COUNT)};

size_t program_group(const opencl_device *device) {
    enum { GPU_GROUP = 64 };
    const device_facts *facts = opencl_facts(device);
    if (facts->is_cpu && facts->width > 1)
        return 1;
    return facts->largest_group < GPU_GROUP ? facts->largest_group : GPU_GROUP;
}

size_t program_group_bytes(const opencl_device *device) {
    return sizeof(double) * (size_t)opencl_facts(device)->width * program_group(device);
}

double program_buffer_bytes(const opencl_device *device, double wish) {
    const device_facts *facts = opencl_facts(device);
    return fmin(wish, fmin((double)facts->largest_buffer, (double)facts->memory / 4));
}

double program_scratch_bytes(const opencl_device *device) {
    return program_buffer_bytes(device, 1e9);
}

static bm_status build_kernel(opencl_kernel **out, opencl_device *device, int states,
                              const char *const *sources, const char *name, bm_error *error) {
    char preamble[2048];
    size_t length = (size_t)snprintf(
        preamble, sizeof preamble, "#define WIDTH %d\n#define GROUP %zu\n#define STATES %d\n%s",
        opencl_facts(device)->width, program_group(device), states, macros);
    for (size_t i = 0; i < COUNT_OF(enums); i++)
        length += (size_t)snprintf(preamble + length, sizeof preamble - length, "#define %s (%d)\n",
                                   enums[i].name, enums[i].value);
    for (int i = 0; i < RESULT_COUNT; i++)
        length += (size_t)snprintf(preamble + length, sizeof preamble - length,
                                   "#define COLUMN_%s %d\n", result_table[i].name, i);
    return opencl_build(out, device, preamble, sources, name, error);
}

bm_status program_kernel(opencl_kernel **out, opencl_device *device, int states, const char *name,
                         bm_error *error) {
    for (const struct own_program *p = own_programs; p < own_programs + COUNT_OF(own_programs); p++)
        if (strcmp(name, p->kernel) == 0)
            return build_kernel(out, device, states, p->sources, name, error);
    return build_kernel(out, device, states, states == 2 ? two_states : any_channel, name, error);
}

bm_status program_layout_kernel(opencl_kernel **out, opencl_device *device, int states,
                                bm_error *error) {
    static const char *const sources[] = {factor_h, layout_launch_h, real_cl, any_layout_cl, NULL};
    return build_kernel(out, device, states, sources, "any_layout", error);
}
