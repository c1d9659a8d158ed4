/* The sum of products in a join of gilbert_tables.cl. It is symmetric, as are the square factors,
 * so only one triangle is made, and each factor is read along its rows. */

/* With G = paths, T = moves and the high rows of `rises` and of T:
 * out = G T [if `low`] + (T - G) G [if `twice`] + rises' T. */
typedef struct join_terms {
    table paths, moves, rises, spare; /* the last is free if `twice` */
    int counts, end;
    bool low, twice;
    bool last; /* only the diagonal and the entries next to it are wanted */
} join_terms;

#if GROUP == 1
/* A tile stays in registers: AVX-512 has 32 of them, and AVX2 has 16. */
#define TALL 4
#define ACROSS (WIDTH == 8 ? 6 : 3)

INLINE void add_rows(real sum[TALL][ACROSS], table left, table right, int rows, long stride) {
    LOOP (int k = 0; k < rows; k++, left += stride, right += stride)
        UP_TO (i, TALL)
            UP_TO (j, ACROSS)
                sum[i][j] += left[i] * right[j];
}

/* A tile at an edge moves back over the one before, so there must be a whole tile's counts. */
OUTLINE void multiply_join(table out, const join_terms *t, const pack *p) {
    const int counts = t->counts, high = counts * counts;
    const long stride = counts;
    const table decodes = t->spare, moves = t->moves, paths = t->paths;
    LOOP (long i = t->twice ? 0 : high; i < high; i++)
        decodes[i] = moves[i] - paths[i];
    LOOP (int row = 0; row < counts; row += TALL) {
        const int top = min(row, counts - TALL);
        LOOP (int column = top; column < (t->last ? min(top + TALL + 1, counts) : counts);
              column += ACROSS) {
            const int first = min(column, counts - ACROSS);
            /* Starting above 0 keeps the sums from being denormal, which is slow. */
            real sum[TALL][ACROSS];
            UP_TO (i, TALL)
                UP_TO (j, ACROSS)
                    sum[i][j] = (real)(NEGLIGIBLE / 2);
            add_rows(sum, t->rises + high + top, t->moves + high + first, t->end - counts, counts);
            add_rows(sum, t->paths + top, t->moves + first, t->low ? counts : 0, counts);
            add_rows(sum, decodes + top, t->paths + first, t->twice ? counts : 0, counts);
            const table upper = out + top * stride + first, lower = out + first * stride + top;
            UP_TO (i, TALL)
                UP_TO (j, ACROSS)
                    (upper + i * stride)[j] = (lower + j * stride)[i] = sum[i][j];
        }
    }
}
#else
/* The team makes a square tile, of which each member keeps EACH_SIDE by EACH_SIDE entries,
 * TEAM_SIDE apart, in registers. The factors pass through local memory, a panel of a few rows at a
 * time. */
#define EACH_SIDE 6
#define TILE_SIDE (TEAM_SIDE * EACH_SIDE)
#define PANEL_ROWS 8
#define PANEL (PANEL_ROWS * TILE_SIDE)

typedef struct tile {
    int top, first;
    real sum[EACH_SIDE][EACH_SIDE];
} tile;

INLINE void load_panel(near_table panel, table from, int row, int end, int first, int counts) {
    SHARED_LOOP (at, PANEL) {
        const int k = row + at / TILE_SIDE, j = first + at % TILE_SIDE;
        panel[at] = k < end && j < counts ? from[k * counts + j] : ZERO;
    }
}

/* Whether some member's entry (i, j) is wanted. */
INLINE bool is_wanted(const tile *at, int i, int j, const join_terms *t) {
    const int row = at->top + i * TEAM_SIDE, column = at->first + j * TEAM_SIDE;
    return row <= column && column < t->counts && (!t->last || column <= row + TEAM_SIDE);
}

/* One panel of the low rows, or of the high ones. On the diagonal each table is loaded once. */
INLINE void add_panel(tile *at, int row, const join_terms *t, const pack *p) {
    const bool low = row < t->counts, twice = low && t->twice, apart = at->top != at->first;
    const int end = low ? t->counts : t->end;
    const table left = low ? t->paths : t->rises;
    const near_table a = NEAR(p), b = apart || left != t->moves ? a + PANEL : a;
    const near_table b_left = apart ? a + 2 * PANEL : b, a_right = apart ? a + 3 * PANEL : a;
    load_panel(a, left, row, end, at->top, t->counts);
    if (b != a)
        load_panel(b, t->moves, row, end, at->first, t->counts);
    if (twice && apart) {
        load_panel(b_left, t->moves, row, end, at->top, t->counts);
        load_panel(a_right, left, row, end, at->first, t->counts);
    }
    MEET();
    const int down = MEMBER / TEAM_SIDE % TEAM_SIDE, along = MEMBER % TEAM_SIDE;
    LOOP (int turn = 0; turn < (twice ? 2 : 1) * PANEL_ROWS; turn++) {
        const int k = turn % PANEL_ROWS * TILE_SIDE;
        const bool second = turn >= PANEL_ROWS;
        real x[EACH_SIDE], y[EACH_SIDE];
        UP_TO (i, EACH_SIDE) {
            x[i] = a[k + down + i * TEAM_SIDE];
            x[i] = second ? b_left[k + down + i * TEAM_SIDE] - x[i] : x[i];
            y[i] = (second ? a_right : b)[k + along + i * TEAM_SIDE];
        }
        UP_TO (i, EACH_SIDE)
            UP_TO (j, EACH_SIDE)
                if (is_wanted(at, i, j, t))
                    at->sum[i][j] += x[i] * y[j];
    }
    MEET();
}

INLINE void store_tile(table out, const tile *at, const join_terms *t) {
    UP_TO (i, EACH_SIDE)
        UP_TO (j, EACH_SIDE) {
            const int row = at->top + i * TEAM_SIDE + MEMBER / TEAM_SIDE;
            const int column = at->first + j * TEAM_SIDE + MEMBER % TEAM_SIDE;
            if (MEMBER < TEAM_SIDE * TEAM_SIDE && row <= column && column < t->counts &&
                (!t->last || column <= row + 1))
                out[row * t->counts + column] = out[column * t->counts + row] = at->sum[i][j];
        }
}

INLINE void multiply_join(table out, const join_terms *t, const pack *p) {
    const int counts = t->counts;
    LOOP (int top = 0; top < counts; top += TILE_SIDE)
        LOOP (int first = top; first < (t->last ? min(top + 2 * TILE_SIDE, counts) : counts);
              first += TILE_SIDE) {
            tile at = {top, first};
            LOOP (int row = t->low ? 0 : counts; row < max(t->end, counts);
                  row = row < counts ? min(row + PANEL_ROWS, counts) : row + PANEL_ROWS)
                add_panel(&at, row, t, p);
            store_tile(out, &at, t);
        }
    MEET();
}
#endif
