/* What the host and the analysis kernels agree on. Both compilers read this file.
 *
 * A pack is WIDTH neighbouring channel points of one code and depth, one in each element of a
 * `real`. Packs start at multiples of WIDTH, so a point has the same neighbours, and hence the same
 * rounding, in whatever batch it comes. */
#ifndef KERNELS_LAUNCH_H
#define KERNELS_LAUNCH_H

#ifdef __OPENCL_VERSION__
typedef long int64_t;
#else
#include "core/method/grid.h"
#endif

/* The kinds of channel that the device builds. For any other, the host writes the stationary
 * distribution and the matrices of one step into each record. */
enum { KIND_GILBERT, KIND_BURST, KIND_ELLIOTT, KIND_CHAIN, KIND_FROM_HOST };
/* How packet.cl finds a block's outcome. With RULE_NONE no column asks for it. */
enum { RULE_NONE, RULE_EXACT, RULE_MODEL1, RULE_MODEL2, RULE_MODEL3 };

/* One code on one segment of the channel. Packs and points are counted from the code's first. */
typedef struct launch {
    int64_t channel_points, first_pack, first_point, points;

    /* Places in the buffer of numbers. A term is two numbers: its parameter and its scale. */
    int64_t parameter_at[MAX_PARAMETERS], parameter_count[MAX_PARAMETERS];
    int64_t depths_at, sizes_at, shares_at, terms_at;

    double symbol_rate;

    int packs, packs_each; /* in the launch, and for each work-item */
    int work;              /* reals of scratch for each work-item */
    int parameters, zipped, sizes, size_in_codewords;
    int segment, segments, kind;
    int n, k, t, symbol_bits; /* t is code_reach */
    int steps;                /* of this segment's channel, in a symbol */
    int plain;                /* a symbol is wrong if and only if it ends in state 1 */
    int hard;                 /* the decoder corrects every word up to t */
    int low;                  /* exact_low_cut */
    int starts; /* of all_counts: each state, or with one block only the stationary mix */
    int models, rule[MAX_MODELS], needs_model3;
    int results, result[RESULT_COUNT], of_design[RESULT_COUNT], bins;
} launch;

/* A pack's record, handed from kernel to kernel: offsets in reals, for k states. */
#define AT_SHARE 0
#define AT_CODEWORD 1 /* this and the next two: survives, fails */
#define AT_PAIR 3
#define AT_MODEL3 5
#define AT_RESIDUAL 7
#define AT_STATIONARY 8
#define AT_RIGHT(k) (8 + (k))
#define AT_WRONG(k) (8 + (k) + (k) * (k))
#define AT_GAP(k) (8 + (k) + 2 * (k) * (k))   /* D^(depth - 2), or the identity at depth 1 */
#define AT_BLOCK(k) (8 + (k) + 3 * (k) * (k)) /* S, with F e as one more column */
#define RECORD_SIZE(k) (8 + 2 * (k) + 4 * (k) * (k))

/* Scratch, in reals. Each kernel's file says what it keeps there. */
#define POLYNOMIAL_SIZE(k, top) ((k) * (k) * ((top) + 2))
#define CODEWORD_WORK(k, top) (3 * POLYNOMIAL_SIZE(k, top))
#define ABSORB_WORK(size) (((size) + 2) * ((size) + 1))
#define PACKET_WORK(k) (2 * ABSORB_WORK(k))
#define PAIR_WORK(k, t) (((t) + 2) * ((t) + 2) * (k) + (t) + 1 + ABSORB_WORK((t) + 1))

/* Room for high_cut. A point that needs more, and cannot subtract, is left to the core. */
#define HIGH_COUNTS(low) (5 * (low) + 49)
#define DETOUR_WORK(low) ((2 * (low) + 5) * (HIGH_COUNTS(low) + 1))
#define GILBERT_PAIR_WORK(t) (CODEWORD_WORK(2, (t) + 1) + DETOUR_WORK(t) + PAIR_WORK(1, t))

#define SMALL_CODEWORD_COUNTS 8
#define SMALL_WORD_WORK(counts) ((counts) * ((counts) + 2))

#define TALLY_LEVELS 9 /* halvings of the rows, so up to 256 of them */
#define EXACT_WORK(t, low)                            \
    (CODEWORD_WORK(2, (low) + 1) + DETOUR_WORK(low) + \
     ((low) + 1) * (24 * ((low) + 1) + 6 + TALLY_LEVELS * ((t) + 2)))

/* Kernels that share a pack: reals of scratch for the whole group, besides a copy of the record. */
#define GILBERT_NEAR 1536
#define GILBERT_TABLES_WORK(t) (2 * ((t) + 1) * ((t) + 1 + HIGH_COUNTS(t)) + GILBERT_NEAR)
#define EXACT_NEAR 3968 /* with the record, nearly the 32 KB that OpenCL promises */
#define EXACT_TILES_WORK(low) (((low) + 1) * (12 * ((low) + 2) + 2 * HIGH_COUNTS(low)))
#define TEAM_POWER_WORK(k, top) (POLYNOMIAL_SIZE(k, 1) + 2 * POLYNOMIAL_SIZE(k, top))
#define CODEWORD_TILES_WORK(k, t) (TEAM_POWER_WORK(k, (t) + 1) + 2 * (k) * ((t) + 3))
#define CODEWORD_NEAR 1600 /* local memory for that: enough for two states and t = 128 */
#define PAIR_NEAR 3968
#define PAIR_STRIP 1536 /* of those, at most */
#define PAIR_ROWS_WORK(t) (PAIR_WORK(1, t) + PAIR_NEAR)
#define PAIR_TILES_WORK(k, t) (((t) + 2) * ((t) + 2) * (k) + PAIR_WORK(k, t))

/* A work-item of the matrix product makes this many rows by two reals. */
#define PRODUCT_ROWS 6

#endif
