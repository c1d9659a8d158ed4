#include "tests/device/grids.h"

#include "core/method/evaluate.h"
#include "host/lib/backend/route.h"
#include "tests/core/scenario.h"
#include "tests/support/support.h"

#include <stdlib.h>

#define LIST(array) ((value_list){COUNT_OF(array), array})

static const double soft[] = {0, 1e-4, 0.3};
static const code codes[] = {{9, 5, 1, 1}, {7, 3, 2, 3}, {6, 3, 2, 1, soft}, {3, 1, 4, 1}};
static const double depths[] = {1, 2, 3, 6};
static const double blocks[] = {1, 5};
static const double codewords[] = {6, 600};
static const double rates[] = {0, 1e-30, 1e-7, 1e-3, 0.02, 0.3, 0.45};
static const double corrs[] = {0, 0.6, 1 - 1e-9};
static const double bursts[] = {1, 2, 1e6, 3.5, 40, 1, 7};
static const double chances[] = {1e-4, 0.4, 1};

static term parameter(int index, double scale) {
    return (term){index, scale};
}

static void set_piecewise(draft_segment *parts) {
    uint64_t seed = 31;
    scenario random;
    scenario_set_random_chain(&random, 4, 1e-3, &seed);
    parts[1] = random.segment;
    parts[1].move[0][2] = parameter(0, 0.5);
    parts[1].err[3] = parameter(1, 1);
    parts[0].value[1] = constant(0.8);
    parts[2] = (draft_segment){&chain_channel, 2, parameter(1, 0.25)};
    parts[2].move[0][0] = parts[2].move[1][1] = (term){TERM_REST};
    parts[2].move[0][1] = constant(0.2);
    parts[2].move[1][0] = parameter(0, 1);
    parts[2].err[0] = constant(0.9);
    parts[2].err[1] = constant(0);
    parts[0].share = constant(0.7);
}

/* A kind that no kernel knows, with errors on transitions: a step is wrong if the state changes. */
static bm_status build_flips(channel_matrices *out, const double *value, pool *memory,
                             bm_error *error) {
    for (int s = 0; s < 2; s++) {
        AT(out->right, s, s) = 1 - value[s];
        AT(out->wrong, s, 1 - s) = value[s];
    }
    channel_set_by_transitions(out);
    return channel_find_stationary(out, memory, error);
}

const channel_kind flip_channel = {"flips", 2, 2, .build = build_flips};

grid make_grid(test_grid which) {
    draft_segment parts[3];
    parts[0] =
        (draft_segment){&gilbert_channel, 2, {TERM_REST}, {parameter(0, 1), parameter(1, 1)}};
    grid g = {.codes = COUNT_OF(codes),
              .code = codes,

              .packet_size = LIST(blocks),
              .channel = {1},
              .parameters = 2,
              .parameter = {LIST(rates), LIST(corrs)},
              .models = MODEL_COUNT,
              .model = {&model3, &exact_model, &model1, &model2},
              .results = 6,
              .result = {RESULT_SPAN, RESULT_P_CODEWORD, RESULT_P_BLOCK, RESULT_P_PACKET,
                         RESULT_RESIDUAL, RESULT_THROUGHPUT},
              .histogram_bins = 3};
    if (which == GRID_BURST_ZIPPED) {
        parts[0].kind = &burst_channel;
        g.parameter[1] = LIST(bursts);
        g.zipped = g.size_in_codewords = true;
        g.packet_size = LIST(codewords);
    } else if (which == GRID_ELLIOTT) {
        parts[0] =
            (draft_segment){&elliott_channel,
                            2,
                            {TERM_REST},
                            {parameter(0, 1), parameter(1, 1), constant(1e-3), parameter(2, 1)}};
        g.parameters = 3;
        g.parameter[1] = g.parameter[2] = LIST(chances);
    } else if (which == GRID_PIECEWISE) {
        set_piecewise(parts);
        g.channel.segments = 3;
        g.parameter[1] = LIST(chances);
    } else if (which == GRID_TRANSITIONS) {
        parts[0].kind = &flip_channel;
        g.parameter[1] = LIST(chances);
    }
    set_depths(&g, depths, which == GRID_PIECEWISE ? 3 : COUNT_OF(depths));
    g.channel.segment = segments_from(parts, g.channel.segments);
    return g;
}

const char *main_kernel(const grid *g) {
    const problem worst = worst_case(g, 0);
    route way;
    opencl_device *device = take_first_device();
    const bm_status status = route_choose(&way, &worst, device, NULL);
    opencl_give_back(device);
    return status == BM_OK && way.stages > 2 ? way.stage[way.stages - 2].kernel : "";
}

double *check_points(const grid *g, uint64_t first, uint64_t count) {
    const size_t rows = count * grid_rows_per_point(g);
    double *got = calloc(2 * rows * grid_columns(g), sizeof(double));
    ck_assert(got);
    double *want = got + rows * grid_columns(g);
    run_points(got, g, first, count, ON_DEVICE);
    run_points(want, g, first, count, ON_CORE);
    for (size_t i = 0; i < rows * grid_columns(g); i++) {
        const bool throughput =
            i / rows < (size_t)g->results && g->result[i / rows] == RESULT_THROUGHPUT;
        const double least = throughput ? SMALLEST_THROUGHPUT : SMALLEST_PROMISED;
        if (!(fabs(got[i] - want[i]) <= PROMISED_ACCURACY * fmax(want[i], least)))
            ck_abort_msg("column %zu, row %zu is %.17g, not %.17g", i / rows, i % rows, got[i],
                         want[i]);
    }
    return got;
}
