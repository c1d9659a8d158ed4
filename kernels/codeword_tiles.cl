/* codeword.cl's outcome and residual in a GPU's shape, for larger t: a team shares the point. */

/* So many of one codeword's symbols after x, which has one row. */
INLINE polynomial share_own_symbols(table to, polynomial x, int length, const bool weigh,
                                    const pack *p) {
    symbol s;
    if (FIRST_OF_TEAM)
        s = load_own_symbol(p);
    return share_product(to, x, share_power(&s, length, T + 1, weigh, p), T + 1, 1, weigh);
}

/* The tables end with two such rows. */
INLINE table row_table(int which, const pack *p) {
    return p->work + TEAM_POWER_WORK(STATES, T + 1) + which * STATES * (T + 3);
}

INLINE void share_codeword(const pack *p) {
    const polynomial start = {p->record + AT_STATIONARY, 0};
    const polynomial x = share_own_symbols(row_table(0, p), start, p->job->n, false, p);
    if (FIRST_OF_TEAM)
        store_outcome(p->record, AT_CODEWORD, decode(x, p));
}

/* The data symbols come first, and then the parity. */
INLINE void share_residual(const pack *p) {
    polynomial x = {p->record + AT_STATIONARY, 0};
    LOOP (int part = 0; part < 2; part++) {
        const int length = part == 0 ? p->job->k : p->job->n - p->job->k;
        x = share_own_symbols(row_table(part, p), x, length, part == 0, p);
        if (FIRST_OF_TEAM && part == 0)
            weigh_by_count(x, p);
        MEET();
    }
    if (FIRST_OF_TEAM)
        p->record[AT_RESIDUAL] = decode(x, p).fails / p->job->k;
}

TEAM_KERNEL(codeword_tiles, CODEWORD_NEAR, AT_CODEWORD, 2, share_codeword(p))
TEAM_KERNEL(residual_tiles, CODEWORD_NEAR, AT_RESIDUAL, 1, share_residual(p))
