/* The moves of N independent copies of the binary Gilbert channel, a row at a time.
 *
 * For j <= i, i bad copies become j with the chance r(i,j) beta^(i-j), and j become i with
 * r(i,j) alpha^(i-j) binom(N,i) / binom(N,j). With a = 1 - alpha and b = 1 - beta, r(i,0) = a^(N-i)
 * and
 *
 *     (j + 1) a r(i,j+1) = ((N - i - j) alpha beta + (i - j) a b) r(i,j)
 *                          + (N - j + 1) b alpha beta r(i,j-1)
 *
 * No term is negative while i + j <= N, or the correlation is not. */

typedef struct row_walk {
    real now, before;
    real ahead, back, ahead_step, back_step; /* the factors of those two in the next */
} row_walk;

/* `swaps` is alpha beta / a. */
INLINE row_walk start_row(real first, int i, int copies, real swaps, real stay_bad) {
    const real back = swaps * stay_bad;
    return (row_walk){
        first, ZERO, (copies - i) * swaps + i * stay_bad, (copies + 1) * back, swaps + stay_bad,
        back};
}

/* From j to j + 1; `per_next` is 1 / (j + 1). */
INLINE void step_along(row_walk *w, real per_next) {
    const real next = (w->ahead * per_next) * w->now + (w->back * per_next) * w->before;
    w->before = w->now;
    w->now = next;
    w->ahead -= w->ahead_step;
    w->back -= w->back_step;
}
