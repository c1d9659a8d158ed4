/* The three models of Moltchanov, Kustarev and Koucheryavy: a block's outcome from one codeword, or
 * from two neighbours. All three take blocks as independent. */
#include "core/channel/symbol.h"
#include "core/method/codeword.h"
#include "core/method/counts.h"

#include <math.h>
#include <string.h>

/* Multiply-adds at one point: minutes on one core. */
#define MAX_RECURSION_COST 3e11
enum { MAX_PAIR_T = 2048 };

/* q(i, j) of the D(i,j,n) recursion, for depth 2 or more: (*q)[i * (t + 2) + j], where t is
 * code_reach, i <= t, and j = t + 1 stands for all above t. */
static bm_status pair_counts(const double **q, const problem *p, bm_error *error) {
    const int t = code_reach(p->code);
    const size_t cell = (size_t)p->symbols.states;
    const size_t row = (size_t)(t + 2) * cell;
    const size_t cells = (size_t)(t + 1) * (size_t)(t + 2);
    double *table = pool_array(p->memory, (cells + 1) * cell, sizeof *table);
    REQUIRE_MEMORY(table, error);
    double *spare = table + cells * cell;
    channel_matrices after_gap;
    TRY(channel_spaced(&after_gap, p->memory, &p->symbols, p->layout->depth - 2, error));
    memcpy(table, p->symbols.stationary, cell * sizeof(double));
    /* No model asks what follows a first word with more than t errors, so that mass is dropped. */
    for (int column = 0; column < p->code->n; column++) {
        for (int j = 0; j <= t + 1; j++)
            counts_step_spilling((count_line){table + (size_t)j * cell, row, t, spare}, &after_gap);
        for (int i = 0; i <= t; i++)
            counts_step_saturating((count_line){table + (size_t)i * row, cell, t + 1, spare},
                                   &p->symbols);
        TRY(meter_reach(p->meter, (double)column / p->code->n, error));
    }
    for (size_t i = 0; i < cells; i++)
        table[i] = row_sum(table + i * cell, p->symbols.states);
    *q = table;
    return BM_OK;
}

static const double *q_row(const double *q, const code *c, int count) {
    return q + (size_t)count * (size_t)(code_reach(c) + 2);
}

/* The second word's outcome, jointly with the first having `count` errors. */
static outcome neighbour_outcome(const double *q, const code *c, int count) {
    outcome second = {0, 0};
    for (int j = 0; j <= code_reach(c) + 1; j++) {
        second.survives += q_row(q, c, count)[j] * (1 - code_failure(c, j));
        second.fails += q_row(q, c, count)[j] * code_failure(c, j);
    }
    return second;
}

/* The paper's nu00 and nu01. */
static bm_status pair_outcome(findings *out, const problem *p, bm_error *error) {
    if (p->layout->depth == 1)
        return BM_OK;
    TRY(pair_counts(&out->pair_counts, p, error));
    for (int i = 0; i <= code_reach(p->code); i++) {
        const outcome second = neighbour_outcome(out->pair_counts, p->code, i);
        out->pair.survives += (1 - code_failure(p->code, i)) * second.survives;
        out->pair.fails += (1 - code_failure(p->code, i)) * second.fails;
    }
    return BM_OK;
}

/* A block whose codewords after the first each have the outcome `next`. */
static bm_status set_two_state_blocks(findings *out, const problem *p, outcome next) {
    set_independent_blocks(
        out, p, outcome_both(out->codeword, outcome_repeated(next, p->layout->depth - 1)));
    return BM_OK;
}

static bm_status set_lone_codewords(findings *out, const problem *p) {
    set_independent_blocks(out, p, out->codeword);
    return BM_OK;
}

/* A two-state chain of codewords, from two neighbours. */
static bm_status model1_block(findings *out, const problem *p, bm_error *error) {
    (void)error;
    const double first_decodes = out->pair.survives + out->pair.fails;
    if (first_decodes == 0)
        return set_lone_codewords(out, p);
    return set_two_state_blocks(
        out, p, (outcome){out->pair.survives / first_decodes, out->pair.fails / first_decodes});
}

/* The same from one codeword. With a negative correlation the paper's alpha can pass 1, where no
 * chain has it. */
static bm_status model2_block(findings *out, const problem *p, bm_error *error) {
    const outcome word = out->codeword;
    bool underflows = false;
    const double decorrelation = channel_decorrelation(&p->symbols, &underflows);
    /* With any other decoder, failures are then as rare as those errors. */
    REQUIRE(!underflows || code_failure(p->code, 0) == 0, error,
            "model2 needs the correlation of errors that are too rare to give it, since the "
            "decoder can fail with none; raise the error rate above 1e-270, or set it to 0");
    return set_two_state_blocks(out, p,
                                (outcome){fmax(word.survives + (1 - decorrelation) * word.fails, 0),
                                          fmin(decorrelation * word.fails, 1)});
}

/* An absorbing chain of error counts, from two neighbours. */
static bm_status model3_block(findings *out, const problem *p, bm_error *error) {
    if (p->layout->depth == 1)
        return set_lone_codewords(out, p);
    const code *c = p->code;
    const double *q = out->pair_counts;
    const int states = code_reach(c) + 1;
    absorbing_chain counts;
    TRY(absorbing_new(&counts, p->memory, states, error));
    double *first = pool_array(p->memory, (size_t)states, sizeof *first);
    REQUIRE_MEMORY(first, error);
    for (int i = 0; i < states; i++) {
        const double h = row_sum(q_row(q, c, i), states + 1);
        first[i] = h * (1 - code_failure(c, i));
        counts.fails[i] = h > 0 ? neighbour_outcome(q, c, i).fails / h : 1;
        for (int j = 0; h > 0 && j < states; j++)
            counts.moves[i * states + j] = q_row(q, c, i)[j] * (1 - code_failure(c, j)) / h;
    }
    outcome block;
    TRY(absorbing_outcome(&block, &counts, first, p->layout->depth - 1, error));
    block.fails += out->codeword.fails;
    set_independent_blocks(out, p, block);
    return BM_OK;
}

static double pair_cost(const problem *p) {
    const int t = code_reach(p->code);
    return p->layout->depth == 1 ? 0 : 2.0 * (t + 1) * walk_cost(p, t);
}

static double pair_bytes(const problem *p) {
    return sizeof(double) * pow(code_reach(p->code) + 2, 2) * (p->segment->states + 3);
}

static bm_status check_pair(const problem *p, bm_error *error) {
    REQUIRE(p->layout->depth == 1 ||
                (code_reach(p->code) <= MAX_PAIR_T && pair_cost(p) <= MAX_RECURSION_COST),
            error,
            "n = %d, t = %d with %d channel states is past the limit of model1, model3 and p_pair: "
            "t up to %d, and %.0e operations a point; model2 has no such limit",
            p->code->n, p->code->t, p->segment->states, MAX_PAIR_T, MAX_RECURSION_COST);
    return BM_OK;
}

static double no_cost(const problem *p) {
    (void)p;
    return 0;
}

const model model1 = {"model1", "the paper's two-state chain of codewords, from two neighbours"};
const model model2 = {"model2", "the paper's two-state chain of codewords, from one codeword"};
const model model3 = {"model3", "the paper's absorbing chain of error counts, from two neighbours"};

const analysis_method pair_method = {QUANTITY_PAIR,
                                     .uses = QUANTITY_CODEWORD,
                                     .covers = covers_plain_layout,
                                     .check_limits = check_pair,
                                     .cost = pair_cost,
                                     .bytes = pair_bytes,
                                     .run = pair_outcome};
const analysis_method model1_method = {QUANTITY_BLOCK,      &model1,         QUANTITY_PAIR,
                                       covers_plain_layout, .cost = no_cost, .run = model1_block};
const analysis_method model2_method = {QUANTITY_BLOCK,      &model2,         QUANTITY_CODEWORD,
                                       covers_plain_layout, .cost = no_cost, .run = model2_block};
const analysis_method model3_method = {QUANTITY_BLOCK,      &model3,         QUANTITY_PAIR,
                                       covers_plain_layout, .cost = no_cost, .run = model3_block};
