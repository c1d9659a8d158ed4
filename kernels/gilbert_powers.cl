/* Powers of the binary Gilbert channel's half-size matrices, U and V, for small t. gilbert_word.cl
 * makes the matrices. */

/* U or V: the channel's step, and the copies that take it. */
typedef struct half_word {
    matrix move;
    real per_stay, none_rise; /* 1 / a, and a^(N - counts) */
    outcome memory;           /* the correlation c, which is det D, and 1 - c */
    int is_v, copies, counts;
    bool by_moments;
} half_word;

/* Some consecutive words. Row k is multiplied, and column k divided, by binom(N, k) alpha^k, so
 * that nothing above the diagonal is small. The row `counts` is kept too, since a block may start
 * from the first high count.
 *
 * The diagonal is carried as what it has lost to the decoder. */
typedef struct words {
    count_row at[COUNTS + 1];
    real lost[COUNTS];
    outcome memory; /* c^words, and 1 minus that */
} words;

/* With no decoder the moments' diagonal starts from this, and each entry is c^words times the one
 * before. The counts' has no such form, and is measured from 0. */
INLINE real undecoded_corner(const words *w, const half_word *h) {
    return !h->by_moments ? ZERO : h->is_v ? w->memory.survives : ONE;
}

INLINE real product_entry(const real *row, const words *b, int j, const int columns) {
    real sum = row[0] * b->at[0][j];
    FIXED_LOOP (k, columns)
        if (k > 0)
            sum += row[k] * b->at[k][j];
    return sum;
}

/* Row i of the product, but for its diagonal. Of the `last`, only the entries next to that. */
INLINE void join_row(real *out, const real *row, const words *b, int i, bool last,
                     const int columns) {
    if (!last) {
        row_product(out, row, b->at, columns);
        return;
    }
    const real left = i > 0 ? product_entry(row, b, i - 1, columns) : ZERO;
    const real right = i + 1 < columns ? product_entry(row, b, i + 1, columns) : ZERO;
    /* Filling the whole row, as the other branch does, keeps a GPU's indices constant. */
    FIXED_LOOP (j, columns)
        out[j] = j < i ? left : right;
}

/* The paths from i that are elsewhere between the two factors, and then return. */
INLINE real returns_to(const real *row, const words *b, int i, const int columns) {
    real sum = ZERO;
    FIXED_LOOP (other, columns - 1) {
        const int k = other + (other >= i);
        sum += row[k] * b->at[k][i];
    }
    return sum;
}

/* `out` may be `a`. `columns` is a constant, from WITH_COLUMNS. */
INLINE void join_words(words *out, const words *a, const words *b, bool last, const int columns,
                       const half_word *h) {
    out->memory = outcome_both(a->memory, b->memory);
    real of_b = undecoded_corner(b, h), of_both = undecoded_corner(out, h);
    COUNT_LOOP (i, h->counts + 1, COUNTS + 1) {
        const bool low = i < min(h->counts, COUNTS);
        if (low)
            out->lost[i] =
                a->lost[i] * of_b + a->at[i][i] * b->lost[i] - returns_to(a->at[i], b, i, columns);
        join_row(out->at[i], a->at[i], b, i, last, columns);
        if (low)
            out->at[i][i] = of_both - out->lost[i];
        of_b *= b->memory.survives;
        of_both *= out->memory.survives;
    }
}
