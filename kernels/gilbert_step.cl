/* The steps of the walk in gilbert.cl.
 *
 * With N copies, a = m00, b = m11 and g = sqrt(m01 m10), the symmetric matrix of one step has, for
 * j <= i, the entry r(i,j) times the product of g sqrt((N - k) / (k + 1)) over k from j to i - 1.
 * gilbert_rows.cl gives the recurrence of r. So a table costs a few operations an entry, and no
 * loop over n. */

/* The channel over some words. */
typedef struct span {
    matrix move;
    real rise_share, fall_share; /* m01 / g and m10 / g, which no power changes */
    real swap, per_stay, swaps;  /* g, 1 / a, and g^2 / a */
} span;

INLINE span span_of(const matrix *move, real rise_share, real fall_share) {
    const real swap = move->at[0][1] * fall_share, per_stay = 1 / move->at[0][0];
    return (span){*move, rise_share, fall_share, swap, per_stay, swap * swap * per_stay};
}

/* The walk on one of the two matrices. */
typedef struct half_walk {
    span one;
    int is_v, copies, counts;
    bool failing; /* it carries G, and not K */
} half_walk;

/* The words so far, and then as many again, or one more. */
typedef struct join {
    span a, b;
    bool doubles, first, last; /* a hard decoder's first G is 0 */
} join;

/* r(row,0). V's step has the factor det D too. */
INLINE real row_start(const span *s, int row, const half_walk *h) {
    const matrix *m = &s->move;
    const real stay = all_stay_good(m, max(h->copies - row, 0));
    return h->is_v ? stay * (m->at[0][0] * m->at[1][1] - m->at[0][1] * m->at[1][0]) : stay;
}

/* How many counts of U the detours of the elements that `fit` need. Clears those that need too
 * many, and those in which the recurrence would subtract: high rows near n, with a negative
 * correlation. */
INLINE int count_detours(mask *fits, const join *j, const pack *p) {
    const int n = p->job->n;
    const int counts = count_high(fits, n, T, detour_odds(&j->a.move, &j->b.move));
    if (counts + T > n)
        *fits = *fits && n * j->a.move.at[1][1] >= (n - 1) * j->a.swaps &&
                n * j->b.move.at[1][1] >= (n - 1) * j->b.swaps;
    return counts;
}

/* n times the entries [0][0] and [1][1] of the block's matrix, and the symmetric form of its
 * [0][1].
 */
typedef struct cycle_sums {
    real good, bad, across, size;
} cycle_sums;

/* `same` is the entry (i,i), and `next` the entry (i,i+1) times root_at(i). */
INLINE void add_cycle(cycle_sums *sums, int i, real same, real next, const half_walk *h) {
    const double signed_one = h->is_v ? -1 : 1;
    sums->good += same * (signed_one * (h->copies + h->is_v - i));
    sums->bad += same * (signed_one * (i + h->is_v));
    sums->across += next * (signed_one * (i + 1));
    sums->size += fabs(same);
}

INLINE double root_at(int k, const half_walk *h) {
    return sqrt((double)max(h->copies - k, 0) / (k + 1));
}

/* One more column, for the paths with some count of columns that end bad: from those that had as
 * many, and those that had one fewer. */
INLINE matrix add_column(const matrix *same, const matrix *fewer, const matrix *far) {
    matrix out;
    EACH (i) {
        out.at[i][0] = same->at[i][0] * far->at[0][0] + same->at[i][1] * far->at[1][0];
        out.at[i][1] = fewer->at[i][0] * far->at[0][1] + fewer->at[i][1] * far->at[1][1];
    }
    return out;
}
