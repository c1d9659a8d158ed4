/* pair.cl's recursion in a GPU's shape: a team shares the point, and sends many columns through a
 * tile of the table while it lies in local memory.
 *
 * A table that fits one tile stays there for the whole word. A larger one is taken a few columns at
 * a time. Counts only rise, so after that many columns a tile is right but for as many counts along
 * its two low edges; the tiles overlap by that margin.
 *
 * The table has a row for the first word's higher counts too, so it also gives that word's outcome.
 */

/* Two tiles fill most of the 32 KB of local memory that OpenCL promises. A small group takes
 * less. */
#define TILE_SIDE (GROUP < 16 ? 8 : STATES <= 2 ? 30 : STATES <= 4 ? 21 : STATES <= 8 ? 15 : 10)
#define TILE_CELLS (TILE_SIDE * TILE_SIDE)
#define MARGIN (TILE_SIDE / 4)

/* Its cells lie by state, then row and column, so that neighbouring members read neighbours. */
typedef struct tile {
    int top, left, rows, columns;
} tile;

INLINE mass load_cell(near_table cells, int at, bool exists) {
    mass m;
    EACH (s)
        m.in[s] = exists ? cells[s * TILE_CELLS + at] : ZERO;
    return m;
}

INLINE void store_cell(near_table cells, int at, mass m) {
    EACH (s)
        cells[s * TILE_CELLS + at] = m.in[s];
}

INLINE void send_column_to_tile(const tile *t, const column *c, const pack *p) {
    const near_table cells = NEAR(p), between = cells + STATES * TILE_CELLS;
    SHARED_LOOP (at, t->rows * t->columns) {
        const mass same = load_cell(cells, at, true);
        mass fewer = load_cell(cells, at - t->columns, at >= t->columns);
        EACH (s)
            fewer.in[s] += at >= (T + 1 - t->top) * t->columns ? same.in[s] : ZERO;
        store_cell(between, at, take_symbol(same, fewer, &c->first, false));
    }
    MEET();
    SHARED_LOOP (at, t->rows * t->columns) {
        const int j = at % t->columns;
        const mass same = load_cell(between, at, true);
        mass fewer = load_cell(between, at - 1, j > 0);
        EACH (s)
            fewer.in[s] += t->left + j == T + 1 ? same.in[s] : ZERO;
        store_cell(cells, at, take_symbol(same, fewer, &c->second, false));
    }
    MEET();
}

INLINE void send_tile(table to, table from, const tile *t, int count, const column *c,
                      const pack *p) {
    SHARED_LOOP (at, t->rows * t->columns) {
        const int i = t->top + at / t->columns, j = t->left + at % t->columns;
        store_cell(NEAR(p), at, load_mass(from + (i * (T + 2) + j) * STATES));
    }
    MEET();
    LOOP (int sent = 0; sent < count; sent++)
        send_column_to_tile(t, c, p);
    SHARED_LOOP (at, t->rows * t->columns) {
        const int i = at / t->columns, j = at % t->columns;
        if ((t->top == 0 || i >= MARGIN) && (t->left == 0 || j >= MARGIN))
            store_mass(to + ((t->top + i) * (T + 2) + t->left + j) * STATES,
                       load_cell(NEAR(p), at, true));
    }
    MEET();
}

INLINE matrix load_shared_matrix(near_table from) {
    matrix m;
    EACH (i)
        EACH (j)
            m.at[i][j] = from[i * STATES + j];
    return m;
}

/* Every member needs the record's matrices, so they pass through local memory. At depth 1 a column
 * has no second symbol. */
INLINE column load_column(const pack *p) {
    const near_table right = NEAR(p), wrong = right + STATES * STATES;
    SHARED_LOOP (i, AT_BLOCK(STATES) - AT_RIGHT(STATES))
        right[i] = p->record[AT_RIGHT(STATES) + i];
    MEET();
    const symbol s = {load_shared_matrix(right), load_shared_matrix(wrong)};
    const matrix gap = load_shared_matrix(wrong + STATES * STATES);
    MEET();
    column c = {{matrix_product(&gap, &s.right), matrix_product(&gap, &s.wrong)}, s};
    if (p->depth == 1)
        c.second = (symbol){matrix_identity()};
    return c;
}

/* Dividing by the whole mass undoes the drift of n roundings. */
INLINE outcome decode_first_word(table q, const pack *p) {
    outcome word = {ZERO, ZERO};
    LOOP (int i = 0; i <= T + 1; i++) {
        const real chance = sum_of(q + i * (T + 2), T + 2);
        word.survives += chance * (1 - p->fail[i]);
        word.fails += chance * p->fail[i];
    }
    const real all = word.survives + word.fails;
    return (outcome){word.survives / all, word.fails / all};
}

INLINE void recur_in_tiles(const pack *p) {
    const column c = load_column(p);
    const int cells = (T + 2) * (T + 2), at_once = T + 2 <= TILE_SIDE ? p->job->n : MARGIN;
    const int passes = (p->job->n + at_once - 1) / at_once;
    /* The two tables take turns, so that the last pass ends in the second. */
    const table both[2] = {p->work, p->work + cells * STATES};
    SHARED_LOOP (i, cells * STATES)
        both[1 - passes % 2][i] = i < STATES ? p->record[AT_STATIONARY + i] : ZERO;
    MEET();
    LOOP (int left = passes; left > 0; left--)
        LOOP (int top = 0; top == 0 || top + MARGIN < T + 2; top += TILE_SIDE - MARGIN)
            LOOP (int first = 0; first == 0 || first + MARGIN < T + 2;
                  first += TILE_SIDE - MARGIN) {
                const tile t = {top, first, min(T + 2 - top, TILE_SIDE),
                                min(T + 2 - first, TILE_SIDE)};
                send_tile(both[left % 2], both[1 - left % 2], &t,
                          min(p->job->n - (passes - left) * at_once, at_once), &c, p);
            }
    SHARED_LOOP (i, cells)
        p->work[i] = sum_of(both[1] + i * STATES, STATES);
    MEET();
    if (FIRST_OF_TEAM)
        store_outcome(p->record, AT_CODEWORD, decode_first_word(p->work, p));
    if (FIRST_OF_TEAM && p->depth > 1)
        finish_pair(p->work, both[1], p);
}

TEAM_KERNEL(pair_tiles, 2 * STATES * TILE_CELLS, AT_CODEWORD, AT_RESIDUAL - AT_CODEWORD,
            recur_in_tiles(p))
