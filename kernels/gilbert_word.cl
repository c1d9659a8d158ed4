/* One word of U or V for gilbert_powers.cl, in either of two bases. docs/models.md derives both.
 *
 * By moments, entry (k, l) is the weight of binom(i, k) in what the word makes of binom(i, l),
 * where i counts the bad copies. With no decoder that matrix is triangular. So all that lies below
 * its diagonal is due to failures, and keeps its digits however rare those are; and there are no
 * high counts to add. But its terms cancel where many copies turn bad.
 *
 * By counts, the entries are the probabilities themselves, and nothing is subtracted. */

/* What the columns of the first word share, for each row k. */
typedef struct row_factors {
    real power[COUNTS + 1]; /* c^(k + is_v) / k! */
    real slope[COUNTS];     /* a density's k-th derivative, over itself: a Krawtchouk polynomial */
} row_factors;

INLINE void find_row_factors(row_factors *out, const half_word *h) {
    real power = h->is_v ? h->memory.survives : ONE, slope = ONE, before = ZERO;
    real ahead = h->counts - h->copies * h->move.at[0][1];
    out->power[0] = power;
    COUNT_LOOP (k, h->counts, COUNTS) {
        out->power[k + 1] = power *= h->memory.survives * per_count[k];
        out->slope[k] = slope;
        const real next =
            (ahead * slope - (h->copies - k + 1.0) * k * h->move.at[0][1] * before) * h->per_stay;
        before = slope;
        slope = next;
        ahead += 2 * h->move.at[0][1] - 1;
    }
}

/* Row 0 is 1 minus a binomial tail, and each further row the derivative by alpha of the one before.
 */
INLINE void fill_column(words *out, int l, real tail, real density, const row_factors *rows,
                        const half_word *h) {
    real kept = 1 - tail, steps = (real)l;
    out->at[0][l] = rows->power[0] * kept;
    COUNT_LOOP (k, h->counts, COUNTS) {
        if (k == l)
            out->lost[k] = rows->power[k] * tail;
        const real change = density * rows->slope[k];
        kept = kept * steps - change;
        tail = tail * steps + change;
        steps -= 1;
        out->at[k + 1][l] = rows->power[k + 1] * kept;
    }
}

INLINE void word_by_moments(words *out, const half_word *h) {
    row_factors rows;
    find_row_factors(&rows, h);
    real density[COUNTS], growth[COUNTS]; /* of the tail, from a column to the next */
    real term = h->none_rise, fewer = ZERO;
    COUNT_LOOP (up, COUNTS, COUNTS) {
        const int l = COUNTS - 1 - up;
        if (l >= h->counts)
            continue;
        fewer += growth[l] = term * h->move.at[0][0];
        density[l] = term * (h->move.at[0][1] * (h->copies - l));
        term = density[l] * per_count[h->counts - 1 - l];
    }
    real tail = at_least_hits(h->counts, h->copies, h->move.at[0][1] * h->per_stay, term, fewer);
    COUNT_LOOP (l, h->counts, COUNTS) {
        fill_column(out, l, tail, density[l], &rows, h);
        tail += growth[l];
    }
}

/* The recurrence gives the entries up to the diagonal. The copies are reversible, so the others
 * differ from those only in scale. */
INLINE void word_by_counts(words *out, const half_word *h) {
    const real crossing = h->move.at[0][1] * h->move.at[1][0], stay_bad = h->move.at[1][1];
    const real swaps = crossing * h->per_stay;
    real start = h->is_v ? h->none_rise * h->memory.survives : h->none_rise;
    COUNT_LOOP (up, COUNTS + 1, COUNTS + 1) {
        const int i = COUNTS - up;
        if (i > h->counts)
            continue;
        row_walk w = start_row(start, i, h->copies, swaps, stay_bad);
        real r[COUNTS];
        COUNT_LOOP (j, i, i) {
            r[j] = w.now;
            step_along(&w, per_count[j]);
        }
        real scale = ONE;
        COUNT_LOOP (down, i, i) {
            const int j = i - 1 - down;
            scale *= crossing * ((h->copies - j) * per_count[j]);
            out->at[i][j] = r[j] * scale;
            if (i < h->counts)
                out->at[j][i] = r[j];
        }
        if (i < h->counts)
            out->lost[i] = -(out->at[i][i] = w.now);
        start *= h->move.at[0][0];
    }
}

INLINE void first_word(words *out, const half_word *h) {
    if (h->by_moments)
        word_by_moments(out, h);
    else
        word_by_counts(out, h);
    out->memory = h->memory;
}
