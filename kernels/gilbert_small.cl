/* The exact model on the binary Gilbert channel, for a hard decoder with small t and 2t <= n.
 * Equals the core's exact_block. Its matrices lie in private memory.
 *
 * Rare failures are found by moments, and frequent ones as 1 minus the survival, by counts. A point
 * that keeps its digits in neither form is left to the core. */

/* The moments serve until MOST_RISES (t + 1) copies turn bad over the whole block. Their error is
 * then taken to be within MOMENT_ROUNDING times the size of the last terms. That bound is not
 * proved. Hill climbing against 50 digits found errors of up to 0.4 of it, at t = 12. */
#define MOST_RISES 0.5
#define MOMENT_ROUNDING 0x1p-42

/* n times the block's matrix, in either basis: its entries [0][1] over alpha, [1][0] times alpha,
 * and [1][1], and what [0][0] has lost. */
typedef struct cycle_sums {
    real rises, falls, stays, lost;
    real falls_size, lost_size; /* of the terms, whose signs differ */
} cycle_sums;

INLINE void add_cycles(cycle_sums *sums, const words *m, const half_word *h) {
    const double sign = h->is_v ? -1 : 1;
    real copies = (real)(sign * h->copies), count = ZERO; /* N - i and i, with that sign */
    COUNT_LOOP (i, h->counts, COUNTS) {
        if (i > 0)
            sums->rises += m->at[i - 1][i] * (copies + sign);
        sums->falls += m->at[i + 1][i] * (count + sign);
        sums->stays += m->at[i][i] * (count - h->is_v);
        sums->lost += m->lost[i] * (copies - h->is_v);
        sums->falls_size += fabs(m->at[i + 1][i]);
        sums->lost_size += fabs(m->lost[i]);
        copies -= sign;
        count += sign;
    }
}

#if GROUP > 1
/* Registers hold two matrices at best. So the first word waits in the scratch, if it is needed
 * again. */
INLINE void move_word(words *w, const bool stores, const half_word *h, const pack *p) {
    COUNT_LOOP (j, h->counts, COUNTS) {
        const table column = FROM(p->work, j * (COUNTS + 2));
        COUNT_LOOP (i, h->counts + 1, COUNTS + 1) {
            if (stores)
                AT(column, i + 1) = w->at[i][j];
            else
                w->at[i][j] = AT(column, i + 1);
        }
        if (stores)
            AT(column, 0) = w->lost[j];
        else
            w->lost[j] = AT(column, 0);
    }
}

INLINE void walk_half(cycle_sums *sums, const half_word *h, const pack *p) {
    words so_far = {{{0}}};
    first_word(&so_far, h);
    if (popcount(p->depth) > 1)
        move_word(&so_far, true, h, p);
    EACH_JOIN (bit, adds_one, p->depth) {
        words next = so_far;
        if (adds_one) {
            move_word(&next, false, h, p);
            next.memory = h->memory;
        }
        join_words(&so_far, &so_far, &next, IS_LAST_JOIN(bit, adds_one, p->depth), COUNTS, h);
    }
    add_cycles(sums, &so_far, h);
}
#else
/* The matrices take turns in memory. */
INLINE void walk_half(cycle_sums *sums, const half_word *h, const pack *p) {
    const int depth = p->depth;
    words slot[3];
    const words *so_far = slot;
    first_word(slot, h);
    EACH_JOIN (bit, adds_one, depth) {
        words *next = so_far == slot + 1 ? slot + 2 : slot + 1;
        WITH_COLUMNS (columns, h->counts)
            join_words(next, so_far, adds_one ? slot : so_far, IS_LAST_JOIN(bit, adds_one, depth),
                       columns, h);
        so_far = next;
    }
    add_cycles(sums, so_far, h);
}
#endif

/* By moments the sums are L^-1 S L, with L = [1 0; 1 1], and this undoes that. */
INLINE block block_of_sums(const cycle_sums *sums, real falls, real rise, bool by_moments,
                           double each) {
    const real lost = sums->lost * each, stays = sums->stays * each;
    const real rises = sums->rises * rise * each;
    if (!by_moments)
        return (block){{{{-lost, rises}, {falls, stays}}}, {1 + lost - rises, 1 - falls - stays}};
    const real survives = 1 - lost - rises;
    return (block){{{{survives, rises}, {survives + falls - stays, rises + stays}}},
                   {lost, lost - falls}};
}

/* An entry below the diagonal may underflow, and then be multiplied by one above it that has grown
 * with a power of the depth. */
INLINE double underflow_error(const pack *p) {
    return ldexp(0x1p-1000, (T + 1) * (32 - clz(p->depth)) - 60);
}

/* Walks U and then V. `v` has what they share; its `none_rise` is V's, with one copy fewer than
 * U's. */
INLINE block walk_block(half_word v, const pack *p) {
    cycle_sums sums = {ZERO, ZERO, ZERO, ZERO, ZERO, ZERO};
    LOOP (int is_v = 0; is_v <= min(T, 1); is_v++) {
        half_word h = v;
        h.none_rise = is_v ? v.none_rise : v.none_rise * v.move.at[0][0];
        h.is_v = is_v;
        h.copies = p->job->n - 2 * is_v;
        h.counts = T + 1 - is_v;
        walk_half(&sums, &h, p);
    }
    const double each = 1.0 / p->job->n;
    const real rise = v.move.at[0][1], per_rise = rise > NEGLIGIBLE ? each / rise : ZERO;
    block b = block_of_sums(&sums, sums.falls * per_rise, rise, v.by_moments, each);
    const double rounding = v.by_moments ? MOMENT_ROUNDING : entry_rounding(p) * p->depth;
    const real good = rounding * sums.lost_size + (v.by_moments ? underflow_error(p) : 0x1p-52);
    const real bad = good + rounding * sums.falls_size * per_rise;
    b.holds = is_accurate(&b, good, bad, at_start(good, bad, p), p);
    return b;
}

INLINE void find_gilbert_block(const pack *p) {
    const matrix move = load_move(p), others = load_others(p);
    const real stay = move.at[0][0], rise = move.at[0][1];
    half_word h = {move,
                   1 / stay,
                   all_stay_good(&move, p->job->n - 2 - T),
                   {move.at[1][1] - rise, rise + move.at[1][0]}};
    /* With no rise to divide by, the bad state's row is wrong, and must have no weight. */
    const mask possible =
        stay >= LEAST_STAY && (rise > NEGLIGIBLE || at_start(ZERO, ONE, p) < NEGLIGIBLE);
    const real block_rise = matrix_product(&others, &move).at[0][1];
    const mask rare = fmax(rise, block_rise) * p->job->n <= MOST_RISES * (T + 1);
    block best = {.fails = {(real)NAN, (real)NAN}};
    LOOP (int by_moments = ANY(rare); by_moments >= 0 && ANY(possible && !best.holds);
          by_moments--) {
        h.by_moments = by_moments;
        block found = walk_block(h, p);
        found.holds = found.holds && possible && (by_moments ? rare : !best.holds);
        keep_if_accurate(&best, &found);
    }
    store_block(&best, p);
}

PACK_KERNEL(PASTE(gilbert_, COUNTS), find_gilbert_block(p))
