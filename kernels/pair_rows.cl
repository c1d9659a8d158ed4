/* pair_cycles.cl for larger t, by a team. Equals pair.cl.
 *
 * It takes the rows m a strip at a time. First each member runs the recurrence along one of them,
 * and then each adds up the cycles of one count i, down the strip. */

typedef struct pair_tables {
    split_tables q;           /* t + 1 rows of t + 2, and on a GPU as many again */
    near_table per_count;     /* 1 / i, and 0 for 0 */
    near_table weight;        /* of each count's cycles, at the next row */
    near_table carried;       /* its cycles over the row before; from row t on, all of them */
    near_table corner, strip; /* r(i,i) and r(m,i), the two ways side by side */
    int rows, stride;         /* of the strip */
} pair_tables;

INLINE pair_tables lay_out_pair(const pack *p) {
    const int counts = T + 1, stride = 2 * counts + 1; /* odd, for local memory's banks */
    const int rows = GROUP == 1 ? 4 : min(PAIR_STRIP / stride, (GROUP + 1) / 2);
    const near_table near = NEAR(p), strip = near + 5 * counts, rest = strip + rows * stride;
#if GROUP == 1
    const split_tables q = {rest, 0, p->work};
#else
    const int kept = min((int)(near + PAIR_NEAR - rest), 40 * GROUP); /* a small group takes less */
    const split_tables q = {rest, kept, FAR(p)};
#endif
    return (pair_tables){q,     near, near + counts, near + 2 * counts, near + 3 * counts,
                         strip, rows, stride};
}

/* The `rows` rows m from `first`. */
INLINE void fill_strip(const pair_tables *t, int first, int rows, const round_trip *r,
                       const pack *p) {
    SHARED_LOOP (item, 2 * rows) {
        const int m = first + item / 2, v = item % 2;
        const matrix step = v ? r->way[DOWN] : r->way[UP];
        row_walk w = start_row(all_stay_good(&step, r->copies - m), m, r->copies,
                               v ? r->swaps[DOWN] : r->swaps[UP], step.at[1][1]);
        const near_table row = t->strip + item / 2 * t->stride + v;
        row[0] = w.now;
        LOOP (int i = 1; i <= min(m, T); i++) {
            step_along(&w, t->per_count[i]);
            row[2 * i] = w.now;
        }
        if (m <= T)
            t->corner[2 * m + v] = w.now;
    }
    MEET();
}

INLINE void sum_strip(const pair_tables *t, int first, int rows, const round_trip *r,
                      const pack *p) {
    SHARED_LOOP (i, min(first + rows, T + 1)) {
        const real per_i = t->per_count[i];
        real weight = i < first ? t->weight[i] : ONE, carried = i < first ? t->carried[i] : ZERO;
        LOOP (int m = max(first, i); m < first + rows; m++) {
            const near_table at = t->strip + (m - first) * t->stride + 2 * i;
            const real same[2] = {at[0], at[1]},
                       fewer[2] = {i > 0 ? at[-2] : ZERO, i > 0 ? at[-1] : ZERO};
            real cycles[2];
            cycles_through(cycles, i, per_i, weight, fewer, same, r);
            if (m == i && i > 0) {
                const real corner[2] = {t->corner[2 * i - 2], t->corner[2 * i - 1]};
                carried = cycle_below(i, per_i, corner, fewer, r);
            }
            carried += cycles[0];
            if (m <= T) {
                split_store(&t->q, i * (T + 2) + m, carried);
                split_store(&t->q, m * (T + 2) + i, carried);
                carried = ZERO;
            }
            carried += cycles[1];
            weight *= weight_onward(m, 1.0 / (m + 1), r);
        }
        t->weight[i] = weight;
        t->carried[i] = carried;
    }
    MEET();
}

/* Puts the chance of each count in place of its weight. */
INLINE void find_count_chances(const pair_tables *t, const matrix *far, const round_trip *r,
                               const pack *p) {
    const real swaps = far->at[0][1] * far->at[1][0] / far->at[0][0];
    SHARED_LOOP (i, T + 1) {
        row_walk w =
            start_row(all_stay_good(far, r->copies - i), i, r->copies, swaps, far->at[1][1]);
        LOOP (int j = 1; j <= i; j++)
            step_along(&w, t->per_count[j]);
        t->corner[2 * i] = w.now;
        t->corner[2 * i + 1] = w.before;
    }
    MEET();
    SHARED_LOOP (i, T + 1) {
        const row_walk w = {t->corner[2 * i], t->corner[2 * i + 1]};
        t->weight[i] = count_chance(i, t->per_count[i], &w, t->corner[2 * max(i - 1, 0)], far, r);
    }
}

/* Ends each row of q with its tail. Puts the row's sum in place of its weight. */
INLINE void finish_tails(const pair_tables *t, mask summed, mask possible, const pack *p) {
    SHARED_LOOP (i, T + 1) {
        real low = ZERO;
        LOOP (int j = 0; j <= T; j++)
            low += split_load(&t->q, i * (T + 2) + j);
        const real tail = summed ? t->carried[i] : rest_of(t->weight[i], low, T);
        split_store(&t->q, i * (T + 2) + T + 1, possible ? tail : (real)NAN);
        t->weight[i] = possible ? low + tail : (real)NAN;
    }
    MEET();
}

INLINE void find_pair_by_rows(const pack *p) {
    const round_trip r = round_trip_of(p);
    const matrix far = stochastic_product(r.way + UP, r.way + DOWN);
    const pair_tables t = lay_out_pair(p);
    SHARED_LOOP (i, T + 1)
        t.per_count[i] = (real)(i > 0 ? 1.0 / i : 0);
    MEET();
    mask summed;
    const int counts = count_cycles(&summed, &r, p);
    LOOP (int first = 0; first < counts; first += t.rows) {
        fill_strip(&t, first, min(t.rows, counts - first), &r, p);
        sum_strip(&t, first, min(t.rows, counts - first), &r, p);
    }
    if (ANY(!summed))
        find_count_chances(&t, &far, &r, p);
    finish_tails(&t, summed, stays_enough(&far, &r), p);
    if (FIRST_OF_TEAM) {
        outcome word = {ZERO, gilbert_beyond(&far, p)};
        LOOP (int i = 0; i <= T; i++) {
            word.survives += t.weight[i] * (1 - p->fail[i]);
            word.fails += t.weight[i] * p->fail[i];
        }
        store_outcome(p->record, AT_CODEWORD, word);
    }
    MEET();
    share_finish_pair(&t.q, p);
}

TEAM_KERNEL(pair_rows, PAIR_NEAR, AT_CODEWORD, AT_RESIDUAL - AT_CODEWORD, find_pair_by_rows(p))
