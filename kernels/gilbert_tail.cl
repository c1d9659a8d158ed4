/* Tails of the binary Gilbert channel in closed form, with no table and no loop over n. */

/* a^copies: the chance that none of so many good copies turns bad. */
INLINE real all_stay_good(const matrix *step, int copies) {
    return outcome_repeated((outcome){step->at[0][0], step->at[0][1]}, copies).survives;
}

/* The chance of at least `least` hits in `trials`, from that of exactly so many and that of fewer.
 * A small one is summed, and its terms then fall from the first. */
INLINE real at_least_hits(int least, int trials, real odds, real exactly, real fewer) {
    const mask large = fewer < 0.875;
    real term = large ? ZERO : exactly, sum = term;
    LOOP (int j = least; ANY(term > 0x1p-50 * sum); j++) {
        term *= odds * ((double)(trials - j) / (j + 1));
        sum += term;
    }
    return large ? 1 - fewer : sum;
}

/* The chance that more than t of a codeword's n symbols are wrong, for 2t < n. Equals the last bin
 * of the core's error_histogram.
 *
 * Of the steps from the first t wrong symbols, some R fall to the good state. The other n - 1 - t
 * steps must then rise at least R times, or once more if the word starts good. Both counts are
 * binomial. Their powers of a and b go in by Horner's rule, since either may be 0. Up to t = 128,
 * so few rises are negligible wherever the chance of none underflows. */
INLINE real gilbert_beyond(const matrix *far, const pack *p) {
    const int trials = p->job->n - 1 - T;
    const real a = far->at[0][0], alpha = far->at[0][1], beta = far->at[1][0], b = far->at[1][1];
    const real good = AT(p->record, AT_STATIONARY), bad = AT(p->record, AT_STATIONARY + 1);
    real rises = all_stay_good(far, trials - T), falls = ONE;
    real few_falls = ZERO, few_rises = ZERO, fails = ZERO;
    LOOP (int y = 0; y <= T; y++) {
        const double per_next = 1.0 / (y + 1);
        const real fewer_falls = few_falls * b;
        few_falls = fewer_falls + falls;
        few_rises = few_rises * a + rises;
        fails = fails * (a * b) + rises * (bad * few_falls + good * fewer_falls);
        rises *= alpha * ((trials - y) * per_next);
        falls *= beta * ((T - y) * per_next);
    }
    const real per_stay = 1 / a;
    return fails + at_least_hits(T + 1, trials, alpha * per_stay, rises * per_stay, few_rises);
}
