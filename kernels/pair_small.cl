/* pair_cycles.cl for small t, which touches no memory but the record: the terms are used as they
 * are made. Equals pair.cl. */

/* q, and later model 3's chain. */
typedef struct count_chain {
    count_row at[COUNTS];
    real beyond[COUNTS]; /* the second word fails */
} count_chain;

/* Both ways along row m. */
typedef struct both_rows {
    row_walk way[2];
    real fewer[2], same[2];
} both_rows;

/* `start` is r(m,0), and becomes r(m+1,0). */
INLINE both_rows start_rows(real start[2], int m, const round_trip *r) {
    both_rows w;
    EACH (v) {
        w.way[v] = start_row(start[v], m, r->copies, r->swaps[v], r->way[v].at[1][1]);
        start[v] *= r->per_stay[v];
    }
    return w;
}

/* Steps on to i. */
INLINE void next_cycles(real cycles[2], both_rows *w, int i, real weight, const round_trip *r) {
    const double per_i = per_count[max(i - 1, 0)];
    EACH (v) {
        if (i > 0)
            step_along(w->way + v, per_i);
        w->fewer[v] = w->way[v].before;
        w->same[v] = w->way[v].now;
    }
    cycles_through(cycles, i, per_i, weight, w->fewer, w->same, r);
}

INLINE void sum_cycles(count_chain *q, int counts, const round_trip *r, const pack *p) {
    real weight[COUNTS], cycles[2], start[2], corner[2] = {ZERO, ZERO};
    EACH (v)
        start[v] = all_stay_good(r->way + v, r->copies);
    COUNT_LOOP (m, T + 1, COUNTS) {
        const real onward = weight_onward(m, per_count[m], r);
        both_rows w = start_rows(start, m, r);
        weight[m] = ONE;
        COUNT_LOOP (i, m + 1, m + 1) {
            next_cycles(cycles, &w, i, weight[i], r);
            const real below =
                i < m ? q->beyond[i] : cycle_below(m, per_count[max(m - 1, 0)], corner, w.fewer, r);
            q->at[i][m] = q->at[m][i] = below + cycles[0];
            q->beyond[i] = cycles[1];
            weight[i] *= onward;
        }
        EACH (v)
            corner[v] = w.same[v];
    }
    LOOP (int m = T + 1; m < counts; m++) {
        const real onward = weight_onward(m, 1.0 / (m + 1), r);
        both_rows w = start_rows(start, m, r);
        COUNT_LOOP (i, T + 1, COUNTS) {
            next_cycles(cycles, &w, i, weight[i], r);
            q->beyond[i] += cycles[0] + cycles[1];
            weight[i] *= onward;
        }
    }
}

INLINE void subtract_tails(count_chain *q, mask summed, const matrix *far, const round_trip *r,
                           const pack *p) {
    const real per_stay = 1 / far->at[0][0], swaps = far->at[0][1] * far->at[1][0] * per_stay;
    real start = all_stay_good(far, r->copies), corner = ZERO;
    COUNT_LOOP (i, T + 1, COUNTS) {
        row_walk w = start_row(start, i, r->copies, swaps, far->at[1][1]);
        COUNT_LOOP (j, i, i)
            step_along(&w, per_count[j]);
        real low = ZERO;
        COUNT_LOOP (j, T + 1, COUNTS)
            low += q->at[i][j];
        const real whole = count_chance(i, per_count[max(i - 1, 0)], &w, corner, far, r);
        q->beyond[i] = summed ? q->beyond[i] : rest_of(whole, low, T);
        corner = w.now;
        start *= per_stay;
    }
}

/* Equals finish_pair: applies the decoder, and makes q the chain, and `first` its start. */
INLINE void decode_pair(count_chain *q, real *first, outcome *word, const pack *p) {
    outcome pair = {ZERO, ZERO};
    double fail[COUNTS];
    COUNT_LOOP (i, T + 1, COUNTS)
        fail[i] = p->fail[i];
    COUNT_LOOP (i, T + 1, COUNTS) {
        outcome second = {ZERO, q->beyond[i]};
        COUNT_LOOP (j, T + 1, COUNTS) {
            second.fails += q->at[i][j] * fail[j];
            second.survives += q->at[i][j] *= 1 - fail[j];
        }
        pair.survives += (1 - fail[i]) * second.survives;
        pair.fails += (1 - fail[i]) * second.fails;
        const real h = second.survives + second.fails;
        const real inverse = h < NEGLIGIBLE ? ZERO : 1 / h;
        COUNT_LOOP (j, T + 1, COUNTS)
            q->at[i][j] *= inverse;
        q->beyond[i] = h < NEGLIGIBLE ? ONE : second.fails * inverse;
        word->survives += first[i] = h * (1 - fail[i]);
        word->fails += h * fail[i];
    }
    store_outcome(p->record, AT_PAIR, pair);
    store_outcome(p->record, AT_CODEWORD, *word);
}

/* row = row * q. Returns what fails on that step. */
INLINE real step_chain(real *out, const real *row, const count_chain *q, const pack *p) {
    real failed = ZERO;
    WITH_COLUMNS (columns, T + 1) {
        FIXED_LOOP (k, columns)
            failed += row[k] * q->beyond[k];
        row_product(out, row, q->at, columns);
    }
    return failed;
}

INLINE real row_total(const real *row, const pack *p) {
    real sum = ZERO;
    COUNT_LOOP (j, T + 1, COUNTS)
        sum += row[j];
    return sum;
}

/* Equals absorbing_outcome. */
INLINE outcome walk_chain(count_chain *q, real *mass, int steps, const pack *p) {
    real failed = ZERO;
    while (steps > 0) {
        if (steps % 2 || steps <= 2 * T + 6) {
            failed += step_chain(mass, mass, q, p);
            steps--;
            continue;
        }
        count_chain twice ZEROS_IF_NEEDED;
        COUNT_LOOP (i, T + 1, COUNTS)
            twice.beyond[i] = q->beyond[i] + step_chain(twice.at[i], q->at[i], q, p);
        COUNT_LOOP (i, T + 1, COUNTS) {
            const real factor = correction(row_total(twice.at[i], p) + twice.beyond[i]);
            COUNT_LOOP (j, T + 1, COUNTS)
                q->at[i][j] = twice.at[i][j] * factor;
            q->beyond[i] = twice.beyond[i] * factor;
        }
        steps /= 2;
    }
    return (outcome){row_total(mass, p), failed};
}

INLINE void find_small_pair(const pack *p) {
    const round_trip r = round_trip_of(p);
    const matrix far = stochastic_product(r.way + UP, r.way + DOWN);
    mask summed;
    const int counts = count_cycles(&summed, &r, p);
    count_chain q ZEROS_IF_NEEDED;
    sum_cycles(&q, counts, &r, p);
    if (ANY(!summed))
        subtract_tails(&q, summed, &far, &r, p);
    q.beyond[0] = stays_enough(&far, &r) ? q.beyond[0] : (real)NAN;
    outcome word = {ZERO, gilbert_beyond(&far, p)};
    real first[COUNTS] = {ZERO};
    decode_pair(&q, first, &word, p);
    if (!p->job->needs_model3)
        return;
    outcome block = walk_chain(&q, first, p->depth - 1, p);
    block.fails += word.fails;
    store_outcome(p->record, AT_MODEL3, block);
}

PACK_KERNEL(PASTE(pair_, COUNTS), find_small_pair(p))
