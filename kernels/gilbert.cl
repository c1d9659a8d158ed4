/* The exact model on the binary Gilbert channel, for a hard decoder with larger t and 2t <= n.
 * Equals the core's exact_block; docs/models.md derives what differs.
 *
 * The walk is on two symmetric matrices of half the size: U, of all n copies, and V, of n - 2.
 * gilbert_tables.cl keeps and joins them. */

/* One of the two matrices for the whole block. */
INLINE void walk_half(cycle_sums *sums, mask *fits, const half_walk *h, const pack *p) {
    walk w;
    walk_start(&w, h, p);
    span so_far = h->one;
    EACH_JOIN (bit, adds_one, p->depth) {
        const join j = {so_far, adds_one ? h->one : so_far, !adds_one,
                        bit == 30 - clz(p->depth) && !adds_one,
                        IS_LAST_JOIN(bit, adds_one, p->depth)};
        walk_join(&w, &j, h->failing ? count_detours(fits, &j, p) - h->is_v : 0, h, p);
        const matrix both = stochastic_product(&j.a.move, &j.b.move);
        so_far = span_of(&both, h->one.rise_share, h->one.fall_share);
    }
    walk_add_cycles(sums, &w, h, p);
}

/* S, or the part of F that ends low, but for its entry [1][0]. *size gets the size of the terms. */
INLINE matrix walk_block(real *size, mask *fits, const span *one, bool failing, const pack *p) {
    cycle_sums sums = {ZERO, ZERO, ZERO, ZERO};
    const mask wanted = *fits;
    LOOP (int is_v = 0; is_v <= min(T, 1); is_v++) {
        const half_walk h = {*one, is_v, p->job->n - 2 * is_v, T + 1 - is_v, failing};
        *fits = wanted; /* so that both are cut alike, and the cut cannot be magnified */
        walk_half(&sums, fits, &h, p);
    }
    const double each = 1.0 / p->job->n;
    *size = sums.size;
    return (matrix){{{sums.good * each, sums.across * one->rise_share * each},
                     {sums.across * one->fall_share * each, sums.bad * each}}};
}

/* A block is a step of the channel, and then a stretch that reads the same backwards. That ties the
 * entry [1][0] to the others. It comes in as that stretch's own: [0][1] times beta / alpha. */
INLINE void complete(matrix *m, const span *one) {
    m->at[1][0] =
        (one->move.at[1][0] * (m->at[0][0] - m->at[1][1]) + one->move.at[1][1] * m->at[1][0]) *
        one->per_stay;
}

INLINE block by_failure(matrix low_ends, real size, const matrix *high_ends, const matrix *far,
                        const span *one, const pack *p) {
    const matrix all = stochastic_power(*far, p->job->n);
    low_ends.at[1][0] += high_ends->at[0][1] * one->fall_share * one->fall_share;
    low_ends.at[0][1] += high_ends->at[0][1];
    EACH (i)
        low_ends.at[i][i] += high_ends->at[i][i];
    complete(&low_ends, one);
    block b;
    EACH (i) {
        b.fails[i] = at_least_zero(matrix_row_sum(&low_ends, i));
        EACH (j)
            b.decodes.at[i][j] = at_least_zero(all.at[i][j] - low_ends.at[i][j]);
    }
    const real rounding = 2 * entry_rounding(p) * size;
    const real high = at_start(matrix_row_sum(high_ends, 0), matrix_row_sum(high_ends, 1), p);
    b.holds = is_accurate(&b, rounding, rounding,
                          rounding + (HIGH_CUT_ERROR + 0x1p-52 * p->job->n) * high, p);
    return b;
}

/* Nothing scales this form's rows back, so its rounding grows with the depth. */
INLINE block by_survival(matrix decodes, real size, const span *one, const pack *p) {
    complete(&decodes, one);
    block b;
    EACH (i) {
        EACH (j)
            b.decodes.at[i][j] = at_least_zero(decodes.at[i][j]);
        b.fails[i] = 1 - matrix_row_sum(&b.decodes, i);
    }
    const real rounding = entry_rounding(p) * p->depth * size + 0x1p-52;
    b.holds = is_accurate(&b, rounding, rounding, rounding, p);
    return b;
}

INLINE span first_span(const pack *p) {
    const matrix move = load_move(p);
    const real rise = sqrt(move.at[0][1]), fall = sqrt(move.at[1][0]);
    const mask mixes = rise > 0 && fall > 0; /* or else one state never occurs */
    return span_of(&move, mixes ? rise / fall : ZERO, mixes ? fall / rise : ZERO);
}

/* The high ends come first. They are a part of the failure, and so tell which elements can
 * subtract, which is cheaper. The survival form also gets whatever the failure form could not do.
 */
INLINE void find_gilbert_block(const pack *p) {
    const span one = first_span(p);
    const matrix far = stochastic_power(one.move, p->depth);
    const matrix high_ends = find_high_ends(&far, p);
    const double least_failure = entry_rounding(p) * p->depth * 2 * (T + 1) / TOLERANCE;
    mask fits = (matrix_row_sum(&high_ends, 0) < least_failure ||
                 matrix_row_sum(&high_ends, 1) < least_failure);
    block best = {.fails = {(real)NAN, (real)NAN}};
    LOOP (int failing = ANY(fits); failing >= 0 && ANY(!best.holds); failing--) {
        /* If the failure form runs anyway, let it serve the others too where their detours fit. */
        fits = fits || detour_odds(&far, &far) * p->job->n < T + 1;
        real size;
        const matrix sums = walk_block(&size, &fits, &one, failing, p);
        block found = failing ? by_failure(sums, size, &high_ends, &far, &one, p)
                              : by_survival(sums, size, &one, p);
        found.holds = found.holds && !best.holds && one.move.at[0][0] >= LEAST_STAY;
        if (failing)
            found.holds = found.holds && fits;
        keep_if_accurate(&best, &found);
    }
    if (FIRST_OF_TEAM)
        store_block(&best, p);
}

TEAM_KERNEL(gilbert_tables, GILBERT_NEAR, AT_BLOCK(2), 6, find_gilbert_block(p))
