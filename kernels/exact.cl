/* The exact model on a two-state channel. Equals the core's exact_block.
 *
 * The high ends come first here, and tell which elements may subtract. So most packs need only one
 * of the two forms. */

/* Up to this depth the rounding of a row's sum cannot grow large enough to matter. */
#define UNSCALED_DEPTH 16

/* The n-th power of right + z wrong, from each state, at the start of the scratch. */
OUTLINE polynomial send_block(const matrix *right, const matrix *wrong, int top, const pack *p) {
    const matrix identity = matrix_identity();
    store_matrix(p->work, &identity);
    return send_symbols((polynomial){p->work, 0}, right, wrong, p->job->n, top,
                        FROM(p->work, POLYNOMIAL_SIZE(2, top)), 2, false);
}

/* A whole column as a symbol, which is wrong if it ends in the bad state. */
INLINE symbol split_by_end(const matrix *far) {
    symbol column = {*far, *far};
    EACH (s)
        column.right.at[s][1] = column.wrong.at[s][0] = ZERO;
    return column;
}

/* Equals the core's add_high_ends, given n such columns. `all` is the block with no decoder. */
INLINE matrix high_ends_of(matrix *all, polynomial x, int low) {
    const matrix high = load_matrix(&TERM(x, 2, low + 1, 0, 0));
    *all = high;
    LOOP (int count = 0; count <= low; count++) {
        const matrix part = load_matrix(&TERM(x, 2, count, 0, 0));
        *all = matrix_sum(all, &part);
    }
    return high;
}

/* Whether failure may be too rare for the survival form. */
INLINE mask is_rare(const matrix *high_ends, int low) {
    return matrix_row_sum(high_ends, 0) < subtraction_floor(low) ||
           matrix_row_sum(high_ends, 1) < subtraction_floor(low);
}

/* Whether the survival keeps its digits in the failure form. That takes the detours which it cuts
 * for survivors, and those may be HIGH_CUT_ERROR of the high ends. The stationary distribution is
 * in proportion to the moves into each state. */
INLINE mask outweighs_cut(const matrix *decodes, const matrix *high_ends, const matrix *move) {
    real margin = ZERO;
    EACH (i) {
        const real allowed = TOLERANCE * fmax(matrix_row_sum(decodes, i), SMALLEST_THROUGHPUT);
        margin += move->at[1 - i][i] * (allowed - HIGH_CUT_ERROR * matrix_row_sum(high_ends, i));
    }
    return margin >= 0;
}

/* `decodes` starts as the block with no decoder. */
INLINE void take_failures(matrix *decodes, real fails[2], const matrix *failed) {
    EACH (i) {
        fails[i] = matrix_row_sum(failed, i);
        EACH (j)
            decodes->at[i][j] = at_least_zero(decodes->at[i][j] - failed->at[i][j]);
    }
}

/* Where that is too small to keep its digits, it is NaN, which leaves the point to the core. */
INLINE real fails_by_subtraction(const matrix *survivors, int row, int low) {
    const real rest = 1 - matrix_row_sum(survivors, row);
    return rest >= subtraction_floor(low) / 2 ? rest : (real)NAN;
}

/* For the points that the failure form did not cover. */
INLINE void by_survival(matrix *decodes, real fails[2], const word *first, walk *w, const pack *p) {
    const int size = 2 * w->counts;
    const stretch start = {first->decodes, take(&w->spare, size), first->move};
    w->scales = p->depth > UNSCALED_DEPTH;
    if (w->scales) {
        copies_beyond(start.leaves, w->counts, w->copies, &first->move, w->spare);
        copy(FROM(start.leaves, w->counts), start.leaves, w->counts);
        LOOP (int i = 0; i < size; i++)
            AT(start.leaves, i) += sum_of(&ENTRY(first->fails, i, 0), size);
        normalise_stretch(&start, size);
    }
    const matrix survivors = walk_block(&start, p->depth, w, false);
    EACH (i) {
        fails[i] = w->summed ? fails[i] : fails_by_subtraction(&survivors, i, w->low);
        EACH (j)
            decodes->at[i][j] = w->summed ? decodes->at[i][j] : survivors.at[i][j];
    }
}

INLINE void many_words(matrix *decodes, real fails[2], const symbol *s, int low, const pack *p) {
    walk w = {p->job->n - 1, low, min(low + 1, p->job->n), .spare = p->work};
    const int size = 2 * w.counts;
    const word first = {{take(&w.spare, size * size), size},
                        {take(&w.spare, size * size), size},
                        matrix_sum(&s->right, &s->wrong)};
    const matrix far = stochastic_power(first.move, p->depth);
    const symbol column = split_by_end(&far);
    matrix failed =
        high_ends_of(decodes, send_block(&column.right, &column.wrong, low + 1, p), low);
    first_word(&first, low, w.counts, s, w.spare, p);
    const mask rare = w.summed = is_rare(&failed, low);
    const matrix high_ends = failed;
    if (ANY(w.summed)) {
        /* The failure form is being run anyway, so let it serve the other points too where their
         * detours fit the table. */
        w.summed = w.summed || detour_odds(&far, &far) * w.copies < low + 1;
        const stretch start = {first.fails, 0, first.move};
        const matrix low_ends = walk_block(&start, p->depth, &w, true);
        failed = matrix_sum(&failed, &low_ends);
    }
    take_failures(decodes, fails, &failed);
    w.summed = w.summed && (rare || outweighs_cut(decodes, &high_ends, &first.move));
    if (ANY(!w.summed))
        by_survival(decodes, fails, &first, &w, p);
}

/* With one codeword in a block, S and F come from its own walk. */
INLINE void decode_lone_word(matrix *decodes, real fails[2], polynomial x, const pack *p) {
    EACH (i) {
        fails[i] = decodes->at[i][0] = decodes->at[i][1] = ZERO;
        LOOP (int count = 0; count <= T + 1; count++)
            EACH (j) {
                decodes->at[i][j] += TERM(x, 2, count, i, j) * (1 - p->fail[count]);
                fails[i] += TERM(x, 2, count, i, j) * p->fail[count];
            }
    }
}

INLINE real least_error(const symbol *s, int state) {
    real least = ONE;
    EACH (from) {
        const real move = s->right.at[from][state] + s->wrong.at[from][state];
        least = s->wrong.at[from][state] < least * move ? s->wrong.at[from][state] / move : least;
    }
    return least;
}

INLINE matrix swap_states(const matrix *m, mask swapped) {
    matrix out;
    EACH (i)
        EACH (j)
            out.at[i][j] = swapped ? m->at[1 - i][1 - j] : m->at[i][j];
    return out;
}

/* The channel with its worse state last. */
typedef struct ordered_symbol {
    symbol symbol;
    real bad_error;
    mask swapped;
} ordered_symbol;

INLINE ordered_symbol order_states(const pack *p) {
    const symbol s = {load_right(p), load_wrong(p)};
    const real least[2] = {least_error(&s, 0), least_error(&s, 1)};
    const mask swapped = least[0] > least[1];
    return (ordered_symbol){{swap_states(&s.right, swapped), swap_states(&s.wrong, swapped)},
                            swapped ? least[0] : least[1],
                            swapped};
}

/* In the channel's own order of states. */
INLINE void store_block(const matrix *ordered, const real fails[2], mask swapped, const pack *p) {
    const matrix decodes = swap_states(ordered, swapped);
    EACH (i) {
        const real row_fails = swapped ? fails[1 - i] : fails[i];
        const real factor = correction(matrix_row_sum(&decodes, i) + row_fails);
        EACH (j)
            ENTRY(block_of(p), i, j) = decodes.at[i][j] * factor;
        ENTRY(block_of(p), i, 2) = row_fails * factor;
    }
}

INLINE void find_exact_block(const pack *p) {
    const ordered_symbol ordered = order_states(p);
    const symbol *s = &ordered.symbol;
    matrix decodes;
    real fails[2];
    if (p->depth == 1)
        decode_lone_word(&decodes, fails, send_block(&s->right, &s->wrong, T + 1, p), p);
    else
        many_words(&decodes, fails, s, find_low_cut(ordered.bad_error, p), p);
    store_block(&decodes, fails, ordered.swapped, p);
}

PACK_KERNEL(exact, find_exact_block(p))
