/* The joins and the result of the half-size walk, in gilbert_small.cl and gilbert.cl. Its terms
 * have opposite signs, so each result is checked against their size. */

/* Each bit of the depth doubles the words so far, and a set one adds one more. */
#define EACH_JOIN(bit, adds_one, depth)               \
    LOOP (int bit = 30 - clz(depth); bit >= 0; bit--) \
        LOOP (int adds_one = 0; adds_one <= ((depth) >> bit & 1); adds_one++)
#define IS_LAST_JOIN(bit, adds_one, depth) ((bit) == 0 && (adds_one) == ((depth)&1))

typedef struct block {
    matrix decodes;
    real fails[2];
    mask holds; /* the elements that have kept their digits */
} block;

INLINE real at_start(real good, real bad, const pack *p) {
    return AT(p->record, AT_STATIONARY) * good + AT(p->record, AT_STATIONARY + 1) * bad;
}

/* Whether errors of these sizes leave the failure from each state, and the throughput, accurate. */
INLINE mask is_accurate(const block *b, real of_good, real of_bad, real of_survival,
                        const pack *p) {
    const real survives =
        at_start(matrix_row_sum(&b->decodes, 0), matrix_row_sum(&b->decodes, 1), p);
    const real allowed =
        TOLERANCE * (survives > SMALLEST_THROUGHPUT ? survives : SMALLEST_THROUGHPUT);
    return of_good <= TOLERANCE * b->fails[0] + SMALLEST_RESULT &&
           of_bad <= TOLERANCE * b->fails[1] + SMALLEST_RESULT && of_survival <= allowed;
}

/* Of an entry of the walk's matrices, relative to itself. */
INLINE double entry_rounding(const pack *p) {
    return 0x1p-53 * (T + 5);
}

INLINE void keep_if_accurate(block *best, const block *found) {
    EACH (i) {
        best->fails[i] = found->holds ? found->fails[i] : best->fails[i];
        EACH (j)
            best->decodes.at[i][j] =
                found->holds ? found->decodes.at[i][j] : best->decodes.at[i][j];
    }
    best->holds = best->holds || found->holds;
}

/* Elements that do not hold are NaN, which leaves them to the core. */
INLINE void store_block(const block *b, const pack *p) {
    EACH (i) {
        const real decodes[2] = {at_least_zero(b->decodes.at[i][0]),
                                 at_least_zero(b->decodes.at[i][1])};
        const real fails = at_least_zero(b->fails[i]);
        const real factor = correction(decodes[0] + decodes[1] + fails);
        EACH (j)
            ENTRY(block_of(p), i, j) = decodes[j] * factor;
        ENTRY(block_of(p), i, 2) = fails * factor;
    }
}
