/* exact.cl in a GPU's shape: a team shares the point, and works in local memory. A point takes the
 * failure form or the survival form, so only that form's matrices are made. */

/* Adds to row i's two numbers the paths of `from`, each times the weight of its end if `weighs`.
 * The weights are at the start of local memory. */
INLINE void add_row_sums(real sum[2], const team_stretch *from, int i, const bool weighs,
                         const team_walk *w) {
    LOOP (int j = 0; j < w->counts; j++) {
        const matrix m = fetch_paths(w, from, i, j);
        EACH (s)
            EACH (u)
                sum[s] += weighs ? m.at[s][u] * w->near[2 * j + u] : m.at[s][u];
    }
}

/* The failing mass of a, plus its paths: weighed by the failing mass of b if `weighs`. */
INLINE void add_leaves(const team_stretch *out, const team_stretch *a, const team_stretch *b,
                       const bool weighs, const team_walk *w) {
    SHARED_LOOP (at, weighs ? 2 * w->counts : 0)
        w->near[at] = fetch(w, b->leaves + at);
    MEET();
    SHARED_LOOP (i, w->counts) {
        real sum[2] = {fetch(w, a->leaves + 2 * i), fetch(w, a->leaves + 2 * i + 1)};
        add_row_sums(sum, a, i, weighs, w);
        EACH (s)
            put(w, out->leaves + 2 * i + s, sum[s]);
    }
    MEET();
}

/* Equals normalise_stretch. */
INLINE void normalise_rows(const team_stretch *x, const team_walk *w) {
    SHARED_LOOP (i, w->counts) {
        const real leaves[2] = {fetch(w, x->leaves + 2 * i), fetch(w, x->leaves + 2 * i + 1)};
        real sum[2] = {ZERO, ZERO};
        add_row_sums(sum, x, i, false, w);
        EACH (s) {
            w->near[2 * i + s] = correction(sum[s] + leaves[s]);
            put(w, x->leaves + 2 * i + s, leaves[s] * w->near[2 * i + s]);
        }
    }
    MEET();
    SHARED_LOOP (at, 4 * w->counts * w->counts) {
        const real factor = w->near[at / (4 * w->counts) * 2 + at / 2 % 2];
        put(w, x->paths + at, fetch(w, x->paths + at) * factor);
    }
    MEET();
}

INLINE void join_moves(const team_join *with) {
    const matrix up = load_matrix(with->a.move), down = load_matrix(with->b.move);
    const matrix both = stochastic_product(&up, &down);
    store_matrix(with->out.move, &both);
}

/* Makes the tables of a join in the failure form. Returns false if its detours have no room. */
INLINE bool fill_detours(team_join *with, int low, const team_walk *w) {
    mask fits = true;
    const matrix up = load_matrix(with->a.move), down = load_matrix(with->b.move);
    with->end = count_high(&fits, w->copies, low, detour_odds(&up, &down));
    with->rises = stretch_place(3, w);
    with->falls = with->rises + w->counts * with->end;
    LOOP (int falls = 0; falls < 2 && fits; falls++) {
        const table move = falls ? with->b.move : with->a.move;
        fill_copy_moves(falls ? with->falls : with->rises, falls && with->doubles ? w->counts : 0,
                        falls ? with->end : w->counts, falls ? w->counts : with->end, move, w);
    }
    return fits;
}

/* The four sums over cycles. */
INLINE matrix sum_cycles(const team_stretch *block, int low, const team_walk *w) {
    SHARED_LOOP (at, 4 * (low + 1)) {
        const cycle c = cycle_of(at / 2 % 2, at % 2, at / 4, w->copies);
        const int entry = 4 * (c.i * w->counts + c.j) + 2 * c.s + at % 2;
        w->near[at] = c.exists ? fetch(w, block->paths + entry) : ZERO;
    }
    MEET();
    matrix sums = {{{0}}};
    LOOP (int total = 0; total <= low; total++) {
        const matrix terms = load_matrix(w->near + 4 * total);
        sums = matrix_sum(&sums, &terms);
    }
    MEET();
    return sums;
}

/* Equals walk_block, or returns false. Scaling the rows takes a pass over them, so it is done only
 * at every third doubling. */
INLINE bool share_walk(matrix *sums, const team_stretch *word, int low, bool failing,
                       const team_walk *w, const pack *p) {
    const bool scales = !failing && p->depth > UNSCALED_DEPTH;
    team_stretch now = *word;
    int slot = 1;
    LOOP (int bit = 30 - clz(p->depth); bit >= 0; bit--) {
        if (scales && (now.paths == word->paths || bit % 3 == 2))
            normalise_rows(&now, w);
        const int joins = 1 + (p->depth >> bit & 1);
        LOOP (int turn = 0; turn < joins; turn++, slot = 3 - slot) {
            team_join with = {now, turn ? *word : now, .failing = failing, .doubles = turn == 0,
                              .last = bit == 0 && turn == joins - 1};
            now = with.out = stretch_in(slot, w, p);
            if (FIRST_OF_TEAM)
                join_moves(&with);
            if (failing && !fill_detours(&with, low, w))
                return false;
            multiply_stretches(&with, w);
            if (scales && bit > 2)
                add_leaves(&with.out, &with.a, &with.b, true, w);
        }
    }
    *sums = sum_cycles(&now, low, w);
    return true;
}

/* One member finds it, and tells the others. */
INLINE int share_low_cut(real bad_error, const pack *p) {
    if (FIRST_OF_TEAM)
        p->work[0] = find_low_cut(bad_error, p);
    MEET();
    const int low = (int)p->work[0];
    MEET();
    return low;
}

INLINE void hold_matrices(polynomial columns, const symbol *s, int low, const pack *p) {
    matrix all;
    const matrix high = high_ends_of(&all, columns, low);
    const matrix move = matrix_sum(&s->right, &s->wrong);
    store_matrix(HELD(p, HELD_RIGHT), &s->right);
    store_matrix(HELD(p, HELD_WRONG), &s->wrong);
    store_matrix(HELD(p, HELD_MOVES), &move);
    store_matrix(HELD(p, HELD_ALL), &all);
    store_matrix(HELD(p, HELD_HIGH), &high);
}

/* Returns whether the `sums` are the failure form's. The survival form needs the failing word too,
 * if it scales its rows. */
INLINE bool share_words(matrix *sums, int low, const pack *p) {
    const team_walk w = start_team_walk(low, p);
    const team_stretch word = stretch_in(0, &w, p);
    const matrix high = load_matrix(HELD(p, HELD_HIGH));
    const bool rare = is_rare(&high, low), scales = p->depth > UNSCALED_DEPTH;
    LOOP (bool failing = rare || scales;; failing = false) {
        fill_word(&word, failing, &w, p);
        if ((rare || !failing) && share_walk(sums, &word, low, failing, &w, p))
            return failing;
        if (scales) {
            fill_leaves(&word, &w);
            add_leaves(&word, &word, &word, false, &w);
        }
    }
}

INLINE void finish_words(matrix *decodes, real fails[2], const matrix *sums, bool failing, int low,
                         const pack *p) {
    *decodes = failing ? load_matrix(HELD(p, HELD_ALL)) : *sums;
    if (failing) {
        const matrix high = load_matrix(HELD(p, HELD_HIGH)), failed = matrix_sum(&high, sums);
        take_failures(decodes, fails, &failed);
    } else {
        EACH (i)
            fails[i] = fails_by_subtraction(sums, i, low);
    }
}

/* Equals find_exact_block. */
INLINE void share_exact_block(const pack *p) {
    const ordered_symbol s = order_states(p);
    const bool alone = p->depth == 1;
    const int low = alone ? T : share_low_cut(s.bad_error, p);
    const matrix far = stochastic_power(matrix_sum(&s.symbol.right, &s.symbol.wrong), p->depth);
    const symbol column = alone ? s.symbol : split_by_end(&far);
    const polynomial x = share_power(&column, p->job->n, low + 1, false, p);
    if (FIRST_OF_TEAM)
        hold_matrices(x, &s.symbol, low, p);
    MEET();
    matrix sums, decodes;
    const bool failing = !alone && share_words(&sums, low, p);
    if (FIRST_OF_TEAM) {
        real fails[2];
        if (alone)
            decode_lone_word(&decodes, fails, x, p);
        else
            finish_words(&decodes, fails, &sums, failing, low, p);
        store_block(&decodes, fails, s.swapped, p);
    }
}

TEAM_KERNEL(exact_tiles, EXACT_NEAR + 4 * HELD_MATRICES, AT_BLOCK(2), 6, share_exact_block(p))
