/* Independent copies of a two-state channel. Equals the core's copy_moves and high_cut.
 *
 * The core adds one copy at a time. Here the many copies that start good are one binomial
 * distribution in closed form, so nothing loops over n. */

/* out[j] for j below `size`: the chance of j hits in `trials`. Misses come last and from the
 * highest j down, so that neither factor underflows before the product does. */
OUTLINE void binomial(table out, int size, int trials, real miss, real hit) {
    const int last = min(size - 1, trials);
    real ways = ONE;
    LOOP (int j = 0; j <= last; j++) {
        AT(out, j) = ways;
        ways *= hit * ((double)(trials - j) / (j + 1));
        ways = ways > 1e300 ? (real)1e300 : ways; /* the other factor is then 0 */
    }
    real misses = outcome_repeated((outcome){miss, hit}, trials - last).survives;
    LOOP (int j = last; j >= 0; j--) {
        AT(out, j) *= misses;
        misses *= miss;
    }
    clear(FROM(out, last + 1), size - 1 - last);
}

/* The chance of `size` hits or more, given the others. A small one is summed: the median is then
 * below `size`, so the terms fall fast. */
OUTLINE real binomial_tail(table low, int size, int trials, real miss, real hit) {
    if (trials < size)
        return ZERO;
    const real rest = 1 - sum_of(low, size);
    const mask large = rest > 0.25;
    const real odds = large ? ZERO : hit / miss;
    real term = AT(low, size - 1);
    real tail = ZERO;
    LOOP (int j = size; j <= trials && ANY(term > 0x1p-56 * tail); j++) {
        term *= odds * ((double)(trials - j + 1) / j);
        tail += term;
    }
    return large ? rest : tail;
}

/* One more trial. `to` may be `from`. */
INLINE void add_trial(table to, table from, int size, real miss, real hit) {
    real here = AT(from, size - 1);
    LOOP (int j = size - 1; j > 0; j--) {
        const real below = AT(from, j - 1);
        AT(to, j) = here * miss + below * hit;
        here = below;
    }
    AT(to, 0) = here * miss;
}

/* The same where entry `size` holds all higher counts. */
INLINE void add_trial_with_tail(table to, table from, int size, real miss, real hit) {
    AT(to, size) = AT(from, size) + AT(from, size - 1) * hit;
    add_trial(to, from, size, miss, hit);
}

/* Row i is the convolution of the i bad copies' binomial with the good ones'. As a product with a
 * Toeplitz matrix it has few loops and long ones, which matters more here than the zeros that it
 * multiplies. `spare` has room for three rows. */
OUTLINE void copy_moves(view out, int rows, int columns, int copies, const matrix *move,
                        table spare) {
    const real stay_good = move->at[0][0];
    const real turn_bad = move->at[0][1];
    const real turn_good = move->at[1][0];
    const real stay_bad = move->at[1][1];
    const int stays = min(rows, columns);
    const table bad = take(&spare, stays);
    const table good = FROM(spare, stays); /* after as many zeros */
    binomial(&ENTRY(out, rows - 1, 0), columns, copies - (rows - 1), stay_good, turn_bad);
    LOOP (int i = rows - 1; i > 0; i--)
        add_trial(&ENTRY(out, i - 1, 0), &ENTRY(out, i, 0), columns, stay_good, turn_bad);
    clear(bad, 2 * stays);
    AT(bad, 0) = ONE;
    LOOP (int i = 1; i < rows; i++) {
        const table row = &ENTRY(out, i, 0);
        add_trial(bad, bad, min(i + 1, stays), turn_good, stay_bad);
        copy(good, row, columns);
        multiply_row(row, bad, (view){good, -1}, min(i + 1, stays), columns);
    }
}

/* beyond[i]: the chance that i bad copies become `counts` or more. */
INLINE void copies_beyond(table beyond, int counts, int copies, const matrix *move, table spare) {
    const table bad = take(&spare, counts);
    const view good = {spare, counts + 1};
    const table last = &ENTRY(good, counts - 1, 0);
    binomial(last, counts, copies - (counts - 1), move->at[0][0], move->at[0][1]);
    AT(last, counts) =
        binomial_tail(last, counts, copies - (counts - 1), move->at[0][0], move->at[0][1]);
    LOOP (int i = counts - 1; i > 0; i--)
        add_trial_with_tail(&ENTRY(good, i - 1, 0), &ENTRY(good, i, 0), counts, move->at[0][0],
                            move->at[0][1]);
    clear(bad, counts);
    AT(bad, 0) = ONE;
    LOOP (int i = 0; i < counts; i++) {
        real above = ZERO;
        AT(beyond, i) = ZERO;
        LOOP (int stay = 0; stay <= i; stay++) {
            above += ENTRY(good, i, counts - stay);
            AT(beyond, i) += AT(bad, stay) * above;
        }
        add_trial(bad, bad, counts, move->at[1][0], move->at[1][1]);
    }
}

INLINE real detour_odds(const matrix *up, const matrix *down) {
    return up->at[0][1] * down->at[1][0] / (up->at[0][0] * down->at[0][0]);
}

/* How many counts the `wanted` elements need. Clears the elements for which there is no room. */
OUTLINE int count_high(mask *wanted, int copies, int low, real theta) {
    const int room = min(HIGH_COUNTS(low), copies + 1);
    mask open = *wanted;
    real weight = ONE;
    int counts = min(low + 1, room);
    LOOP (; counts < room && ANY(open); counts++) {
        const double rise = counts + 1 - low;
        const real ratio = theta * ((double)(copies - counts) * (counts + 1) / (rise * rise));
        weight *= ratio;
        open = open && !(ratio <= 0.5 && weight <= HIGH_CUT_ERROR / 2);
    }
    if (counts <= copies)
        *wanted = *wanted && !open;
    return counts;
}

/* Rises from the low counts with one step, and falls back to them with another. */
typedef struct detours {
    view rises, falls;
    int counts;
} detours;

/* The copies are reversible, so a fall from j to i is the rise from i to j times the ratio of their
 * stationary weights. Returns false if some rise has underflowed, and so says nothing. */
INLINE bool reverse_rises(view falls, view rises, int lows, int counts, int copies,
                          const matrix *move, table ratio) {
    const real odds = move->at[1][0] / move->at[0][1];
    mask lost = !(odds > 0 && odds < INFINITY);
    real product = ONE;
    LOOP (int i = lows - 1; i >= 0; i--) {
        AT(ratio, i) = product;
        product *= odds * ((double)i / (copies - i + 1));
        copy(&ENTRY(falls, i, 0), &ENTRY(rises, i, 0), lows);
    }
    product = ONE;
    LOOP (int j = lows; j < counts; j++) {
        product *= odds * ((double)j / (copies - j + 1));
        real least = ONE;
        LOOP (int i = 0; i < lows; i++) {
            const real rise = ENTRY(rises, i, j);
            least = rise < least ? rise : least;
            ENTRY(falls, j, i) = rise * (product * AT(ratio, i));
        }
        lost = lost || !(least > SMALLEST_RESULT);
    }
    return counts == lows || !ANY(lost);
}

/* Uses DETOUR_WORK(low). `up` and `down` may be the same matrix, which saves half. */
OUTLINE detours find_detours(mask *wanted, int copies, int low, const matrix *up,
                             const matrix *down, table spare) {
    const int lows = min(low, copies) + 1;
    const int counts = count_high(wanted, copies, low, detour_odds(up, down));
    const detours d = {
        {take(&spare, lows * counts), counts}, {take(&spare, lows * counts), lows}, counts};
    copy_moves(d.rises, lows, counts, copies, down, spare);
    if (!reverse_rises(d.falls, d.rises, lows, counts, copies, down, spare))
        copy_moves(d.falls, counts, lows, copies, down, spare);
    if (up != down)
        copy_moves(d.rises, lows, counts, copies, up, spare);
    return d;
}

INLINE double subtraction_floor(int low) {
    return SUBTRACTION_FLOOR * (low + SUBTRACTION_OFFSET);
}

/* `whole` less its `part`, or NaN where that would lose digits. */
INLINE real rest_of(real whole, real part, int low) {
    const real rest = whole - part;
    return whole < NEGLIGIBLE ? ZERO : rest >= subtraction_floor(low) * whole ? rest : (real)NAN;
}
