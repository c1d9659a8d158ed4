/* pair.cl's finish_pair, by a team. q has room after it for the rest of PAIR_WORK, and the first
 * 4 (t + 2) reals of NEAR(p) are free. */

#if GROUP == 1
INLINE void share_finish_pair(const split_tables *q, const pack *p) {
    finish_pair(q->far, q->far + (T + 1) * (T + 2), p);
}
#else
/* Makes q the chain. Gives its `start`, and for each row the outcome of the pair. */
INLINE void decode_rows(const split_tables *q, near_table start, near_table pairs, near_table fail,
                        const pack *p) {
    SHARED_LOOP (i, T + 1)
        fail[i] = p->fail[i];
    MEET();
    SHARED_LOOP (i, T + 1) {
        const int row = i * (T + 2);
        outcome second = {ZERO, split_load(q, row + T + 1)};
        LOOP (int j = 0; j <= T; j++) {
            const real chance = split_load(q, row + j);
            second.fails += chance * fail[j];
            second.survives += chance * (1 - fail[j]);
        }
        const real h = second.survives + second.fails, inverse = h < NEGLIGIBLE ? ZERO : 1 / h;
        LOOP (int j = 0; j <= T; j++)
            split_store(q, row + j, split_load(q, row + j) * (1 - fail[j]) * inverse);
        split_store(q, row + T + 1, h < NEGLIGIBLE ? ONE : second.fails * inverse);
        start[i] = h * (1 - fail[i]);
        pairs[2 * i] = (1 - fail[i]) * second.survives;
        pairs[2 * i + 1] = (1 - fail[i]) * second.fails;
    }
    MEET();
}

/* One step of the chain. The last of `mass` is what has failed. */
INLINE void step_chain(near_table next, near_table mass, const split_tables *q, const pack *p) {
    SHARED_LOOP (j, T + 2) {
        real sum = j > T ? mass[j] : ZERO;
        LOOP (int i = 0; i <= T; i++)
            sum += mass[i] * split_load(q, i * (T + 2) + j);
        next[j] = sum;
    }
    MEET();
}

/* In place. A member makes EDGE by EDGE entries at a time. At an edge it repeats the last row or
 * column. */
INLINE void square_chain(const split_tables *q, const pack *p) {
    enum { EDGE = 4 };
    const int across = (T + 1) / EDGE + 1, stride = T + 2, twice = (T + 1) * stride;
    SHARED_LOOP (item, (T / EDGE + 1) * across) {
        const int top = item / across * EDGE, left = item % across * EDGE;
        real sum[EDGE][EDGE] = {{0}};
        LOOP (int k = 0; k <= T; k++) {
            real x[EDGE], y[EDGE];
            UP_TO (i, EDGE) {
                x[i] = split_load(q, min(top + i, T) * stride + k);
                y[i] = split_load(q, k * stride + min(left + i, T + 1));
            }
            UP_TO (i, EDGE)
                UP_TO (j, EDGE)
                    sum[i][j] += x[i] * y[j];
        }
        UP_TO (i, EDGE)
            UP_TO (j, EDGE)
                if (top + i <= T && left + j <= T + 1)
                    split_store(q, twice + (top + i) * stride + left + j, sum[i][j]);
    }
    MEET();
    SHARED_LOOP (i, T + 1) {
        const int row = twice + i * stride;
        const real fails = split_load(q, row + T + 1) + split_load(q, i * stride + T + 1);
        real sum = fails;
        LOOP (int j = 0; j <= T; j++)
            sum += split_load(q, row + j);
        LOOP (int j = 0; j <= T + 1; j++)
            split_store(q, i * stride + j,
                        (j > T ? fails : split_load(q, row + j)) * correction(sum));
    }
    MEET();
}

INLINE void share_finish_pair(const split_tables *q, const pack *p) {
    near_table mass = NEAR(p), next = mass + T + 2;
    const near_table pairs = next + T + 2;
    decode_rows(q, mass, pairs, next, p);
    if (FIRST_OF_TEAM) {
        outcome pair = {ZERO, ZERO};
        LOOP (int i = 0; i <= T; i++)
            pair = (outcome){pair.survives + pairs[2 * i], pair.fails + pairs[2 * i + 1]};
        store_outcome(p->record, AT_PAIR, pair);
        mass[T + 1] = p->record[AT_CODEWORD + 1];
    }
    MEET();
    int steps = p->job->needs_model3 ? p->depth - 1 : 0;
    while (steps > 0) {
        if (steps % 2 == 0 && steps > T + 3) {
            square_chain(q, p);
            steps /= 2;
            continue;
        }
        step_chain(next, mass, q, p);
        const near_table old = mass;
        mass = next;
        next = old;
        steps--;
    }
    if (FIRST_OF_TEAM) {
        outcome block = {ZERO, mass[T + 1]};
        LOOP (int i = 0; i <= T; i++)
            block.survives += mass[i];
        store_outcome(p->record, AT_MODEL3, block);
    }
}
#endif
