/* One codeword's matrix, by a team. Equals exact_word.cl's first_word.
 *
 * There the decoder comes last. Here it comes first, so that the tables shrink as copies are added:
 * cell (j, d) is the chance that j of the copies so far end bad, and that the word fails (or
 * decodes) if d more symbols are wrong. No d matters beyond the copies that are still to come.
 *
 * Copy k starts bad in the matrix's rows after k. A range of rows shares the copies outside it, and
 * all ranges are halved at once, side by side. A cell needs only its own j and the one before, so a
 * strip of j goes through every step in local memory, and hands the next strip what it carries. */

typedef struct strip {
    int first, rows;         /* of j */
    int ranges, width;       /* its cells lie by j, then range and d */
    table cells, spare;      /* a step goes from one to the other */
    int carried_in, carried; /* places in the scratch */
} strip;

/* Room for one j at any step. The first step needs two rows of t + 2. */
INLINE int strip_stride(int counts, const pack *p) {
    int most = 2 * (T + 2);
    LOOP (int size = 1; size < counts; size *= 2)
        most = max(most, (counts + size - 1) / size * min(2 * size, T + 2));
    return most;
}

/* The mean of values[d + wrong], where both tables saturate at t + 1. */
INLINE real mean_after(table chances, table values, int d, const pack *p) {
    real sum = ZERO;
    LOOP (int wrong = 0; wrong <= T + 1; wrong++)
        sum += chances[wrong] * values[min(d + wrong, T + 1)];
    return sum;
}

/* The copies that start good in every row, in closed form. `turn_bad[j]` is the chance that j of
 * them end bad; given that, the wrong symbols are the sum of two binomials. */
INLINE void start_strip(const strip *st, int good, table decoder, table turn_bad, const pack *p) {
    const int width = T + 2;
    SHARED_LOOP (item, 2 * st->rows) {
        const int j = min(st->first + item / 2, good), trials = item % 2 ? j : good - j;
        const real right = HELD(p, HELD_RIGHT)[item % 2], wrong = HELD(p, HELD_WRONG)[item % 2];
        const real move = right + wrong;
        const outcome given = {move > 0 ? right / move : ONE, move > 0 ? wrong / move : ZERO};
        const table chances = st->spare + item * width;
        binomial(chances, T + 1, trials, given.survives, given.fails);
        chances[T + 1] = binomial_tail(chances, T + 1, trials, given.survives, given.fails);
    }
    MEET();
    const table between = st->cells + st->rows * width;
    SHARED_LOOP (at, st->rows * width)
        between[at] = mean_after(st->spare + at / width * 2 * width, decoder, at % width, p);
    MEET();
    SHARED_LOOP (at, st->rows * width) {
        const int row = at / width;
        st->cells[at] =
            turn_bad[st->first + row] *
            mean_after(st->spare + (2 * row + 1) * width, between + row * width, at % width, p);
    }
    MEET();
}

/* One copy's chances to end in each state, with a right symbol and with a wrong one. */
typedef struct copy_step {
    real right[2], wrong[2];
} copy_step;

/* The lower half of a range takes good copies, and the upper half bad ones. The last range may be
 * short of copies. */
INLINE copy_step copy_for(int range, int size, int step, const team_walk *w, const pack *p) {
    const bool bad = range % 2;
    if (!bad && (range + 1) * size + step >= w->counts)
        return (copy_step){{ONE}};
    copy_step c;
    EACH (u) {
        c.right[u] = HELD(p, HELD_RIGHT)[2 * bad + u];
        c.wrong[u] = HELD(p, HELD_WRONG)[2 * bad + u];
    }
    return c;
}

/* One more copy for each range of `size` rows; step 0 halves the ranges. A member goes down a part
 * of one column. */
INLINE void add_copy_to_strip(strip *st, int size, int step, const team_walk *w, const pack *p) {
    const int ranges = (w->counts + size - 1) / size, width = min(2 * size - step, T + 2);
    const int columns = ranges * width, stride = st->ranges * st->width;
    const int parts = max(GROUP / columns, 1), each = (st->rows + parts - 1) / parts;
    SHARED_LOOP (item, (st->rows + each - 1) / each * columns) {
        const int column = item % columns, range = column / width, d = column % width;
        const int top = item / columns * each, end = min(top + each, st->rows);
        const copy_step c = copy_for(range, size, step, w, p);
        const table as_is = st->cells + (step == 0 ? range / 2 : range) * st->width + d;
        const table one_more = as_is + (d <= T);
        real carried = top == 0 && st->first > 0 ? fetch(w, st->carried_in + column) : ZERO;
        LOOP (int row = max(top - 1, 0); row < end; row++) {
            const real same = as_is[row * stride], more = one_more[row * stride];
            if (row >= top)
                st->spare[row * columns + column] = carried + same * c.right[0] + more * c.wrong[0];
            carried = same * c.right[1] + more * c.wrong[1];
        }
        if (end == st->rows && st->first + end < w->counts)
            put(w, st->carried + column, carried);
    }
    MEET();
    *st = (strip){st->first,
                  st->rows,
                  ranges,
                  width,
                  st->spare,
                  st->cells,
                  st->carried_in + columns,
                  st->carried + columns};
}

/* Each range is one row by now, and only the tagged copy is left. */
INLINE void store_strip(const team_stretch *out, const strip *st, const team_walk *w,
                        const pack *p) {
    const table right = HELD(p, HELD_RIGHT), wrong = HELD(p, HELD_WRONG);
    SHARED_LOOP (at, st->rows * w->counts) {
        const int i = at / st->rows, row = at % st->rows;
        const table cell = st->cells + (row * w->counts + i) * st->width;
        const real as_is = cell[0], one_more = cell[1];
        matrix m;
        EACH (s)
            EACH (u)
                m.at[s][u] = right[2 * s + u] * as_is + wrong[2 * s + u] * one_more;
        put_paths(w, out, i, st->first + row, &m);
    }
    MEET();
}

/* G_1 if `failing`, or else K, in the first stretch. What the strips carry overwrites the scratch
 * after it: two tables, of less than 7 counts^2. A word that ends with low + 1 bad copies meets the
 * decoder like any other, which by the choice of the cut changes no digit. */
INLINE void fill_word(const team_stretch *out, bool failing, const team_walk *w, const pack *p) {
    const int counts = w->counts, good = w->copies - (counts - 1);
    const table decoder = w->near, turn_bad = decoder + T + 2, cells = turn_bad + counts;
    const int stride = strip_stride(counts, p);
    const int rows = min((w->room - (T + 2) - counts) / (2 * stride), GROUP);
    SHARED_LOOP (d, T + 2)
        decoder[d] = failing ? p->fail[d] : 1 - p->fail[d];
    if (FIRST_OF_TEAM)
        binomial(turn_bad, counts, good, out->move[0], out->move[1]);
    LOOP (int first = 0, turn = 0; first < counts; first += rows, turn = !turn) {
        strip st = {first, min(rows, counts - first), 1, T + 2, cells, cells + rows * stride};
        st.carried_in = stretch_place(1, w) + !turn * 7 * counts * counts;
        st.carried = stretch_place(1, w) + turn * 7 * counts * counts;
        start_strip(&st, good, decoder, turn_bad, p);
        LOOP (int size = (1 << (32 - clz(counts - 1))) / 2; size > 0; size /= 2)
            LOOP (int step = 0; step < size; step++)
                add_copy_to_strip(&st, size, step, w, p);
        store_strip(out, &st, w, p);
    }
}
