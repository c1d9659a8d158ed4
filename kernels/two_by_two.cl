/* Sums of products of 2 by 2 matrices, for squaring a polynomial of them. */

/* sum += x y */
INLINE void add_matrix_product(matrix *sum, const matrix *x, const matrix *y) {
    EACH (i)
        EACH (k)
            EACH (j)
                sum->at[i][j] += x->at[i][k] * y->at[k][j];
}

/* A sum of x y + y x, which takes half the products that those would apart. */
typedef struct both_orders {
    matrix half_stays; /* on the diagonal, half of the paths that stay; off it, all paths */
    real returns;      /* the paths that leave and come back, from either state */
} both_orders;

INLINE void add_both_orders(both_orders *sum, const matrix *x, const matrix *y) {
    const real x_trace = x->at[0][0] + x->at[1][1], y_trace = y->at[0][0] + y->at[1][1];
    EACH (i) {
        sum->half_stays.at[i][i] += x->at[i][i] * y->at[i][i];
        sum->half_stays.at[i][1 - i] += x->at[i][1 - i] * y_trace;
        sum->half_stays.at[i][1 - i] += y->at[i][1 - i] * x_trace;
        sum->returns += x->at[i][1 - i] * y->at[1 - i][i];
    }
}

INLINE matrix total_of(const both_orders *sum) {
    matrix total = sum->half_stays;
    EACH (i)
        total.at[i][i] = 2 * total.at[i][i] + sum->returns;
    return total;
}
