#include "cholesky.h"

#include "common/fail.h"

#include <cholmod.h>
#include <math.h>
#include <stdlib.h>

struct cholesky {
    int unknowns;
    ptrdiff_t *cell; /* of each unknown */
    cholmod_common common;
    cholmod_sparse *matrix; /* the upper triangle */
    cholmod_factor *factor;
    cholmod_dense *source, *solution, *work[2];
};

static void require_success(const struct cholesky *cholesky)
{
    int status = cholesky->common.status;
    if (status == CHOLMOD_OUT_OF_MEMORY || status == CHOLMOD_TOO_LARGE)
        fail("the pressure equation is too large for the memory; use fewer cells");
    if (status != CHOLMOD_OK)
        fail("cannot solve for the pressure: CHOLMOD's status is %d", status);
}

/* Each unknown is tied to those below it and on its left. `number` counts from 1; 0 is absent. */
static void lay_out_matrix(struct cholesky *cholesky, const struct mac *mac, const int *number)
{
    int *start = cholesky->matrix->p;
    int *row = cholesky->matrix->i;
    int entries = 0;
    for (int n = 0; n < cholesky->unknowns; n++) {
        for (int axis = 1; axis >= 0; axis--) {
            ptrdiff_t neighbour = cholesky->cell[n] - mac->step[axis];
            if (neighbour >= 0 && number[neighbour] > 0)
                row[entries++] = number[neighbour] - 1;
        }
        row[entries++] = n;
        start[n + 1] = entries;
    }
}

struct cholesky *cholesky_create(const struct mac *mac, const double *phi, double width)
{
    struct cholesky *cholesky = allocate(1, sizeof *cholesky);
    size_t indices = (size_t)(mac->step[1] * mac->cells[1]);
    int *number = allocate(indices, sizeof *number);
    cholesky->cell = allocate(indices, sizeof *cholesky->cell);
    FOR_CELLS (c, mac) {
        if (fabs(phi[c]) < width) {
            cholesky->cell[cholesky->unknowns++] = c;
            number[c] = cholesky->unknowns;
        }
    }

    cholmod_common *common = &cholesky->common;
    cholmod_start(common);
    common->print = 0;
    /* At these sizes supernodes gain nothing, and without them no threaded BLAS is called. */
    common->supernodal = CHOLMOD_SIMPLICIAL;
    size_t n = (size_t)cholesky->unknowns;
    cholesky->source = cholmod_zeros(n, 1, CHOLMOD_REAL, common);
    require_success(cholesky);
    cholesky->matrix = cholmod_allocate_sparse(n, n, 3 * n, 1, 1, 1, CHOLMOD_REAL, common);
    require_success(cholesky);
    lay_out_matrix(cholesky, mac, number);
    free(number);
    cholesky->factor = cholmod_analyze(cholesky->matrix, common);
    require_success(cholesky);
    return cholesky;
}

void cholesky_destroy(struct cholesky *cholesky)
{
    if (!cholesky)
        return;
    cholmod_common *common = &cholesky->common;
    cholmod_free_sparse(&cholesky->matrix, common);
    cholmod_free_factor(&cholesky->factor, common);
    cholmod_free_dense(&cholesky->source, common);
    cholmod_free_dense(&cholesky->solution, common);
    cholmod_free_dense(&cholesky->work[0], common);
    cholmod_free_dense(&cholesky->work[1], common);
    cholmod_finish(common);
    free(cholesky->cell);
    free(cholesky);
}

void cholesky_factorise(struct cholesky *cholesky, const struct stencil *stencil)
{
    const int *start = cholesky->matrix->p;
    const int *row = cholesky->matrix->i;
    double *value = cholesky->matrix->x;
    for (int n = 0; n < cholesky->unknowns; n++) {
        ptrdiff_t c = cholesky->cell[n];
        for (int entry = start[n]; entry < start[n + 1]; entry++) {
            ptrdiff_t gap = c - cholesky->cell[row[entry]];
            value[entry] = gap == 0 ? stencil->diagonal[c] : -stencil->link[gap > 1][c];
        }
    }
    cholmod_factorize(cholesky->matrix, cholesky->factor, &cholesky->common);
    require_success(cholesky);
}

void cholesky_add_solution(struct cholesky *cholesky, const double *source, double *p)
{
    double *packed = cholesky->source->x;
    for (int n = 0; n < cholesky->unknowns; n++)
        packed[n] = source[cholesky->cell[n]];
    cholmod_solve2(CHOLMOD_A, cholesky->factor, cholesky->source, NULL, &cholesky->solution, NULL,
                   &cholesky->work[0], &cholesky->work[1], &cholesky->common);
    require_success(cholesky);
    packed = cholesky->solution->x;
    for (int n = 0; n < cholesky->unknowns; n++)
        p[cholesky->cell[n]] += packed[n];
}
