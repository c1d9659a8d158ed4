/* codeword.cl's outcome and residual in a GPU's shape, for two states and t below COUNTS: the
 * polynomial stays in registers. */

typedef struct short_polynomial {
    matrix at[COUNTS];     /* by the count of wrong symbols, up to t */
    matrix beyond;         /* all higher counts */
    matrix weighed_beyond; /* the same, each path times its count */
} short_polynomial;

INLINE void add_scaled(matrix *sum, const matrix *m, double factor) {
    EACH (i)
        EACH (j)
            sum->at[i][j] += m->at[i][j] * factor;
}

INLINE matrix in_both_orders(const matrix *x, const matrix *y) {
    both_orders sum = {{{{0}}}};
    add_both_orders(&sum, x, y);
    return total_of(&sum);
}

/* The paths of the square that are beyond t in one half or in both. */
INLINE void square_beyond(short_polynomial *x, const pack *p) {
    matrix low = {{{0}}}, weighed_low = {{{0}}};
    COUNT_LOOP (count, T + 1, COUNTS) {
        add_scaled(&low, x->at + count, 1);
        add_scaled(&weighed_low, x->at + count, count);
    }
    const matrix all = matrix_sum(&low, &x->beyond);
    const matrix of_high = in_both_orders(&x->weighed_beyond, &all);
    const matrix of_low = in_both_orders(&x->beyond, &weighed_low);
    x->weighed_beyond = matrix_sum(&of_high, &of_low);
    add_scaled(&low, &x->beyond, 0.5);
    x->beyond = in_both_orders(&x->beyond, &low);
}

/* In place, from the highest count down. `x` is 0 past `degree`. */
INLINE void square_short(short_polynomial *x, int degree, const pack *p) {
    square_beyond(x, p);
    UNROLL (int count = 2 * COUNTS - 2; count >= 0; count--) {
        if (count > 2 * degree)
            continue;
        both_orders pairs = {{{{0}}}};
        COUNT_LOOP (more, degree + 1, COUNTS)
            if (2 * more > count && more <= count)
                add_both_orders(&pairs, x->at + count - more, x->at + more);
        matrix sum = total_of(&pairs);
        if (count % 2 == 0)
            add_matrix_product(&sum, x->at + count / 2, x->at + count / 2);
        if (count < COUNTS)
            x->at[count] = sum;
        if (count > T) {
            add_scaled(&x->beyond, &sum, 1);
            add_scaled(&x->weighed_beyond, &sum, count);
        }
    }
}

INLINE void append_symbol(short_polynomial *x, const symbol *s, const pack *p) {
    matrix raised = {{{0}}};
    COUNT_LOOP (count, T + 1, COUNTS) {
        const matrix old = x->at[count];
        x->at[count] = raised;
        add_matrix_product(x->at + count, &old, &s->right);
        raised = matrix_product(&old, &s->wrong);
    }
    const matrix move = matrix_sum(&s->right, &s->wrong), beyond = x->beyond;
    x->weighed_beyond = matrix_product(&x->weighed_beyond, &move);
    add_matrix_product(&x->weighed_beyond, &beyond, &s->wrong);
    add_scaled(&x->weighed_beyond, &raised, T + 1);
    x->beyond = raised;
    add_matrix_product(&x->beyond, &beyond, &move);
}

INLINE void normalise_short(short_polynomial *x, const pack *p) {
    EACH (i) {
        real sum = matrix_row_sum(&x->beyond, i);
        COUNT_LOOP (count, T + 1, COUNTS)
            sum += matrix_row_sum(x->at + count, i);
        const real factor = correction(sum);
        EACH (j) {
            COUNT_LOOP (count, T + 1, COUNTS)
                x->at[count].at[i][j] *= factor;
            x->beyond.at[i][j] *= factor;
            x->weighed_beyond.at[i][j] *= factor;
        }
    }
}

/* So many of one codeword's symbols, with the other codewords' skipped. */
INLINE void send_short(short_polynomial *x, int length, const pack *p) {
    const symbol s = load_own_symbol(p);
    *x = (short_polynomial){{matrix_identity()}};
    LOOP (int bit = 31 - clz(length); bit >= 0; bit--) {
        square_short(x, min(length >> bit >> 1, T), p);
        if (length >> bit & 1)
            append_symbol(x, &s, p);
        if (bit % 4 == 3)
            normalise_short(x, p);
    }
}

/* The paths of m from the distribution `start` that end in this state. */
INLINE real ending_in(int state, const matrix *m, const real start[2]) {
    return start[0] * m->at[0][state] + start[1] * m->at[1][state];
}

INLINE void find_short_codeword(const pack *p) {
    short_polynomial x;
    send_short(&x, p->job->n, p);
    const real start[2] = {AT(p->record, AT_STATIONARY), AT(p->record, AT_STATIONARY + 1)};
    outcome word = {ZERO, ending_in(0, &x.beyond, start) + ending_in(1, &x.beyond, start)};
    COUNT_LOOP (count, T + 1, COUNTS) {
        const real chance = ending_in(0, x.at + count, start) + ending_in(1, x.at + count, start);
        const double fail = p->fail[count];
        word.survives += chance * (1 - fail);
        word.fails += chance * fail;
    }
    store_outcome(p->record, AT_CODEWORD, word);
}

/* Of the parity symbols, from each state: the chance that the word fails after so many wrong data
 * symbols. */
INLINE void store_failures(table out, const short_polynomial *parity, const pack *p) {
    LOOP (int wrong = 1; wrong <= T; wrong++) {
        real fails[2] = {matrix_row_sum(&parity->beyond, 0), matrix_row_sum(&parity->beyond, 1)};
        COUNT_LOOP (count, T + 1, COUNTS) {
            const double fail =
                p->job->hard || wrong + count > T ? wrong + count > T : p->fail[wrong + count];
            EACH (s)
                fails[s] += matrix_row_sum(parity->at + count, s) * fail;
        }
        EACH (s)
            AT(out, 2 * wrong + s) = fails[s];
    }
}

INLINE void find_short_residual(const pack *p) {
    short_polynomial x;
    LOOP (int is_data = 0; is_data < 2; is_data++) {
        send_short(&x, is_data ? p->job->k : p->job->n - p->job->k, p);
        if (!is_data)
            store_failures(p->work, &x, p);
    }
    const real start[2] = {AT(p->record, AT_STATIONARY), AT(p->record, AT_STATIONARY + 1)};
    real sum = ZERO;
    EACH (s) {
        sum += ending_in(s, &x.weighed_beyond, start);
        COUNT_LOOP (wrong, T + 1, COUNTS)
            if (wrong > 0)
                sum += wrong * ending_in(s, x.at + wrong, start) * AT(p->work, 2 * wrong + s);
    }
    AT(p->record, AT_RESIDUAL) = sum / p->job->k;
}

PACK_KERNEL(codeword_small, find_short_codeword(p))
PACK_KERNEL(residual_small, find_short_residual(p))
