/* codeword.cl's powers of a matrix polynomial, by a team, in local memory. A member makes one row
 * of one coefficient. */

typedef struct state_row {
    real in[STATES];
} state_row;

/* sum += row times the matrix at `m` */
INLINE void add_row_product(state_row *sum, const state_row *row, table m, double factor) {
    EACH (i)
        EACH (j)
            sum->in[j] += row->in[i] * factor * m[i * STATES + j];
}

/* Row r of the last coefficient, from the tail sums of x. If `weigh`, of the one after it too. */
INLINE void top_row(table to, polynomial x, polynomial y, int top, int rows, int r, bool weigh) {
    state_row tail = {{0}}, weighed_tail = {{0}}, sum = {{0}}, weighed = {{0}};
    LOOP (int b = top - x.degree; b <= y.degree; b++) {
        const int a = top - b;
        EACH (i)
            tail.in[i] += TERM(x, rows, a, r, i);
        add_row_product(&sum, &tail, &TERM(y, STATES, b, 0, 0), 1);
        if (!weigh)
            continue;
        EACH (i)
            weighed_tail.in[i] += (a < top ? a : 1) * TERM(x, rows, a + (a == top), r, i);
        add_row_product(&weighed, &weighed_tail, &TERM(y, STATES, b, 0, 0), 1);
        add_row_product(&weighed, &tail, &TERM(y, STATES, b + (b == top), 0, 0), b < top ? b : 1);
    }
    EACH (j) {
        to[(top * rows + r) * STATES + j] = sum.in[j];
        to[((top + 1) * rows + r) * STATES + j] = weighed.in[j];
    }
}

/* Equals multiply_polynomials, but `to` is a table of its own, and is 0 past the degree. */
INLINE polynomial share_product(table to, polynomial x, polynomial y, int top, int rows,
                                const bool weigh) {
    SHARED_LOOP (item, (top + 1) * rows) {
        const int count = item / rows, r = item % rows;
        if (count == top) {
            top_row(to, x, y, top, rows, r, weigh);
            continue;
        }
        state_row sum = {{0}};
        LOOP (int a = max(count - y.degree, 0); a <= min(count, x.degree); a++) {
            state_row row;
            EACH (i)
                row.in[i] = TERM(x, rows, a, r, i);
            add_row_product(&sum, &row, &TERM(y, STATES, count - a, 0, 0), 1);
        }
        EACH (j)
            to[item * STATES + j] = sum.in[j];
    }
    MEET();
    return (polynomial){to, min(x.degree + y.degree, top)};
}

/* (right + z wrong)^length, somewhere in the TEAM_POWER_WORK at the start of the tables. Only the
 * first member's `s` is read. */
INLINE polynomial share_power(const symbol *s, int length, int top, const bool weigh,
                              const pack *p) {
    table spare = p->work;
    const polynomial one = {take(&spare, POLYNOMIAL_SIZE(STATES, 1)), 1};
    polynomial x = {take(&spare, POLYNOMIAL_SIZE(STATES, top)), 0};
    SHARED_LOOP (at, POLYNOMIAL_SIZE(STATES, top))
        x.at[at] = at < STATES * STATES && at % (STATES + 1) == 0 ? ONE : ZERO;
    if (FIRST_OF_TEAM) {
        store_matrix(one.at, &s->right);
        store_matrix(one.at + STATES * STATES, &s->wrong);
        store_matrix(one.at + 2 * STATES * STATES, &s->wrong); /* weighed, in case top is 1 */
    }
    MEET();
    LOOP (int bit = 31 - clz(length); bit >= 0; bit--) {
        LOOP (int adds_one = 0; adds_one <= (length >> bit & 1); adds_one++) {
            const table old = x.at;
            x = share_product(spare, x, adds_one ? one : x, top, STATES, weigh);
            spare = old;
        }
        if (FIRST_OF_TEAM && bit % 4 == 3)
            normalise_polynomial(x, top, weigh);
        MEET();
    }
    return x;
}
