/* The memory of exact_tiles.cl, and its tables of copies. Equals copies.cl's copy_moves and
 * copies_beyond. */

/* Matrices that would otherwise take each member's registers for the whole walk: the symbol with
 * its states in order, the block with no decoder, its high ends, and the move over each stretch. */
enum { HELD_RIGHT, HELD_WRONG, HELD_ALL, HELD_HIGH, HELD_MOVES, HELD_MATRICES = HELD_MOVES + 3 };
#define HELD(p, which) ((p)->work + EXACT_NEAR + 4 * (which))

/* Local memory starts with `room` reals for the step at hand. The next stand in for the start of
 * the scratch, so a small walk never leaves it. */
typedef struct team_walk {
    int copies, counts;
    table near;
    int room;
    split_tables tables;
} team_walk;

/* Up to so many counts, so much room is enough for any step. */
#define FEW_COUNTS 24
#define SMALL_ROOM 1536

INLINE team_walk start_team_walk(int low, const pack *p) {
    const int counts = min(low + 1, p->job->n);
    const int room = counts <= FEW_COUNTS ? SMALL_ROOM : EXACT_NEAR;
    const int kept = min(EXACT_NEAR - room, 40 * GROUP); /* a small group takes less */
    return (team_walk){p->job->n - 1, counts, p->work, room, {p->work + room, kept, FAR(p)}};
}

INLINE real fetch(const team_walk *w, int at) {
    return split_load(&w->tables, at);
}

INLINE void put(const team_walk *w, int at, real x) {
    split_store(&w->tables, at, x);
}

/* The scratch starts with three stretches. Each has, for every move from i bad copies to j, a
 * matrix over the tagged copy's states; and then the failing mass of each row (i, s). */
typedef struct team_stretch {
    int paths, leaves;
    table move;
} team_stretch;

INLINE int stretch_place(int slot, const team_walk *w) {
    return slot * 4 * w->counts * (w->counts + 1);
}

INLINE team_stretch stretch_in(int slot, const team_walk *w, const pack *p) {
    const int at = stretch_place(slot, w);
    return (team_stretch){at, at + 4 * w->counts * w->counts, HELD(p, HELD_MOVES + slot)};
}

INLINE matrix fetch_paths(const team_walk *w, const team_stretch *from, int i, int j) {
    matrix m;
    EACH (s)
        EACH (u)
            m.at[s][u] = fetch(w, from->paths + 4 * (i * w->counts + j) + 2 * s + u);
    return m;
}

INLINE void put_paths(const team_walk *w, const team_stretch *to, int i, int j, const matrix *m) {
    EACH (s)
        EACH (u)
            put(w, to->paths + 4 * (i * w->counts + j) + 2 * s + u, m->at[s][u]);
}

/* Some rows of a table of moves, before their convolution. Each has `columns` chances for how many
 * good copies turn bad, and then those for how many bad ones stay so. */
typedef struct move_rows {
    int first, rows, columns, stride;
} move_rows;

/* Takes as many rows from `first` as there is room for. */
INLINE move_rows start_move_rows(int first, int end, int columns, table move, const team_walk *w) {
    const int stride = (columns + min(columns, end)) | 1; /* odd, for local memory's banks */
    const move_rows r = {first, min(min(end - first, w->room / stride), GROUP), columns, stride};
    SHARED_LOOP (item, 2 * r.rows) {
        const int i = first + item / 2;
        const bool bad = item % 2;
        binomial(w->near + item / 2 * stride + bad * columns, bad ? min(i + 1, columns) : columns,
                 bad ? i : w->copies - i, move[2 * bad], move[2 * bad + 1]);
    }
    MEET();
    return r;
}

/* Rows `first` to `end` of the table whose row 0 would be at the place `to`. */
INLINE void fill_copy_moves(int to, int first, int end, int columns, table move,
                            const team_walk *w) {
    while (first < end) {
        const move_rows r = start_move_rows(first, end, columns, move, w);
        SHARED_LOOP (at, r.rows * columns) {
            const int row = at / columns, j = at % columns;
            const table good = w->near + row * r.stride, bad = good + columns;
            real sum = ZERO;
            LOOP (int stay = min(first + row, j); stay >= 0; stay--)
                sum += bad[stay] * good[j - stay];
            put(w, to + first * columns + at, sum);
        }
        MEET();
        first += r.rows;
    }
}

/* Starts each row's failing mass with the chance to move past the low counts. */
INLINE void fill_leaves(const team_stretch *to, const team_walk *w) {
    const int counts = w->counts;
    LOOP (int first = 0; first < counts;) {
        const move_rows r = start_move_rows(first, counts, counts, to->move, w);
        SHARED_LOOP (row, r.rows) {
            const int i = first + row;
            const table good = w->near + row * r.stride, bad = good + counts;
            real above = binomial_tail(good, counts, w->copies - i, to->move[0], to->move[1]);
            real beyond = bad[0] * above;
            LOOP (int stay = 1; stay <= i; stay++) {
                above += good[counts - stay];
                beyond += bad[stay] * above;
            }
            EACH (s)
                put(w, to->leaves + 2 * i + s, beyond);
        }
        MEET();
        first += r.rows;
    }
}
