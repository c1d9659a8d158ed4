/* pair_gilbert.cl for small t and 2t < n, which touches no memory but the record.
 *
 * For each count m of the untagged copies in the second word, two recurrences give the rises to m
 * and the falls from it, and they are used as they are made. Only q(i,j) with i <= j is summed. */

/* q, and later model 3's chain. */
typedef struct count_chain {
    count_row at[COUNTS];
    real beyond[COUNTS]; /* the second word fails */
} count_chain;

typedef struct round_trip {
    matrix up, down; /* from a word's symbol to the next word's, and on to its own next */
    real per_stay[2], swaps[2];
    real good, bad;
    real ends_bad[2], ends_good[2]; /* the tagged copy's ways, by its state in the second word */
    int copies;
} round_trip;

INLINE round_trip round_trip_of(const pack *p) {
    round_trip r = {load_others(p), load_move(p), .good = AT(p->record, AT_STATIONARY),
                    .bad = AT(p->record, AT_STATIONARY + 1), .copies = p->job->n - 1};
    EACH (v) {
        const matrix *step = v ? &r.down : &r.up;
        r.per_stay[v] = 1 / step->at[0][0];
        r.swaps[v] = step->at[0][1] * step->at[1][0] * r.per_stay[v];
        r.ends_bad[v] = r.up.at[0][v] * r.down.at[v][1];
        r.ends_good[v] = r.up.at[1][v] * r.down.at[v][0];
    }
    return r;
}

/* The walks along row m, for the way up and the way down. Both start from 1. */
typedef struct both_rows {
    row_walk up, down;
} both_rows;

INLINE both_rows start_rows(int m, const round_trip *r) {
    return (both_rows){start_row(ONE, m, r->copies, r->swaps[0], r->up.at[1][1]),
                       start_row(ONE, m, r->copies, r->swaps[1], r->down.at[1][1])};
}

/* Steps on to i, and gives the cycles from i errors over m untagged copies, by the tagged one. */
INLINE void cycles_through(real cycles[2], both_rows *w, int i, real weight, const round_trip *r) {
    if (i == 0) {
        EACH (v)
            cycles[v] =
                weight * (r->good * r->up.at[0][v] * r->down.at[v][0] + r->bad * r->ends_good[v]);
        return;
    }
    step_along(&w->up, i - 1);
    step_along(&w->down, i - 1);
    const real from_fewer = r->good * r->up.at[0][1] * ((r->copies - i + 1) * per_count[i - 1]);
    const real start = weight * (from_fewer * w->up.before + r->bad * w->up.now);
    const real to_fewer = r->down.at[1][0] * w->down.before;
    EACH (v)
        cycles[v] = start * (r->ends_bad[v] * to_fewer + r->ends_good[v] * w->down.now);
}

/* The one cycle of q(m,m) that goes over m - 1 untagged copies. It takes the ends of both rows. */
INLINE real cycle_below(const both_rows *w, const both_rows *below, int m, const round_trip *r) {
    const real rises = r->down.at[0][1] * r->per_stay[1] * ((r->copies - m + 1) * per_count[m - 1]);
    const real falls = r->up.at[1][0] * r->per_stay[0];
    return (r->good * below->up.now + r->bad * falls * w->up.before) *
           (r->ends_bad[1] * below->down.now + r->ends_good[1] * rises * w->down.before);
}

/* `counts` is from count_high. weight[i] has the scale of both ways between i and m. */
INLINE void sum_cycles(count_chain *q, int counts, const round_trip *r, const pack *p) {
    const real odds = r->up.at[0][1] * r->down.at[1][0] * r->per_stay[0] * r->per_stay[1];
    const outcome stays = outcome_both((outcome){r->up.at[0][0], r->up.at[0][1]},
                                       (outcome){r->down.at[0][0], r->down.at[0][1]});
    real weight[COUNTS], cycles[2], all_stay = outcome_repeated(stays, r->copies).survives;
    real below_stay = ZERO;
    both_rows below = start_rows(0, r);
    COUNT_LOOP (m, T + 1, COUNTS) {
        const real onward = odds * ((r->copies - m) * per_count[m]);
        both_rows w = start_rows(m, r);
        weight[m] = all_stay;
        COUNT_LOOP (i, m + 1, m + 1) {
            cycles_through(cycles, &w, i, weight[i], r);
            const real carried = i < m   ? q->beyond[i]
                                 : m > 0 ? below_stay * cycle_below(&w, &below, m, r)
                                         : ZERO;
            q->at[i][m] = q->at[m][i] = carried + cycles[0];
            q->beyond[i] = cycles[1];
            weight[i] *= onward;
        }
        below = w;
        below_stay = all_stay;
        all_stay *= r->per_stay[0] * r->per_stay[1];
    }
    LOOP (int m = T + 1; m < counts; m++) {
        const real onward = odds * ((double)(r->copies - m) / (m + 1));
        both_rows w = start_rows(m, r);
        COUNT_LOOP (i, T + 1, COUNTS) {
            cycles_through(cycles, &w, i, weight[i], r);
            q->beyond[i] += cycles[0] + cycles[1];
            weight[i] *= onward;
        }
    }
}

/* Where the tails are not `summed` they are large: a row's sum is the chance of i errors in one
 * word, which is the same cycles on the step `far` alone. */
INLINE void subtract_tails(count_chain *q, mask summed, const matrix *far, const round_trip *r,
                           const pack *p) {
    const real a = far->at[0][0], alpha = far->at[0][1], beta = far->at[1][0], per_stay = 1 / a;
    real all_stay = outcome_repeated((outcome){a, alpha}, r->copies).survives;
    real below = r->good * a * all_stay;
    COUNT_LOOP (i, T + 1, COUNTS) {
        row_walk w = start_row(all_stay, i, r->copies, alpha * beta * per_stay, far->at[1][1]);
        COUNT_LOOP (j, i, i)
            step_along(&w, j);
        const real crossing = r->good * ((r->copies - i + 1) * per_count[max(i - 1, 0)]) + r->bad;
        const real whole = below + beta * (r->bad * w.now + alpha * crossing * w.before);
        real rest = whole;
        COUNT_LOOP (j, T + 1, COUNTS)
            rest -= q->at[i][j];
        const real subtracted = whole < NEGLIGIBLE                     ? ZERO
                                : rest >= subtraction_floor(T) * whole ? rest
                                                                       : (real)NAN;
        q->beyond[i] = summed ? q->beyond[i] : subtracted;
        below = r->good * alpha * w.now;
        all_stay *= per_stay;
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
    const int n = p->job->n;
    const round_trip r = round_trip_of(p);
    const matrix far = stochastic_product(&r.up, &r.down);
    /* Where the terms of the tail still grow past t it is large, and found by subtraction. */
    const real odds = detour_odds(&r.up, &r.down);
    mask summed = !(odds * (n - T - 1) >= T + 2);
    const int counts = count_high(&summed, r.copies, T, odds);
    /* With a negative correlation, the recurrence subtracts in rows near n. */
    if (counts + T > n)
        summed = summed && n * r.up.at[1][1] >= r.copies * r.swaps[0] &&
                 n * r.down.at[1][1] >= r.copies * r.swaps[1];
    count_chain q ZEROS_IF_NEEDED;
    sum_cycles(&q, counts, &r, p);
    if (ANY(!summed))
        subtract_tails(&q, summed, &far, &r, p);
    const mask possible =
        r.up.at[0][0] >= LEAST_STAY && r.down.at[0][0] >= LEAST_STAY && far.at[0][0] >= LEAST_STAY;
    q.beyond[0] = possible ? q.beyond[0] : (real)NAN;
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
