/* The products of exact_walk.cl's join_failures and join_survivors, by a team.
 *
 * It makes a square tile of moves from i to j, of which each member keeps EACH_SIDE by EACH_SIDE
 * matrices, TEAM_SIDE apart, in registers. The factors pass through local memory, a panel of a few
 * inner counts at a time, and K^a is formed on the way. */

#define EACH_SIDE 3
#define TILE_SIDE (TEAM_SIDE * EACH_SIDE)
#define PANEL (4 * TILE_SIDE)
#define DETOUR_PANEL (24 * TILE_SIDE)

typedef struct team_join {
    team_stretch a, b, out;
    bool failing, doubles;
    bool last;        /* only the diagonal and the entries next to it are wanted */
    int end;          /* of the counts that detours reach */
    int rises, falls; /* T_a from the low counts, and T_b to them */
} team_join;

typedef struct tile {
    int top, left;
    int wanted; /* a bit for each of this member's matrices */
    matrix sum[EACH_SIDE][EACH_SIDE];
} tile;

/* Where a member's matrices lie in a tile. */
#define ROW_OF(i) ((i)*TEAM_SIDE + MEMBER / TEAM_SIDE)
#define COLUMN_OF(j) ((j)*TEAM_SIDE + MEMBER % TEAM_SIDE)
#define EACH_WANTED(t, i, j) \
    UP_TO (i, EACH_SIDE)     \
        UP_TO (j, EACH_SIDE) \
            if ((t)->wanted >> ((i)*EACH_SIDE + (j)) & 1)

INLINE tile start_tile(int top, int left, bool last, const team_walk *w) {
    tile t = {top, left};
    UP_TO (i, EACH_SIDE)
        UP_TO (j, EACH_SIDE) {
            const int row = top + ROW_OF(i), column = left + COLUMN_OF(j);
            const bool wanted = MEMBER < TEAM_SIDE * TEAM_SIDE && max(row, column) < w->counts &&
                                (!last || abs(row - column) <= 1);
            t.wanted |= wanted << (i * EACH_SIDE + j);
        }
    return t;
}

INLINE real fetch_rise(const team_join *with, int i, int k, const team_walk *w) {
    return fetch(w, with->rises + i * with->end + k);
}

/* Where a and b are the same, so are the low counts of their tables, and `falls` lacks them. */
INLINE real fetch_fall(const team_join *with, int k, int j, const team_walk *w) {
    return fetch(w, with->doubles && k < w->counts ? with->rises + k * with->end + j
                                                   : with->falls + k * w->counts + j);
}

/* Starts the tile with the paths that are high between a and b. */
INLINE void add_detours(tile *t, const team_join *with, const team_walk *w) {
    const table rises = w->near, falls = rises + DETOUR_PANEL;
    LOOP (int first = w->counts; first < with->end; first += DETOUR_PANEL / TILE_SIDE) {
        const int inner = min(with->end - first, DETOUR_PANEL / TILE_SIDE);
        SHARED_LOOP (at, inner * TILE_SIDE) {
            const int i = at / inner, k = at % inner, j = t->left + at % TILE_SIDE;
            if (t->top + i < w->counts)
                rises[k * TILE_SIDE + i] = fetch_rise(with, t->top + i, first + k, w);
            if (j < w->counts)
                falls[at] = fetch_fall(with, first + at / TILE_SIDE, j, w);
        }
        MEET();
        LOOP (int at = 0; at < inner * TILE_SIDE; at += TILE_SIDE)
            EACH_WANTED (t, i, j)
                t->sum[i][j].at[0][0] += rises[at + ROW_OF(i)] * falls[at + COLUMN_OF(j)];
        MEET();
    }
    EACH_WANTED (t, i, j) {
        const real high = t->sum[i][j].at[0][0];
        EACH (s)
            EACH (u)
                t->sum[i][j].at[s][u] = high * with->out.move[2 * s + u];
    }
}

/* By inner count, and then by row or column of the tile. */
typedef struct panels {
    table decodes, moved; /* K^a, and G_a after the tagged copy's step */
    table paths, falls;   /* G_b or K^b, and T_b, whose entries are numbers and not matrices */
} panels;

INLINE void load_rows(const panels *to, int top, int first, int inner, const team_join *with,
                      const team_walk *w) {
    SHARED_LOOP (item, inner * min(w->counts - top, TILE_SIDE)) {
        const int i = top + item / inner, k = first + item % inner;
        const int at = 4 * ((k - first) * TILE_SIDE + i - top);
        matrix m = fetch_paths(w, &with->a, i, k);
        if (with->failing) {
            const matrix down = load_matrix(with->b.move), moved = matrix_product(&m, &down);
            store_matrix(to->moved + at, &moved);
            const real all = fetch_rise(with, i, k, w);
            EACH (s)
                EACH (u)
                    m.at[s][u] = all * with->a.move[2 * s + u] - m.at[s][u];
        }
        store_matrix(to->decodes + at, &m);
    }
}

INLINE void load_columns(const panels *to, int left, int first, int inner, const team_join *with,
                         const team_walk *w) {
    SHARED_LOOP (at, inner * TILE_SIDE) {
        const int k = first + at / TILE_SIDE, j = left + at % TILE_SIDE;
        if (j >= w->counts)
            continue;
        const matrix m = fetch_paths(w, &with->b, k, j);
        store_matrix(to->paths + 4 * at, &m);
        if (with->failing)
            to->falls[at] = fetch_fall(with, k, j, w);
    }
}

/* One inner count. Rows and columns past the edge are read, but go into no sum. */
INLINE void add_products(tile *t, const panels *from, int at) {
    matrix left[EACH_SIDE], right[EACH_SIDE];
    UP_TO (i, EACH_SIDE) {
        left[i] = load_matrix(from->decodes + 4 * (at + ROW_OF(i)));
        right[i] = load_matrix(from->paths + 4 * (at + COLUMN_OF(i)));
    }
    EACH_WANTED (t, i, j)
        EACH (s)
            EACH (u)
                EACH (v)
                    t->sum[i][j].at[s][u] += left[i].at[s][v] * right[j].at[v][u];
}

INLINE void add_moved(tile *t, const panels *from, int at) {
    matrix left[EACH_SIDE];
    real right[EACH_SIDE];
    UP_TO (i, EACH_SIDE) {
        left[i] = load_matrix(from->moved + 4 * (at + ROW_OF(i)));
        right[i] = from->falls[at + COLUMN_OF(i)];
    }
    EACH_WANTED (t, i, j)
        EACH (s)
            EACH (u)
                t->sum[i][j].at[s][u] += left[i].at[s][u] * right[j];
}

INLINE void make_tile(int top, int left, const team_join *with, const team_walk *w) {
    const panels near = {w->near, w->near + 4 * PANEL, w->near + 8 * PANEL, w->near + 12 * PANEL};
    tile t = start_tile(top, left, with->last, w);
    if (with->failing)
        add_detours(&t, with, w);
    LOOP (int first = 0; first < w->counts; first += PANEL / TILE_SIDE) {
        const int inner = min(w->counts - first, PANEL / TILE_SIDE);
        load_rows(&near, top, first, inner, with, w);
        load_columns(&near, left, first, inner, with, w);
        MEET();
        LOOP (int k = 0; k < inner && t.wanted; k++)
            add_products(&t, &near, k * TILE_SIDE);
        LOOP (int k = 0; k < inner && t.wanted && with->failing; k++)
            add_moved(&t, &near, k * TILE_SIDE);
        MEET();
    }
    EACH_WANTED (&t, i, j)
        put_paths(w, &with->out, top + ROW_OF(i), left + COLUMN_OF(j), &t.sum[i][j]);
}

/* The last join's tiles lie along the diagonal, and overlap by one count. */
INLINE void multiply_stretches(const team_join *with, const team_walk *w) {
    const int overlap = with->last;
    LOOP (int top = 0; top == 0 || top + overlap < w->counts; top += TILE_SIDE - overlap)
        LOOP (int left = with->last ? top : 0; left < (with->last ? top + 1 : w->counts);
              left += TILE_SIDE)
            make_tile(top, left, with, w);
    MEET();
}
