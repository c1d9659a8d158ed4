/* The tables of gilbert.cl, which lie in the scratch, with a team for each pack. It keeps two
 * results, and T for each side of a join, whose rows go on into the detours' high counts. */

typedef struct walk {
    table paths, next, moves[2];
} walk;

/* Short tables that all rows of a step use. */
typedef struct span_tables {
    near_table link;     /* g sqrt((N - k) / (k + 1)), for each row */
    near_table scale;    /* the product of the links from each column to the first high row */
    near_table per_next; /* 1 / (j + 1) */
    near_table back;     /* the factor of r(i,j-1) in r(i,j+1) */
} span_tables;

INLINE real unless_negligible(real x) {
    return fabs(x) < NEGLIGIBLE ? ZERO : x;
}

/* r(row,j) for j up to `last`, times scale[j] if there is one. */
INLINE void recur(table out, real first, int row, int last, const span *s, const span_tables *t,
                  const bool scaled, const half_walk *h) {
    real crossings = (real)(h->copies - row), stays = (real)row;
    real before = ZERO, now = first;
    LOOP (long j = 0; j <= last; j++, crossings -= 1, stays -= 1) {
        out[j] = scaled ? unless_negligible(now * t->scale[j]) : now;
        const real factor = (crossings * s->swaps + stays * s->move.at[1][1]) * t->per_next[j];
        const real next = fma(factor, now, t->back[j] * before);
        before = now;
        now = next;
    }
}

INLINE void fill_low_rows(table out, const span *s, const span_tables *t, const half_walk *h) {
    const int counts = h->counts;
    real start = row_start(s, counts - 1, h);
    int reached = counts - 1;
    SHARED_LOOP (up, counts) {
        const int i = counts - 1 - up;
        LOOP (; reached > i; reached--)
            start *= s->move.at[0][0];
        recur(out + i * counts, start, i, i, s, t, false, h);
        real scale = ONE;
        LOOP (int j = i - 1; j >= 0; j--) {
            scale *= t->link[j];
            out[i * counts + j] = out[j * counts + i] =
                unless_negligible(out[i * counts + j] * scale);
        }
    }
}

INLINE void fill_high_rows(table out, int end, const span *s, const span_tables *t,
                           const half_walk *h) {
    const int counts = h->counts;
    real start = row_start(s, counts, h);
    int reached = counts;
    SHARED_LOOP (above, end - counts) {
        LOOP (; reached < counts + above; reached++)
            start *= t->link[reached] * s->per_stay;
        recur(out + reached * counts, start, reached, counts - 1, s, t, true, h);
    }
}

/* The rows of T up to `end`; without `low`, only the high ones. */
TEAM_OUTLINE void fill_moves(table out, bool low, int end, const span *s, const half_walk *h,
                             const pack *p) {
    const int counts = h->counts;
    const span_tables t = {NEAR(p) + 3 * counts, NEAR(p), NEAR(p) + counts, NEAR(p) + 2 * counts};
    SHARED_LOOP (k, max(end, counts))
        t.link[k] = s->swap * root_at(k, h);
    MEET();
    real scale = ONE;
    int reached = counts;
    SHARED_LOOP (up, counts) {
        LOOP (; reached > counts - 1 - up; reached--)
            scale *= t.link[reached - 1];
        t.scale[reached] = scale;
        t.per_next[up] = (real)(1.0 / (up + 1));
        t.back[up] = s->swaps * s->move.at[1][1] * (h->copies - up + 1) * t.per_next[up];
    }
    MEET();
    if (low)
        fill_low_rows(out, s, &t, h);
    fill_high_rows(out, end, s, &t, h);
    MEET();
}

INLINE void walk_start(walk *w, const half_walk *h, const pack *p) {
    const int square = h->counts * h->counts;
    const table moves = p->work + 2 * square;
    *w = (walk){p->work, p->work + square, {moves, moves + HIGH_COUNTS(T) * h->counts}};
    if (!h->failing)
        fill_moves(w->paths, true, 0, &h->one, h, p);
}

/* G_(a+b) = G_a T_b + (T_a - G_a) G_b + the detours up to the count `end`, or K^a K^b. */
INLINE void walk_join(walk *w, const join *with, int end, const half_walk *h, const pack *p) {
    const bool low = !h->failing || !with->first;
    const bool squares = !h->failing && with->doubles;
    LOOP (int side = h->failing && !with->doubles; side >= 0 && !squares; side--)
        fill_moves(w->moves[side], low && side == 0, end, side ? &with->a : &with->b, h, p);
    const join_terms terms = {w->paths,
                              squares ? w->paths : w->moves[0],
                              w->moves[!with->doubles],
                              w->moves[1],
                              h->counts,
                              end,
                              low,
                              low && h->failing && with->doubles,
                              with->last};
    multiply_join(w->next, &terms, p);
    const table old = w->paths;
    w->paths = w->next;
    w->next = old;
}

INLINE void walk_add_cycles(cycle_sums *sums, const walk *w, const half_walk *h, const pack *p) {
    const int counts = p->depth > 1 || !h->failing ? h->counts : 0;
    const near_table near = NEAR(p);
    SHARED_LOOP (i, counts) {
        near[2 * i] = w->paths[i * counts + i];
        near[2 * i + 1] = i + 1 < counts ? w->paths[i * counts + i + 1] * root_at(i, h) : ZERO;
    }
    MEET();
    LOOP (int i = 0; i < counts; i++)
        add_cycle(sums, i, near[2 * i], near[2 * i + 1], h);
    MEET();
}

INLINE matrix load_near(near_table x, int k) {
    return (matrix){{{x[4 * k], x[4 * k + 1]}, {x[4 * k + 2], x[4 * k + 3]}}};
}

INLINE void store_near(near_table x, int k, matrix m) {
    EACH (i)
        EACH (j)
            x[4 * k + 2 * i + j] = m.at[i][j];
}

/* Of x squared, where x[k] has the paths on which k columns end bad, and is 0 past `degree`. */
INLINE matrix square_at(near_table x, int k, int degree) {
    both_orders pairs = {{{{0}}}};
    LOOP (int a = max(k - degree, 0); 2 * a < k; a++) {
        const matrix left = load_near(x, a), right = load_near(x, k - a);
        add_both_orders(&pairs, &left, &right);
    }
    const matrix middle = load_near(x, k / 2);
    matrix sum = total_of(&pairs);
    if (k % 2 == 0)
        add_matrix_product(&sum, &middle, &middle);
    return sum;
}

/* The same for the last count, which has all higher ones too. */
INLINE matrix square_at_top(near_table x, int top, int degree) {
    matrix sum = {{{0}}}, tail = {{{0}}};
    LOOP (int a = top - degree; a <= degree; a++) {
        const matrix left = load_near(x, a), right = load_near(x, top - a);
        tail = matrix_sum(&tail, &right);
        add_matrix_product(&sum, &left, &tail);
    }
    return sum;
}

/* Equals the core's add_high_ends. */
INLINE matrix find_high_ends(const matrix *far, const pack *p) {
    const int top = T + 1;
    const matrix none = {{{0}}}, identity = matrix_identity();
    const near_table x = NEAR(p), square = x + 4 * (top + 1);
    SHARED_LOOP (k, top + 1)
        store_near(x, k, k == 0 ? identity : none);
    MEET();
    LOOP (int bit = 31 - clz(p->job->n); bit >= 0; bit--) {
        const int degree = min(p->job->n >> bit >> 1, top);
        SHARED_LOOP (k, top + 1)
            store_near(square, k, k < top ? square_at(x, k, degree) : square_at_top(x, k, degree));
        MEET();
        SHARED_LOOP (k, top + 1) {
            const matrix same = load_near(square, k);
            matrix fewer = k > 0 ? load_near(square, k - 1) : none;
            fewer = k == top ? matrix_sum(&fewer, &same) : fewer;
            store_near(x, k, p->job->n >> bit & 1 ? add_column(&same, &fewer, far) : same);
        }
        MEET();
    }
    const matrix high = load_near(x, top);
    MEET();
    return high;
}
