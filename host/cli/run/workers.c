#include "host/cli/run/workers.h"

#include "host/cli/terminal/note.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static void enlist(all_workers *c, worker *w) {
    c->member[c->size++] = w;
    device_names_add(c->names, w->name);
}

bm_status all_workers_open(all_workers *c, const worker_kind *kind, const char *device,
                           ranks *others, bm_error *error) {
    TRY(worker_pool_open(&c->own, program_context(), kind, device, error));
    if (*c->own.note)
        note("%s", c->own.note);
    worker *remote = NULL;
    int remotes = 0;
    if (others)
        TRY(ranks_workers(&remote, &remotes, others, error));
    const size_t room = (size_t)c->own.size + (size_t)remotes;
    c->member = calloc(room, sizeof(worker *));
    c->computed = calloc(room, sizeof *c->computed);
    if (!c->member || !c->computed)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < c->own.size; i++)
        enlist(c, &c->own.member[i]);
    for (int i = 0; i < remotes; i++)
        enlist(c, &remote[i]);
    return BM_OK;
}

void all_workers_close(all_workers *c) {
    worker_pool_close(&c->own);
    free(c->member);
    free(c->computed);
}

void all_workers_report(const all_workers *c, size_t rows_per_point, double wall_seconds) {
    double kernel = 0;
    double compile = 0;
    uint64_t points = 0, left = 0;
    for (int i = 0; i < c->size; i++) {
        left += c->member[i]->left_to_core;
        kernel = fmax(kernel, c->member[i]->kernel_seconds);
        compile = fmax(compile, c->member[i]->compile_seconds);
        points += c->computed[i];
    }
    fprintf(stderr,
            "wall_seconds %.6f\nkernel_seconds %.6f\ncompile_seconds %.6f\nrows %" PRIu64 "\n",
            wall_seconds, kernel, compile, points * rows_per_point);
    if (left > 0)
        fprintf(stderr, "points_left_to_core %" PRIu64 "\n", left);
    for (int i = 0; i < c->size; i++)
        fprintf(stderr, "worker %d share %.4f rows %" PRIu64 " kernel_seconds %.6f name %s\n", i,
                points ? (double)c->computed[i] / (double)points : 0,
                c->computed[i] * rows_per_point, c->member[i]->kernel_seconds, c->member[i]->name);
}
