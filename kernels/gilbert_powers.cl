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

INLINE real product_entry(const words *a, const words *b, int i, int j, const int columns) {
    real sum = a->at[i][0] * b->at[0][j];
    FIXED_LOOP (k, columns)
        if (k > 0)
            sum += a->at[i][k] * b->at[k][j];
    return sum;
}

/* `a` may be `b`, and is left as it was. Of the `last` product, only the diagonal and the entries
 * next to it are made. `columns` is a constant: `counts`, or more where the others are zeros. */
INLINE void join_words(words *out, words *a, const words *b, bool last, const int columns,
                       const half_word *h) {
    if (last) {
        COUNT_LOOP (i, h->counts, COUNTS) {
            out->at[i + 1][i] = product_entry(a, b, i + 1, i, columns);
            if (i > 0)
                out->at[i - 1][i] = product_entry(a, b, i - 1, i, columns);
        }
    } else {
        COUNT_LOOP (i, h->counts + 1, COUNTS + 1)
            row_product(out->at[i], a->at[i], b->at, columns);
    }
    out->memory = outcome_both(a->memory, b->memory);
    real of_b = undecoded_corner(b, h), of_both = undecoded_corner(out, h);
    COUNT_LOOP (i, h->counts, COUNTS) {
        const real kept = a->at[i][i];
        a->at[i][i] = ZERO;
        const real returns = product_entry(a, b, i, i, columns);
        a->at[i][i] = kept;
        out->lost[i] = a->lost[i] * of_b + kept * b->lost[i] - returns;
        out->at[i][i] = of_both - out->lost[i];
        of_b *= b->memory.survives;
        of_both *= out->memory.survives;
    }
}
