/* Two neighbouring codewords on the binary Gilbert channel, with no loop over n, for any t.
 * Equals pair.cl. Where 2t < n, the kernels of pair_cycles.cl are quicker.
 *
 * This is the exact model's walk across codewords, with two steps in place of `depth`: from a
 * codeword with i errors over the gap to the next column's first codeword, which has m + v (v is
 * the tagged copy), and one step back to i. The channel is reversible, so q(i,j) = q(j,i). */

/* Row i of q, with the part of its tail that the detours cover. */
INLINE void gilbert_pair_row(table row, int i, const detours *d, const matrix *up,
                             const matrix *down, const pack *p) {
    const int n = p->job->n;
    const real good = AT(p->record, AT_STATIONARY);
    const real bad = AT(p->record, AT_STATIONARY + 1);
    /* The four sums over cycles factor into how a cycle starts and how it ends. At i = 0 and i = n
     * one of the two counts does not exist, and its place goes to the cycle that never moves. */
    const int fewer = max(i - 1, 0);
    const int same = min(i, n - 1);
    real ends_bad[2];
    real ends_good[2];
    real weight[2] = {good, bad};
    EACH (v) {
        ends_bad[v] = up->at[0][v] * down->at[v][1];
        ends_good[v] = up->at[1][v] * down->at[v][0];
        if (i == 0) {
            ends_bad[v] = good * up->at[0][v] * down->at[v][0];
            ends_good[v] *= bad;
        } else if (i == n) {
            ends_bad[v] *= good;
            ends_good[v] = bad * up->at[1][v] * down->at[v][1];
        }
    }
    if (i == 0 || i == n)
        weight[0] = weight[1] = (real)0.5;
    real carried = ZERO;
    clear(row, T + 2);
    LOOP (int m = 0; m < d->counts; m++) {
        const real start =
            weight[0] * ENTRY(d->rises, fewer, m) + weight[1] * ENTRY(d->rises, same, m);
        real end[2];
        EACH (v) {
            end[v] =
                ends_bad[v] * ENTRY(d->falls, m, fewer) + ends_good[v] * ENTRY(d->falls, m, same);
        }
        carried += start * end[0];
        if (m <= T) {
            AT(row, m) = carried;
            carried = ZERO;
        }
        carried += start * end[1];
    }
    AT(row, min(d->counts, T + 1)) = carried;
}

INLINE void find_gilbert_pair(const pack *p) {
    const polynomial h = find_codeword(p);
    if (p->depth == 1)
        return;
    const int n = p->job->n;
    const matrix up = load_others(p);
    const matrix down = load_move(p);
    table spare = FROM(p->work, POLYNOMIAL_SIZE(2, T + 1));
    const table q = take(&spare, (T + 1) * (T + 2));
    /* Where the terms of the tail still grow past t it is large, and found by subtraction. */
    mask summed = !(detour_odds(&up, &down) * (n - T - 1) >= T + 2);
    const detours d = find_detours(&summed, n - 1, T, &up, &down, spare);
    LOOP (int i = 0; i <= T; i++) {
        const table row = FROM(q, i * (T + 2));
        gilbert_pair_row(row, i, &d, &up, &down, p);
        AT(row, T + 1) = summed ? AT(row, T + 1) : rest_of(mass_at(h, i), sum_of(row, T + 1), T);
    }
    finish_pair(q, spare, p);
}

PACK_KERNEL(pair_gilbert, find_gilbert_pair(p))
