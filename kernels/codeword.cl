/* One codeword. Equals the core's error_histogram, codeword_outcome and codeword_residual.
 *
 * The core walks n symbols. Here a symbol is the matrix polynomial A + zB, cut off at z^top with
 * all higher powers kept in the last coefficient, and the walk is its n-th power by squaring. */

typedef struct polynomial {
    table at; /* [count][row][state]; count top + 1 is the last one's mass times its true count */
    int degree;
} polynomial;

#define TERM(p, rows, count, row, state) AT((p).at, ((count) * (rows) + (row)) * STATES + (state))
#define EACH_ROW(r) \
    EACH (r)        \
        if (r < rows)

/* The last coefficient of x * y, from the tail sums of y, so with no subtraction. */
INLINE void multiply_tails(polynomial out, polynomial x, polynomial y, int top, const int rows,
                           const bool weigh) {
    matrix tail = {{{0}}};
    matrix weighed_tail = {{{0}}};
    matrix sum = {{{0}}};
    matrix weighed = {{{0}}};
    LOOP (int a = top - y.degree; a <= x.degree; a++) {
        const int b = top - a;
        EACH (i)
            EACH (j)
                tail.at[i][j] += TERM(y, STATES, b, i, j);
        EACH_ROW (r)
            EACH (i)
                EACH (j)
                    sum.at[r][j] += TERM(x, rows, a, r, i) * tail.at[i][j];
        if (!weigh)
            continue;
        const double a_weight = a < top ? a : 1;
        const double b_weight = b < top ? b : 1;
        EACH (i)
            EACH (j)
                weighed_tail.at[i][j] += b_weight * TERM(y, STATES, b + (b == top), i, j);
        EACH_ROW (r)
            EACH (i)
                EACH (j) {
                    weighed.at[r][j] += TERM(x, rows, a, r, i) * weighed_tail.at[i][j];
                    weighed.at[r][j] +=
                        a_weight * TERM(x, rows, a + (a == top), r, i) * tail.at[i][j];
                }
    }
    EACH_ROW (r)
        EACH (j) {
            TERM(out, rows, top, r, j) = sum.at[r][j];
            TERM(out, rows, top + 1, r, j) = weighed.at[r][j];
        }
}

/* x has 1 row or STATES, and `to` may be its own table. */
INLINE polynomial multiply_polynomials(table to, polynomial x, polynomial y, int top,
                                       const int rows, const bool weigh) {
    const polynomial out = {to, min(x.degree + y.degree, top)};
    if (out.degree == top)
        multiply_tails(out, x, y, top, rows, weigh);
    LOOP (int count = min(out.degree, top - 1); count >= 0; count--) {
        matrix sum = {{{0}}};
        LOOP (int a = max(count - y.degree, 0); a <= min(count, x.degree); a++)
            EACH_ROW (r)
                EACH (i)
                    EACH (j) {
                        sum.at[r][j] += TERM(x, rows, a, r, i) * TERM(y, STATES, count - a, i, j);
                    }
        EACH_ROW (r)
            EACH (j)
                TERM(out, rows, count, r, j) = sum.at[r][j];
    }
    return out;
}

/* x (right + z wrong), in place. The same as multiply_polynomials, with one loop for many. */
INLINE polynomial multiply_by_symbol(polynomial x, const matrix *right, const matrix *wrong,
                                     int top, const int rows, const bool weigh) {
    if (x.degree < top)
        clear(&TERM(x, rows, x.degree + 1, 0, 0),
              (1 + (weigh && x.degree + 1 == top)) * rows * STATES);
    x.degree = min(x.degree + 1, top);
    matrix carried = {{{0}}};
    matrix raised = {{{0}}}; /* from the count below the last into it */
    LOOP (int count = 0; count <= x.degree; count++) {
        matrix kept = raised = carried;
        carried = (matrix){{{0}}};
        EACH_ROW (r) {
            EACH (i)
                EACH (j) {
                    kept.at[r][j] += TERM(x, rows, count, r, i) * right->at[i][j];
                    carried.at[r][j] += TERM(x, rows, count, r, i) * wrong->at[i][j];
                }
            EACH (j)
                TERM(x, rows, count, r, j) = kept.at[r][j];
        }
    }
    if (x.degree < top)
        return x;
    EACH_ROW (r) {
        EACH (j) {
            TERM(x, rows, top, r, j) += carried.at[r][j];
            carried.at[r][j] += top * raised.at[r][j];
        }
        if (!weigh)
            continue;
        EACH (i)
            EACH (j)
                carried.at[r][j] +=
                    TERM(x, rows, top + 1, r, i) * (right->at[i][j] + wrong->at[i][j]);
        EACH (j)
            TERM(x, rows, top + 1, r, j) = carried.at[r][j];
    }
    return x;
}

INLINE void normalise_polynomial(polynomial y, int top, bool weigh) {
    EACH (i) {
        real sum = ZERO;
        LOOP (int count = 0; count <= y.degree; count++)
            EACH (j)
                sum += TERM(y, STATES, count, i, j);
        const real factor = correction(sum);
        LOOP (int count = 0; count <= y.degree + (weigh && y.degree == top); count++)
            EACH (j)
                TERM(y, STATES, count, i, j) *= factor;
    }
}

/* x (right + z wrong)^length, in x's own table. `spare` is the rest of CODEWORD_WORK. */
INLINE polynomial send_symbols(polynomial x, const matrix *right, const matrix *wrong, int length,
                               int top, table spare, const int rows, const bool weigh) {
    /* x takes a power of the symbol a few times, since a row costs less than a matrix, and then the
     * symbols left over. A short word, or one with many states or counts, takes them all singly. */
    const int times = STATES / rows;
    const bool squares = STATES * top * (32 - clz(length / top + 1)) < 4 * length * rows;
    const int exponent = squares ? length / times : 0;
    polynomial y = {take(&spare, POLYNOMIAL_SIZE(STATES, top)), 1};
    store_matrix(y.at, right);
    store_matrix(FROM(y.at, STATES * STATES), wrong);
    store_matrix(FROM(y.at, 2 * STATES * STATES), wrong); /* weighed, in case top is 1 */
    LOOP (int bit = 30 - clz(exponent); bit >= 0; bit--) {
        const table old = y.at;
        y = multiply_polynomials(spare, y, y, top, STATES, weigh);
        spare = old;
        if (exponent >> bit & 1)
            y = multiply_by_symbol(y, right, wrong, top, STATES, weigh);
        if (bit % 4 == 3)
            normalise_polynomial(y, top, weigh);
    }
    LOOP (int turn = 0; turn < times && exponent > 0; turn++)
        x = multiply_polynomials(x.at, x, y, top, rows, weigh);
    LOOP (int left = length - times * exponent; left > 0; left--) {
        x = multiply_by_symbol(x, right, wrong, top, rows, weigh);
        if (left % 64 == 0)
            drop_negligible(x.at, (x.degree + 1) * rows * STATES);
    }
    LOOP (int count = x.degree + 1; count <= top; count++)
        clear(&TERM(x, rows, count, 0, 0), rows * STATES);
    return x;
}

/* The symbols of one codeword, with the other codewords' skipped. */
INLINE polynomial send_own_symbols(polynomial x, int length, int top, const pack *p,
                                   const bool weigh) {
    const symbol s = load_own_symbol(p);
    return send_symbols(x, &s.right, &s.wrong, length, top,
                        FROM(x.at, POLYNOMIAL_SIZE(STATES, top)), 1, weigh);
}

INLINE polynomial stationary_start(const pack *p) {
    copy(p->work, FROM(p->record, AT_STATIONARY), STATES);
    return (polynomial){p->work, 0};
}

INLINE real mass_at(polynomial x, int count) {
    return sum_of(&TERM(x, 1, count, 0, 0), STATES);
}

INLINE outcome decode(polynomial x, const pack *p) {
    outcome word = {ZERO, ZERO};
    LOOP (int count = 0; count <= T + 1; count++) {
        word.survives += mass_at(x, count) * (1 - p->fail[count]);
        word.fails += mass_at(x, count) * p->fail[count];
    }
    return word;
}

/* Leaves the distribution of the counts at the start of the scratch. */
INLINE polynomial find_codeword(const pack *p) {
    const polynomial x = send_own_symbols(stationary_start(p), p->job->n, T + 1, p, false);
    store_outcome(p->record, AT_CODEWORD, decode(x, p));
    return x;
}

/* Multiplies each path by its wrong symbols so far. */
INLINE void weigh_by_count(polynomial x, const pack *p) {
    LOOP (int count = 0; count <= x.degree; count++)
        EACH (j) {
            TERM(x, 1, count, 0, j) =
                count <= T ? count * TERM(x, 1, count, 0, j) : TERM(x, 1, T + 2, 0, j);
        }
}

INLINE void find_residual(const pack *p) {
    const polynomial x = send_own_symbols(stationary_start(p), p->job->k, T + 1, p, true);
    weigh_by_count(x, p);
    const polynomial all = send_own_symbols(x, p->job->n - p->job->k, T + 1, p, false);
    AT(p->record, AT_RESIDUAL) = decode(all, p).fails / p->job->k;
}

INLINE void find_histogram(const pack *p) {
    const launch *job = p->job;
    const polynomial x = send_own_symbols(stationary_start(p), job->n, job->bins - 1, p, false);
    LOOP (int bin = 0; bin < job->bins; bin++)
        LOOP (int row = 0; row < job->sizes * job->models; row++)
            store_result(p, job->results + bin, row, mass_at(x, bin), true);
}

PACK_KERNEL(codeword, find_codeword(p))
PACK_KERNEL(residual, find_residual(p))
PACK_KERNEL(histogram, find_histogram(p))
