/* The frame of a kernel whose whole group shares one pack: on a GPU, one point. Each work-item
 * carries the same few numbers and takes the same branches, and loops over a table are dealt out.
 * On a CPU the team is one work-item, and all this costs nothing.
 *
 * Such a program starts by defining TEAM. It may borrow functions from the files of other kernels,
 * but not those kernels, whose tables are interleaved. If it defines LOCAL_TABLES too, a `table`
 * lies in local memory, so the functions that it borrows work there; the scratch is then FAR(p). */
#undef PACK_KERNEL
#define PACK_KERNEL(name, body)

#define MEMBER ((int)get_local_id(0))
#define FIRST_OF_TEAM (MEMBER == 0)
#define SHARED_LOOP(i, end) LOOP (int i = MEMBER; i < (end); i += GROUP)
#define UP_TO(i, end) UNROLL (int i = 0; i < (end); i++)
/* In a product, the members stand in a square. */
#define TEAM_SIDE (GROUP >= 64 ? 8 : GROUP >= 16 ? 4 : GROUP >= 4 ? 2 : 1)

/* `near` is for what the members hand each other: local memory, or the end of the scratch. */
#if GROUP == 1
typedef global real *near_table;
#define NEAR_MEMORY(name, size) const near_table name = far + job.work - (size)
#define MEET()
#define TEAM_OUTLINE OUTLINE
#else
typedef local real *near_table;
#define NEAR_MEMORY(name, size) local real name[size]
#define MEET() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#define TEAM_OUTLINE INLINE /* some compilers cannot call a function that has a barrier */
#endif

#ifdef LOCAL_TABLES
/* A call that takes the pack would make each member copy the launch to its stack. */
#undef OUTLINE
#define OUTLINE INLINE
#define OWN_TABLES(size)                            \
    NEAR_MEMORY(own, RECORD_SIZE(STATES) + (size)); \
    const near_table near = own + RECORD_SIZE(STATES)
#else
#define OWN_TABLES(size)     \
    NEAR_MEMORY(near, size); \
    const table own = far
#endif

typedef struct team_pack {
    pack pack;
    near_table near;
    global real *far;
} team_pack;

/* For the `p` that TEAM_KERNEL gives its body. */
#define NEAR(p) (((const team_pack *)(p))->near)
#define FAR(p) (((const team_pack *)(p))->far)

/* Tables whose first `kept` reals lie near, and the others in the scratch. */
typedef struct split_tables {
    near_table near;
    int kept;
    global real *far;
} split_tables;

INLINE real split_load(const split_tables *s, int at) {
    return at < s->kept ? s->near[at] : s->far[at];
}

INLINE void split_store(const split_tables *s, int at, real x) {
    if (at < s->kept)
        s->near[at] = x;
    else
        s->far[at] = x;
}

/* The body works on a copy of the record, at the start of the group's tables, and finds the
 * `found` numbers from the place `found_at`. */
#define TEAM_KERNEL(name, near_size, found_at, found, body)                                       \
    kernel WIDE __attribute__((reqd_work_group_size(GROUP, 1, 1))) void name(                     \
        const launch job, global const double *numbers, global const double *fail,                \
        global real *records, global real *scratch, global double *out) {                         \
        if (!IS_WANTED(name))                                                                     \
            return;                                                                               \
        const int64_t packs_a_design = (job.channel_points + WIDTH - 1) / WIDTH;                  \
        global real *const far = scratch + (int64_t)get_group_id(0) * job.work * GROUP;           \
        OWN_TABLES(near_size);                                                                    \
        team_pack now = {{&job, numbers, fail, out, own, own + RECORD_SIZE(STATES)}, near, far};  \
        pack *const p = &now.pack;                                                                \
        const int first = get_group_id(0) * job.packs_each;                                       \
        LOOP (int index = first; index < min(first + job.packs_each, job.packs); index++) {       \
            global real *const record =                                                           \
                records + (int64_t)(index / GROUP) * RECORD_SIZE(STATES) * GROUP + index % GROUP; \
            p->depth = (int)numbers[job.depths_at + (job.first_pack + index) / packs_a_design];   \
            SHARED_LOOP (i, AT_BLOCK(STATES))                                                     \
                own[i] = record[i * GROUP];                                                       \
            MEET();                                                                               \
            body;                                                                                 \
            MEET();                                                                               \
            SHARED_LOOP (i, found)                                                                \
                record[((found_at) + i) * GROUP] = own[(found_at) + i];                           \
            MEET();                                                                               \
        }                                                                                         \
    }
