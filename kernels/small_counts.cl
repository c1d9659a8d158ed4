/* The loops and the matrix product of the kernels for small t. COUNTS is compiled in, and is at
 * least t + 1.
 *
 * These loops end in an `if`, so one that is followed by `else` needs braces. */

/* `end` need be a constant only once its function is inlined. */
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
