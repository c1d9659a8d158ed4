/* The number type of the analysis kernels. PoCL does not vectorise these loops across work-items,
 * so each work-item handles WIDTH points in the elements of a `real`: 8 with AVX-512, 1 on a GPU.
 */
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

#if WIDTH == 1
typedef double real;
typedef int mask;
#define ANY(m) (m)
#define LOAD_VECTOR(p) (*(p))
#define STORE_VECTOR(x, p) (*(p) = (x))
#else
typedef PASTE(double, WIDTH) real;
typedef PASTE(long, WIDTH) mask;
#define ANY(m) any(m)
#define LOAD_VECTOR(p) PASTE(vload, WIDTH)(0, p)
#define STORE_VECTOR(x, p) PASTE(vstore, WIDTH)(x, 0, p)
#endif

/* The share of the promised accuracy that one kernel may use up. */
#define TOLERANCE 2.5e-10
/* The recurrences on the Gilbert channel divide by the chance to stay good at every step. Below
 * this, they leave the point to the core. */
#define LEAST_STAY 0.01

#define ZERO ((real)0)
#define ONE ((real)1)

/* Without this, LLVM splits each AVX-512 vector in two in some functions. */
#if WIDTH == 8 && defined(__clang__)
#define WIDE __attribute__((min_vector_width(512)))
#else
#define WIDE
#endif

/* Most loops here are short. Unrolling one of unknown length, or copying a large function into
 * each caller, gains nothing and doubles the time to compile. */
#ifdef NEVER_INLINE /* for Oclgrind, which cannot run what inlining leaves behind */
#define INLINE static
#else
#define INLINE static inline WIDE __attribute__((always_inline))
#endif
#define OUTLINE static WIDE __attribute__((noinline))
#define UNROLL _Pragma("unroll") for
#define LOOP _Pragma("nounroll") for

/* Whatever grows with n or t lives in global memory, so that private memory is bounded. The tables
 * of a group's work-items are interleaved, which coalesces their accesses; on a CPU, GROUP is 1. */
#ifdef LOCAL_TABLES /* see team.cl */
typedef local real *table;
#else
typedef global real *table;
#endif
#ifdef TEAM /* the group has one set of tables: see team.cl */
#define INTERLEAVED 1
#else
#define INTERLEAVED GROUP
#endif
#define AT(p, i) (p)[(i)*INTERLEAVED]
#define FROM(p, i) ((p) + (i)*INTERLEAVED)

INLINE table take(table *spare, int size) {
    const table taken = *spare;
    *spare = FROM(taken, size);
    return taken;
}

INLINE void clear(table p, int size) {
    LOOP (int i = 0; i < size; i++)
        AT(p, i) = ZERO;
}

INLINE void copy(table to, table from, int size) {
    LOOP (int i = 0; i < size; i++)
        AT(to, i) = AT(from, i);
}

INLINE real sum_of(table p, int size) {
    real sum = ZERO;
    LOOP (int i = 0; i < size; i++)
        sum += AT(p, i);
    return sum;
}

INLINE void scale(table p, int size, real factor) {
    LOOP (int i = 0; i < size; i++)
        AT(p, i) *= factor;
}

/* Long walks call this now and then: a denormal times 0.999 stays one, and is slow for ever. */
INLINE void drop_negligible(table p, int size) {
    LOOP (int i = 0; i < size; i++)
        AT(p, i) = AT(p, i) < NEGLIGIBLE ? ZERO : AT(p, i);
}

/* Unlike fmin and fmax these keep a NaN, which marks a point as left to the core. */
INLINE real at_most_one(real x) {
    return x > 1 ? ONE : x;
}

INLINE real at_least_zero(real x) {
    return x < 0 ? ZERO : x;
}

typedef struct outcome {
    real survives, fails;
} outcome;

/* Equals the core's outcome_both. The larger side is set from the smaller, which saves a division.
 */
INLINE outcome outcome_both(outcome a, outcome b) {
    const real survives = a.survives * b.survives;
    const real fails = a.fails + a.survives * b.fails;
    return (outcome){fails < 0.5 ? 1 - fails : survives, survives < 0.5 ? 1 - survives : fails};
}

INLINE outcome outcome_repeated(outcome one, int count) {
    if (count == 0)
        return (outcome){ONE, ZERO};
    outcome all = one;
    LOOP (int bit = 30 - clz(count); bit >= 0; bit--) {
        all = outcome_both(all, all);
        if (count >> bit & 1)
            all = outcome_both(all, one);
    }
    return all;
}

INLINE outcome load_outcome(table p, int at) {
    return (outcome){AT(p, at), AT(p, at + 1)};
}

INLINE void store_outcome(table p, int at, outcome f) {
    AT(p, at) = f.survives;
    AT(p, at + 1) = f.fails;
}
