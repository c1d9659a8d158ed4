/* From a pack's place in the grid to its symbol channel. Equals the core's grid_locate,
 * family_channel and channel_of_symbols, for input that the host has already checked. */

/* The chain must round as the core's does: 1 minus a product can magnify the difference. */
#pragma OPENCL FP_CONTRACT OFF

/* Elements past the end of the grid repeat its last point. */
INLINE void find_parameters(real *value, const pack *p) {
    const launch *job = p->job;
    const int elements = (int)min(job->channel_points - p->channel_point, (int64_t)WIDTH);
    int64_t rest = p->channel_point;
    int moves = ~0; /* bit i: this parameter changes from element i to the next */
    LOOP (int i = job->parameters - 1; i >= 0; i--) {
        const int64_t count = job->parameter_count[i];
        int64_t index = rest;
        if (!job->zipped) {
            rest = index < count ? 0 : index / count;
            index -= rest * count;
        }
        double element_value[WIDTH];
        int wraps = 0;
        UNROLL (int element = 0; element < WIDTH; element++) {
            element_value[element] = p->numbers[job->parameter_at[i] + index];
            index += element + 1 < elements ? moves >> element & 1 : 0;
            wraps |= (index == count) << element;
            index = index == count ? 0 : index;
        }
        value[i] = LOAD_VECTOR(element_value);
        moves = job->zipped ? moves : wraps;
    }
}

INLINE bool is_rest(global const double *terms, int index) {
    return terms[2 * index] == TERM_REST;
}

INLINE real term_value(global const double *terms, int index, const real *parameter) {
    const int which = (int)terms[2 * index];
    if (which == TERM_REST)
        return ZERO;
    return terms[2 * index + 1] * (which == TERM_CONSTANT ? ONE : parameter[which]);
}

/* One of `count` terms that sum to 1. */
OUTLINE real part_value(global const double *terms, int index, int count, const real *parameter) {
    if (!is_rest(terms, index))
        return term_value(terms, index, parameter);
    real rest = ONE;
    LOOP (int i = 0; i < count; i++)
        rest -= term_value(terms, i, parameter);
    return at_least_zero(rest);
}

typedef struct chain {
    matrix move;
    real err[STATES], stationary[STATES];
} chain;

/* The core's elimination, with no search for the closed class first: where a state cannot reach
 * the ones before it, those are transient and get no mass. */
INLINE void solve_stationary(chain *c) {
    matrix m = c->move;
    real leave[STATES];
    EACH (down) {
        const int last = STATES - 1 - down;
        leave[last] = ZERO;
        EACH (j)
            if (j < last)
                leave[last] += m.at[last][j];
        EACH (j)
            if (j < last) {
                const real part = leave[last] > 0 ? m.at[last][j] / leave[last] : ZERO;
                EACH (i)
                    if (i < last)
                        m.at[i][j] += m.at[i][last] * part;
            }
    }
    /* The closed class is the last state's that leads to none before it. */
    mask transient = ZERO > ZERO;
    mask before_class[STATES];
    EACH (down) {
        const int last = STATES - 1 - down;
        before_class[last] = transient;
        transient = transient || leave[last] == 0;
    }
    EACH (j) {
        real enter = ZERO;
        EACH (i)
            if (i < j)
                enter += c->stationary[i] * m.at[i][j];
        const real both = enter + leave[j];
        EACH (i)
            if (i < j)
                c->stationary[i] *= leave[j] > 0 ? leave[j] / both : ZERO;
        c->stationary[j] = before_class[j] ? ZERO : leave[j] > 0 ? enter / both : ONE;
    }
}

#if STATES == 2
INLINE void set_two_states(chain *c, int kind, global const double *terms, const real *parameter) {
    const real a = term_value(terms, 0, parameter);
    const real b = term_value(terms, 1, parameter);
    c->err[0] = ZERO;
    c->err[1] = ONE;
    c->stationary[0] = 1 - a;
    c->stationary[1] = a;
    if (kind == KIND_GILBERT) {
        c->move = (matrix){{{fma(b, a, 1 - a), (1 - b) * a},
                            {(1 - b) * (1 - a), a < 0.5 ? fma(-b, a, a + b) : fma(b, 1 - a, a)}}};
    } else if (kind == KIND_BURST) {
        const real good_run = b * (1 - a);
        c->move = (matrix){{{fma(b, 1 - a, -a) / good_run, a / good_run}, {1 / b, (b - 1) / b}}};
    } else {
        c->move = (matrix){{{1 - a, a}, {b, 1 - b}}};
        EACH (i)
            c->err[i] = term_value(terms, 2 + i, parameter);
        EACH (i)
            c->stationary[i] = c->move.at[1 - i][i] / (a + b);
    }
    EACH (i)
        EACH (j)
            c->move.at[i][j] = at_most_one(at_least_zero(c->move.at[i][j]));
}
#endif

INLINE void build_chain(chain *c, const pack *p, const real *parameter) {
    global const double *terms = p->numbers + p->job->terms_at;
#if STATES == 2
    if (p->job->kind != KIND_CHAIN) {
        set_two_states(c, p->job->kind, terms, parameter);
        return;
    }
#endif
    LOOP (int i = 0; i < STATES; i++) {
        LOOP (int j = 0; j < STATES; j++)
            c->move.at[i][j] = part_value(terms + 2 * i * STATES, j, STATES, parameter);
        c->err[i] = term_value(terms, STATES * STATES + i, parameter);
    }
    solve_stationary(c);
}

#pragma OPENCL FP_CONTRACT ON

typedef struct symbol {
    matrix right, wrong;
} symbol;

/* One symbol of a codeword, with the other codewords' before it skipped. */
INLINE symbol load_own_symbol(const pack *p) {
    const matrix others = load_others(p), right = load_right(p), wrong = load_wrong(p);
    return (symbol){matrix_product(&others, &right), matrix_product(&others, &wrong)};
}

INLINE symbol join_symbols(const symbol *first, const symbol *second) {
    const matrix move = matrix_sum(&second->right, &second->wrong);
    const matrix early = matrix_product(&first->wrong, &move);
    const matrix late = matrix_product(&first->right, &second->wrong);
    symbol both = {matrix_product(&first->right, &second->right), matrix_sum(&early, &late)};
    EACH (i) {
        const real factor =
            correction(matrix_row_sum(&both.right, i) + matrix_row_sum(&both.wrong, i));
        EACH (j) {
            both.right.at[i][j] *= factor;
            both.wrong.at[i][j] *= factor;
        }
    }
    return both;
}

INLINE void prepare_channel(const pack *p) {
    const launch *job = p->job;
    real parameter[MAX_PARAMETERS];
    find_parameters(parameter, p);
    symbol step;
    if (job->kind == KIND_FROM_HOST) {
        step = (symbol){load_right(p), load_wrong(p)};
    } else {
        chain c;
        build_chain(&c, p, parameter);
        EACH (i) {
            AT(p->record, AT_STATIONARY + i) = c.stationary[i];
            EACH (j) {
                step.right.at[i][j] = c.move.at[i][j] * (1 - c.err[j]);
                step.wrong.at[i][j] = c.move.at[i][j] * c.err[j];
            }
        }
    }
    symbol whole = step;
    LOOP (int bit = 30 - clz(job->steps); bit >= 0; bit--) {
        whole = join_symbols(&whole, &whole);
        if (job->steps >> bit & 1)
            whole = join_symbols(&whole, &step);
    }
    const matrix gap = stochastic_power(matrix_sum(&whole.right, &whole.wrong), p->depth - 2);
    clear(p->record, AT_STATIONARY);
    AT(p->record, AT_SHARE) =
        part_value(p->numbers + job->shares_at, job->segment, job->segments, parameter);
    store_matrix(FROM(p->record, AT_RIGHT(STATES)), &whole.right);
    store_matrix(FROM(p->record, AT_WRONG(STATES)), &whole.wrong);
    store_matrix(FROM(p->record, AT_GAP(STATES)), &gap);
}

PACK_KERNEL(channel, prepare_channel(p))
