/* The frame of every analysis kernel: which pack a work-item has, and where its results go. */

/* No program is built for one t. */
#define T (p->job->t)

typedef struct pack {
    const launch *job;
    global const double *numbers;
    global const double *fail; /* code_failure, from 0 to t + 1 */
    global double *out;
    table record, work;
    int64_t design, channel_point; /* the depth's index, and the first element's */
    int depth;
} pack;

/* In a program that is built for one kernel, the others are left empty, and take no time to
 * compile. The host defines WANTED_name as 1: spelt out, that is one character. */
#ifdef ONE_KERNEL
#define SPELT(text) #text
#define IS_ONE_CHARACTER(macro) (sizeof(SPELT(macro)) == 2)
#define IS_WANTED(name) IS_ONE_CHARACTER(WANTED_##name)
#else
#define IS_WANTED(name) true
#endif

/* Work-items stay for several packs, so their scratch stays in the cache. `body` runs for each, as
 * `p`. */
#define PACK_KERNEL(name, body)                                                                   \
    kernel WIDE __attribute__((reqd_work_group_size(GROUP, 1, 1))) void name(                     \
        const launch job, global const double *numbers, global const double *fail, table records, \
        table scratch, global double *out) {                                                      \
        if (!IS_WANTED(name))                                                                     \
            return;                                                                               \
        const int place = get_local_id(0);                                                        \
        const int64_t packs_a_design = (job.channel_points + WIDTH - 1) / WIDTH;                  \
        pack now = {&job, numbers, fail, out};                                                    \
        pack *const p = &now;                                                                     \
        p->work = scratch + (int64_t)get_group_id(0) * job.work * GROUP + place;                  \
        int64_t index = 0;                                                                        \
        LOOP (int turn = 0; turn < job.packs_each; turn++, index += GROUP) {                      \
            const int round = get_group_id(0) * job.packs_each + turn;                            \
            if (round * GROUP + place >= job.packs)                                               \
                return;                                                                           \
            if (turn == 0 || index >= packs_a_design) {                                           \
                p->design = (job.first_pack + round * GROUP + place) / packs_a_design;            \
                index = (job.first_pack + round * GROUP + place) % packs_a_design;                \
                p->depth = (int)numbers[job.depths_at + p->design];                               \
            }                                                                                     \
            p->channel_point = index * WIDTH;                                                     \
            p->record = records + (int64_t)round * RECORD_SIZE(STATES) * GROUP + place;           \
            body;                                                                                 \
        }                                                                                         \
    }

INLINE matrix load_right(const pack *p) {
    return load_matrix(FROM(p->record, AT_RIGHT(STATES)));
}

INLINE matrix load_wrong(const pack *p) {
    return load_matrix(FROM(p->record, AT_WRONG(STATES)));
}

INLINE matrix load_move(const pack *p) {
    const matrix right = load_right(p);
    const matrix wrong = load_wrong(p);
    return matrix_sum(&right, &wrong);
}

INLINE matrix load_gap(const pack *p) {
    return load_matrix(FROM(p->record, AT_GAP(STATES)));
}

/* D^(depth - 1): from one symbol of a codeword to just before its next. */
INLINE matrix load_others(const pack *p) {
    const matrix gap = load_gap(p);
    const matrix move = load_move(p);
    return p->depth > 1 ? stochastic_product(&gap, &move) : gap;
}

INLINE view block_of(const pack *p) {
    return (view){FROM(p->record, AT_BLOCK(STATES)), STATES + 1};
}

/* Writes one row of a column for the elements that the launch asks for, mixing the segments of a
 * piecewise channel as the core's evaluate_point does. */
OUTLINE void store_result(const pack *p, int column, int row, real value, bool is_probability) {
    const launch *job = p->job;
    const int64_t rows = (int64_t)job->sizes * job->models;
    const int64_t point = p->design * job->channel_points + p->channel_point - job->first_point;
    const int first = (int)max(-point, 0L);
    const int end =
        (int)min(min(job->points - point, job->channel_points - p->channel_point), (int64_t)WIDTH);
    const int64_t at = (column * job->points + point) * rows + row;
    double elements[WIDTH] = {0};
    if (is_probability && job->segments > 1) {
        LOOP (int element = first; element < end && job->segment > 0; element++)
            elements[element] = p->out[at + element * rows];
        const real share = AT(p->record, AT_SHARE);
        value = LOAD_VECTOR(elements) + share * (share > 0 ? value : ZERO);
    }
    /* Whatever is no probability goes to the core as NaN, and is not tidied into one. */
    if (is_probability && job->segment == job->segments - 1)
        value = value < 0 || value > 1 + 1e-9 ? (real)NAN
                : value < SMALLEST_RESULT     ? ZERO
                                              : at_most_one(value);
    if (rows == 1 && end - first == WIDTH) {
        STORE_VECTOR(value, p->out + at);
        return;
    }
    STORE_VECTOR(value, elements);
    LOOP (int element = first; element < end; element++)
        p->out[at + element * rows] = elements[element];
}
