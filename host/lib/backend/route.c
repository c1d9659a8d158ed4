#include "host/lib/backend/route.h"

#include "core/method/all_counts.h"
#include "core/method/exact.h"
#include "host/lib/backend/program.h"
#include "kernels/launch.h"

#include <math.h>

/* Above this many counts the closed forms of copies.cl and gilbert_tail.cl could underflow too
 * early. */
enum { MAX_KERNEL_CUT = 128 };
/* From this t up, the table of a pair keeps most of a GPU's group busy. */
enum { LEAST_TILED_T = 5 };
/* So many rows in all the coefficients of a polynomial keep a quarter of a group busy. */
enum { LEAST_SHARED_ROWS = 16 };
/* From these cuts up, one work-item's trips to global memory should take longer than a team's
 * barriers, each of which saves over 2 KB of them. The second is for depth 1, where the cut is t.
 */
enum { LEAST_TILED_CUT = 4, LEAST_TILED_WORD = 10 };
/* A guess at what one work-item of a GPU does in a second. A display's watchdog ends launches that
 * take much longer, so the core takes a point that would need more. */
#define MAX_GPU_ITEM_COST 1e8
/* A processor has no watchdog, but a launch shows no progress and cannot be cancelled. The core can
 * do both within a point, so it takes those of more than several seconds. */
#define MAX_CPU_ITEM_COST 4e9

/* How many of the kernel `exact`'s multiply-adds take as long as one of the core's, and the fewest
 * for a pack at which the two are compared. */
#define KERNEL_ADVANTAGE 2.5
#define LEAST_FOR_CORE 1e7

typedef struct router {
    route *route;
    const problem *problem;
    double t, states, depth;
    double item_limit;
    double group;  /* its work-items */
    double room;   /* reals of scratch for each of them */
    int cpu_width; /* points of a pack, or 0 on a GPU */
    bool has_teams;
    bool refused; /* the kernels cannot take the problem */
} router;

/* `longest` is the most that one work-item does. */
static void append_stage(router *r, stage s, double longest) {
    route *to = r->route;
    r->refused |= to->stages == MAX_STAGES || longest > r->item_limit || s.work > r->room;
    if (r->refused)
        return;
    to->stage[to->stages++] = s;
    to->cost += s.cost;
}

static void add_stage(router *r, const char *kernel, double work, double cost) {
    append_stage(r, (stage){kernel, work, cost}, cost);
}

static void add_recursion(router *r, const char *kernel, double work, double cost) {
    append_stage(r, (stage){kernel, work, cost, .recurs = true}, cost);
}

/* `work` and `cost` are those of the whole group; one work-item does `alone` as well. */
static void add_shared_stage(router *r, const char *kernel, double work, double cost,
                             double alone) {
    const double each = ceil((work + RECORD_SIZE(r->states)) / r->group);
    append_stage(r, (stage){kernel, each, cost + alone, .shared = true}, cost / r->group + alone);
}

static double power_cost(const router *r, double top) {
    const int n = r->problem->code->n;
    return r->states * r->states * (top + 1) * fmin(2.0 * n, r->states * (top + 1) * log2(n + 1));
}

static double chain_cost(const router *r) {
    return (r->t + 1) * (r->t + 1) * fmin(r->depth, (r->t + 1) * log2(r->depth));
}

/* The kernels for small t are built for some counts: on a GPU as many as its registers hold, and on
 * a CPU the last alone. Returns the first that is enough, or NULL. */
static const struct small_kernels {
    int counts;
    const char *exact, *pair;
} * small_kernels(const router *r) {
    static const struct small_kernels sizes[] = {{4, "gilbert_4", "pair_4"},
                                                 {6, "gilbert_6", "pair_6"},
                                                 {8, "gilbert_8", "pair_8"},
                                                 {13, "gilbert_13", "pair_13"}};
    const struct small_kernels *last = sizes + COUNT_OF(sizes) - 1;
    for (const struct small_kernels *k = sizes; k <= last; k++)
        if (r->t < k->counts && (k == last) == (r->group == 1))
            return k;
    return NULL;
}

/* These kernels find the codeword too. */
static bool takes_pair_tiles(const router *r) {
    return r->route->uses_pair && r->has_teams && r->group > 1 && r->t >= LEAST_TILED_T;
}

/* Where n is at most 2t, a team's recursion is short, and beats one work-item's closed form. */
static bool takes_gilbert_pair(const router *r) {
    return r->route->uses_pair && r->route->plain && r->t <= MAX_KERNEL_CUT &&
           (2 * r->t < r->problem->code->n || !takes_pair_tiles(r));
}

/* One of the kernels that raise a codeword's polynomial to its power: in registers, by a team, or
 * in the scratch. */
static void add_power(router *r, const char *const kernel[3], double cost) {
    const double rows = r->states * (r->t + 2), work = CODEWORD_WORK(r->states, r->t + 1);
    if (r->group > 1 && r->states == 2 && r->t < SMALL_CODEWORD_COUNTS)
        add_stage(r, kernel[0], work, cost);
    else if (r->group > 1 && r->has_teams && rows >= LEAST_SHARED_ROWS &&
             CODEWORD_TILES_WORK(r->states, r->t) <= CODEWORD_NEAR)
        add_shared_stage(r, kernel[1], 0, cost, 0);
    else
        add_stage(r, kernel[2], work, cost);
}

static void add_codeword(router *r) {
    const code *c = r->problem->code;
    if (takes_gilbert_pair(r) || takes_pair_tiles(r))
        return;
    if (r->route->plain && !c->fail && 2 * c->t < c->n && c->t <= MAX_KERNEL_CUT)
        add_stage(r, "codeword_gilbert", 1, 20 * (r->t + 10));
    else
        add_power(r, (const char *[]){"codeword_small", "codeword_tiles", "codeword"},
                  power_cost(r, r->t + 1));
}

static void add_gilbert_pair(router *r) {
    const bool by_rows = 2 * r->t < r->problem->code->n;
    const struct small_kernels *small = small_kernels(r);
    const double cycles = 20 * (r->t + 1) * (r->t + 6);
    if (by_rows && small)
        add_stage(r, small->pair, 1, cycles + chain_cost(r));
    else if (by_rows && r->has_teams)
        add_shared_stage(r, "pair_rows", PAIR_ROWS_WORK(r->t), cycles + chain_cost(r), 0);
    else
        add_stage(r, "pair_gilbert", GILBERT_PAIR_WORK(r->t),
                  power_cost(r, r->t + 1) + 4 * pow(r->t + 3, 3) + chain_cost(r));
}

static void add_pair(router *r) {
    const problem *p = r->problem;
    const bool steps =
        p->code->symbol_bits == 1 && !p->code->fail && p->segment->kind->ends_with_errors;
    if (takes_gilbert_pair(r))
        add_gilbert_pair(r);
    else if (takes_pair_tiles(r))
        add_shared_stage(r, "pair_tiles", PAIR_TILES_WORK(r->states, r->t), pair_method.cost(p),
                         chain_cost(r));
    else if (r->route->uses_pair)
        add_recursion(r,
                      p->segment->kind->is_gilbert ? "pair_symbols"
                      : steps                      ? "pair_steps"
                                                   : "pair_any",
                      PAIR_WORK(r->states, r->t), pair_method.cost(p) + chain_cost(r));
}

static void add_residual(router *r) {
    add_power(r, (const char *[]){"residual_small", "residual_tiles", "residual"},
              2 * power_cost(r, r->t + 1));
}

static void add_histogram(router *r) {
    const double top = r->problem->grid->histogram_bins - 1;
    add_stage(r, "histogram", CODEWORD_WORK(r->states, top), power_cost(r, top));
}

/* Returns false for what gilbert.cl does not cover. */
static bool add_gilbert(router *r) {
    const code *c = r->problem->code;
    if (!r->route->plain || c->fail || 2 * c->t > c->n || c->n < c->t + 2 || c->t > MAX_KERNEL_CUT)
        return false;
    const struct small_kernels *small = small_kernels(r);
    const double square = (r->t + 1) * (r->t + 1);
    if (small)
        add_stage(r, small->exact, SMALL_WORD_WORK(small->counts),
                  square * (10 + 2 * (r->t + 3) * log2(r->depth)));
    else if (r->has_teams)
        add_shared_stage(r, "gilbert_tables", GILBERT_TABLES_WORK(r->t),
                         square * (4 * log2(c->n) + (3 * r->t + 40) * log2(r->depth)), 0);
    return small || r->has_teams;
}

/* Only the core cuts by mass. On the same processor that can outweigh a kernel's vectors. */
static bool core_is_quicker(const router *r, double by_copies) {
    return r->cpu_width > 0 && by_copies > LEAST_FOR_CORE &&
           by_copies > KERNEL_ADVANTAGE * r->cpu_width * copies_method.cost(r->problem);
}

/* A team keeps two polynomials of 2 by 2 matrices in local memory. */
static bool takes_exact_tiles(const router *r, int low) {
    const int least = r->depth > 1 ? LEAST_TILED_CUT : LEAST_TILED_WORD;
    return r->has_teams && r->group > 1 && low >= least &&
           TEAM_POWER_WORK(2, low + 1) <= EXACT_NEAR;
}

static void add_copies(router *r, int low, double work, double cost) {
    if (takes_exact_tiles(r, low))
        add_shared_stage(r, "exact_tiles", r->depth > 1 ? EXACT_TILES_WORK(low) : 0, cost, 0);
    else
        add_stage(r, "exact", work, cost);
}

/* The kernels' costs are not the core's, so they choose again between the exact methods. */
static void add_exact(router *r) {
    const problem *p = r->problem;
    double by_copies = INFINITY;
    if (r->states == 2 && r->depth == 1) {
        add_copies(r, (int)r->t, CODEWORD_WORK(2, r->t + 1), power_cost(r, r->t + 1));
        return;
    }
    if (add_gilbert(r))
        return;
    const int low = r->route->low = r->states == 2 ? exact_low_cut(p) : 0;
    if (r->states == 2)
        by_copies = pow(low + 1, 2) * (30 * (low + 1) * log2(r->depth) +
                                       (r->route->plain ? 0 : 4 * (r->t + 2) * log2(low + 2)));
    const double by_counts =
        all_counts_method.check_limits(p, NULL) == BM_OK ? all_counts_method.cost(p) : INFINITY;
    if (r->states != 2 || (by_counts < by_copies && by_counts <= r->item_limit))
        add_recursion(r, "all_counts", all_counts_size(p), by_counts);
    else if (low <= MAX_KERNEL_CUT && (takes_exact_tiles(r, low) || !core_is_quicker(r, by_copies)))
        add_copies(r, low, EXACT_WORK(r->t, low), by_copies);
    else
        r->refused = true;
}

/* The methods that have kernels. The core runs a plan that has any other. */
static const struct method_kernels {
    const analysis_method *method;
    void (*add_stages)(router *r); /* NULL if the kernel `packet` does it all */
    int rule;
} method_kernels[] = {
    {&codeword_method, add_codeword},
    {&pair_method, add_pair},
    {&residual_method, add_residual},
    {&histogram_method, add_histogram},
    {&wrong_bits_method}, /* layout_rows.h adds its column afterwards */
    {&all_counts_method, add_exact, RULE_EXACT},
    {&copies_method, add_exact, RULE_EXACT},
    {&model1_method, NULL, RULE_MODEL1},
    {&model2_method, NULL, RULE_MODEL2},
    {&model3_method, NULL, RULE_MODEL3},
};

static void add_method(router *r, const analysis_method *method) {
    const struct method_kernels *k = method_kernels, *end = k + COUNT_OF(method_kernels);
    while (k < end && k->method != method)
        k++;
    r->refused |= k == end;
    if (k < end && k->add_stages)
        k->add_stages(r);
    if (k < end && method->model)
        r->route->rule[r->route->models++] = k->rule;
}

bm_status route_choose(route *out, const problem *p, const opencl_device *device, bm_error *error) {
    method_plan steps;
    TRY(plan_methods(&steps, p, error));
    *out = (route){.plain = p->segment->kind->is_gilbert && p->code->symbol_bits == 1};
    const device_facts *facts = opencl_facts(device);
    router r = {.route = out,
                .problem = p,
                .t = code_reach(p->code),
                .states = p->segment->states,
                .depth = p->layout->depth,
                .item_limit = facts->is_cpu ? MAX_CPU_ITEM_COST : MAX_GPU_ITEM_COST,
                .group = (double)program_group(device),
                .room = program_scratch_bytes(device) / (double)program_group_bytes(device),
                .cpu_width = facts->is_cpu ? facts->width : 0,
                .has_teams = program_group(device) == 1 || !facts->stalls_on_barriers,
                .refused = p->segment->states > MAX_KERNEL_STATES};
    for (int i = 0; i < steps.steps; i++)
        out->uses_pair |= steps.method[i] == &pair_method && r.depth > 1;

    for (size_t i = 0; i < p->grid->layouts; i++)
        r.refused |= !layout_is_plain(&p->grid->layout[i]);

    const double cube = pow(r.states, 3);
    add_stage(&r, "channel", 1, 300 + cube * log2(4 * r.depth * p->code->symbol_bits));
    for (int i = 0; i < steps.steps; i++)
        add_method(&r, steps.method[i]);
    add_stage(&r, "packet", PACKET_WORK(r.states),
              (100 + 10 * cube) * (double)grid_rows_per_point(p->grid));
    if (r.refused)
        *out = (route){0};
    return BM_OK;
}
