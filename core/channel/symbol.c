#include "core/channel/symbol.h"

#include <math.h>

static channel_matrices with_outcomes(pool *memory, const channel_matrices *c, matrix right,
                                      matrix wrong) {
    return (channel_matrices){c->states, right, wrong, matrix_sum(memory, right, wrong),
                              c->stationary};
}

/* One symbol made of `first` and then `second`. */
static channel_matrices join_symbols(pool *memory, const channel_matrices *first,
                                     const channel_matrices *second) {
    const matrix right = matrix_product(memory, first->right, second->right);
    const matrix wrong = matrix_sum(memory, matrix_product(memory, first->wrong, second->move),
                                    matrix_product(memory, first->right, second->wrong));
    for (int i = 0; i < right.size && i < wrong.size; i++) {
        const double sum =
            row_sum(&AT(right, i, 0), right.size) + row_sum(&AT(wrong, i, 0), right.size);
        for (int j = 0; j < right.size; j++) {
            AT(right, i, j) /= sum;
            AT(wrong, i, j) /= sum;
        }
    }
    return with_outcomes(memory, first, right, wrong);
}

bm_status channel_of_symbols(channel_matrices *out, pool *memory, const channel_matrices *c,
                             int steps, bm_error *error) {
    channel_matrices part = *out = with_outcomes(memory, c, c->right, c->wrong);
    for (int left = steps - 1; left > 0; left /= 2) {
        if (left % 2)
            *out = join_symbols(memory, out, &part);
        if (left > 1)
            part = join_symbols(memory, &part, &part);
    }
    return memory->exhausted ? OUT_OF_MEMORY(error) : BM_OK;
}

bm_status channel_spaced(channel_matrices *out, pool *memory, const channel_matrices *c,
                         int skipped, bm_error *error) {
    const matrix gap = stochastic_power(memory, c->move, skipped);
    *out = with_outcomes(memory, c, matrix_product(memory, gap, c->right),
                         matrix_product(memory, gap, c->wrong));
    return memory->exhausted ? OUT_OF_MEMORY(error) : BM_OK;
}

double channel_decorrelation(const channel_matrices *c, bool *underflows) {
    double right = 0, wrong = 0, wrong_then_right = 0;
    for (int j = 0; j < c->states; j++) {
        double into[2] = {0, 0};
        for (int i = 0; i < c->states; i++) {
            into[0] += c->stationary[i] * AT(c->right, i, j);
            into[1] += c->stationary[i] * AT(c->wrong, i, j);
        }
        right += into[0];
        wrong += into[1];
        wrong_then_right += into[1] * row_sum(&AT(c->right, j, 0), c->states);
    }
    *underflows =
        wrong > 0 && wrong < sqrt(LEAST_ERROR_FLOW) && wrong_then_right < LEAST_ERROR_FLOW;
    return right * wrong > 0 ? wrong_then_right / (right * wrong) : 1;
}
