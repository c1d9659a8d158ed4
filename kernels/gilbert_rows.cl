/* What the kernels for small t on the binary Gilbert channel share: their loops, their matrices,
 * and the moves of independent copies. COUNTS is compiled in, and is at least t + 1. */

#define FIXED_LOOP(i, end)               \
    UNROLL (int i = 0; i <= COUNTS; i++) \
        if (i < (end))

/* A GPU keeps whole matrices in registers, which needs every index to be a constant, and columns of
 * zeros past `counts`. A CPU has too few, so it keeps a row, and gains more from short code. There
 * each size has its own inner loops, and WITH_COLUMNS picks them. */
#if GROUP > 1
#define COUNT_LOOP(i, end, most) FIXED_LOOP (i, min(end, most))
#define WITH_COLUMNS(columns, counts) UNROLL (int columns = COUNTS; columns <= COUNTS; columns++)
#define LONGEST_UNROLLED COUNTS
#define ZEROS_IF_NEEDED = {{{0}}}
#else
#define COUNT_LOOP(i, end, most) LOOP (int i = 0; i < (end); i++)
#define WITH_COLUMNS(columns, counts)                      \
    UNROLL (int columns = 1; columns <= COUNTS; columns++) \
        if (columns == (counts))
#define LONGEST_UNROLLED 8
#define ZEROS_IF_NEEDED
#endif

constant double per_count[] = {1,       1.0 / 2, 1.0 / 3,  1.0 / 4,  1.0 / 5,  1.0 / 6, 1.0 / 7,
                               1.0 / 8, 1.0 / 9, 1.0 / 10, 1.0 / 11, 1.0 / 12, 1.0 / 13};

typedef real count_row[COUNTS];

/* out = row * b. `columns` is a constant. */
INLINE void row_product(real *out, const real *row, const count_row *b, const int columns) {
    real sum[COUNTS];
    FIXED_LOOP (j, columns)
        sum[j] = row[0] * b[0][j];
    if (columns <= LONGEST_UNROLLED) {
        FIXED_LOOP (k, columns - 1)
            FIXED_LOOP (j, columns)
                sum[j] += row[k + 1] * b[k + 1][j];
    } else {
        LOOP (int k = 1; k < columns; k++)
            FIXED_LOOP (j, columns)
                sum[j] += row[k] * b[k][j];
    }
    FIXED_LOOP (j, columns)
        out[j] = sum[j];
}

/* Goes along row i of the r(i,j) of gilbert_step.cl, from j = 0. Of N copies, i bad ones become j
 * with the chance r(i,j) beta^(i-j), and j become i with r(i,j) alpha^(i-j) binom(N,i) /
 * binom(N,j).
 */
typedef struct row_walk {
    real now, before;
    real ahead, back, ahead_step, back_step; /* the factors of those two in the next */
} row_walk;

/* `swaps` is alpha beta / a. */
INLINE row_walk start_row(real first, int i, int copies, real swaps, real stay_bad) {
    const real back = swaps * stay_bad;
    return (row_walk){
        first, ZERO, (copies - i) * swaps + i * stay_bad, (copies + 1) * back, swaps + stay_bad,
        back};
}

/* From j to j + 1. */
INLINE void step_along(row_walk *w, int j) {
    const real next = (w->ahead * per_count[j]) * w->now + (w->back * per_count[j]) * w->before;
    w->before = w->now;
    w->now = next;
    w->ahead -= w->ahead_step;
    w->back -= w->back_step;
}
