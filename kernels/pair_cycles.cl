/* The terms of q(i,j) on the binary Gilbert channel, for 2t < n. They are those of pair_gilbert.cl,
 * but the recurrence of gilbert_rows.cl gives each in a few operations.
 *
 * A cycle goes from i errors in the first word, over m bad untagged copies in the second, and back.
 * The tagged copy makes that m or m + 1 errors. Only q(i,j) with i <= j is summed. */

enum { UP, DOWN }; /* from a word's symbol to the next word's, and on to its own next */

typedef struct round_trip {
    matrix way[2];
    real per_stay[2], swaps[2];     /* 1 / a, and alpha beta / a */
    real good, bad;                 /* the stationary distribution */
    real ends_bad[2], ends_good[2]; /* the tagged copy's paths, by its state in the second word */
    int copies;
} round_trip;

INLINE round_trip round_trip_of(const pack *p) {
    round_trip r = {{load_others(p), load_move(p)},
                    .good = AT(p->record, AT_STATIONARY),
                    .bad = AT(p->record, AT_STATIONARY + 1),
                    .copies = p->job->n - 1};
    EACH (v) {
        r.per_stay[v] = 1 / r.way[v].at[0][0];
        r.swaps[v] = r.way[v].at[0][1] * r.way[v].at[1][0] * r.per_stay[v];
        r.ends_bad[v] = r.way[UP].at[0][v] * r.way[DOWN].at[v][1];
        r.ends_good[v] = r.way[UP].at[1][v] * r.way[DOWN].at[v][0];
    }
    return r;
}

/* The counts m that the tails need. Those of the elements that are not `summed` are found by
 * subtraction: where the terms still grow past t, or the recurrence would subtract. */
INLINE int count_cycles(mask *summed, const round_trip *r, const pack *p) {
    const int n = p->job->n;
    const real odds = detour_odds(r->way + UP, r->way + DOWN);
    *summed = !(odds * (n - T - 1) >= T + 2);
    const int counts = count_high(summed, r->copies, T, odds);
    EACH (v)
        if (counts + T > n)
            *summed = *summed && n * r->way[v].at[1][1] >= r->copies * r->swaps[v];
    return max(counts, T + 1);
}

/* A cycle's weight is 1 where m = i, and takes this factor from m to m + 1. */
INLINE real weight_onward(int m, double per_next, const round_trip *r) {
    return r->way[UP].at[0][1] * r->way[DOWN].at[1][0] * ((r->copies - m) * per_next);
}

/* The cycles from i over m, by the tagged copy's state. `fewer` and `same` are r(m,i-1) and r(m,i)
 * of both ways, and `per_i` is 1 / i. */
INLINE void cycles_through(real cycles[2], int i, real per_i, real weight, const real fewer[2],
                           const real same[2], const round_trip *r) {
    const matrix *up = r->way + UP, *down = r->way + DOWN;
    if (i == 0) {
        EACH (v)
            cycles[v] = weight * same[UP] * same[DOWN] *
                        (r->good * up->at[0][v] * down->at[v][0] + r->bad * r->ends_good[v]);
        return;
    }
    const real from_fewer = r->good * up->at[0][1] * ((r->copies - i + 1) * per_i);
    const real start = weight * (from_fewer * fewer[UP] + r->bad * same[UP]);
    const real to_fewer = down->at[1][0] * fewer[DOWN];
    EACH (v)
        cycles[v] = start * (r->ends_bad[v] * to_fewer + r->ends_good[v] * same[DOWN]);
}

/* The one cycle of q(i,i) that goes over i - 1, from r(i-1,i-1) and r(i,i-1). */
INLINE real cycle_below(int i, real per_i, const real corner[2], const real fewer[2],
                        const round_trip *r) {
    const real rises = r->way[DOWN].at[0][1] * ((r->copies - i + 1) * per_i);
    return (r->good * corner[UP] + r->bad * r->way[UP].at[1][0] * fewer[UP]) *
           (r->ends_bad[1] * corner[DOWN] + r->ends_good[1] * rises * fewer[DOWN]);
}

/* The chance of i errors in one word: the same cycles on the step `far` alone. `row` has reached
 * r(i,i), and `corner` is r(i-1,i-1). */
INLINE real count_chance(int i, real per_i, const row_walk *row, real corner, const matrix *far,
                         const round_trip *r) {
    const real alpha = far->at[0][1], beta = far->at[1][0];
    const real from_good = i == 0 ? far->at[0][0] * row->now : alpha * corner;
    const real crossing = alpha * (r->good * ((r->copies - i + 1) * per_i) + r->bad);
    return r->good * from_good + beta * (r->bad * row->now + crossing * row->before);
}

INLINE mask stays_enough(const matrix *far, const round_trip *r) {
    return r->way[UP].at[0][0] >= LEAST_STAY && r->way[DOWN].at[0][0] >= LEAST_STAY &&
           far->at[0][0] >= LEAST_STAY;
}
