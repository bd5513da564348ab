#include "cholesky.h"

#include "common/fail.h"

#include <cholmod.h>
#include <math.h>
#include <stdlib.h>

struct cholesky {
    struct mac mac;
    struct stencil stencil;
    int unknowns;
    ptrdiff_t *cell;     /* of each unknown */
    const double **link; /* of each entry off the diagonal */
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

/* Each unknown is tied to its neighbours that come before it, and last to itself. `number` counts
 * from 1; 0 is absent. */
static void lay_out_matrix(struct cholesky *cholesky, const int *number)
{
    const struct mac *mac = &cholesky->mac;
    int *start = cholesky->matrix->p;
    int *row = cholesky->matrix->i;
    int entries = 0;
    for (int n = 0; n < cholesky->unknowns; n++) {
        ptrdiff_t c = cholesky->cell[n];
        for (int side = 0; side < 4; side++) {
            int axis = side / 2;
            bool upper = side % 2;
            ptrdiff_t neighbour = mac_neighbour(mac, c, axis, upper ? 1 : -1);
            if (neighbour < 0 || neighbour > c || number[neighbour] == 0)
                continue;
            cholesky->link[entries] = &cholesky->stencil.link[axis][upper ? neighbour : c];
            row[entries++] = number[neighbour] - 1;
        }
        row[entries++] = n;
        start[n + 1] = entries;
    }
}

struct cholesky *cholesky_create(const struct mac *mac, const struct stencil *stencil,
                                 const double *phi, double reach)
{
    struct cholesky *cholesky = allocate(1, sizeof *cholesky);
    cholesky->mac = *mac;
    cholesky->stencil = *stencil;
    size_t indices = (size_t)(mac->step[1] * mac->cells[1]);
    int *number = allocate(indices, sizeof *number);
    cholesky->cell = allocate(indices, sizeof *cholesky->cell);
    FOR_CELLS (c, mac) {
        if (fabs(phi[c]) < reach * fmax(mac->width[0][c], mac->width[1][c])) {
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
    cholesky->matrix = cholmod_allocate_sparse(n, n, 3 * n, 0, 1, 1, CHOLMOD_REAL, common);
    require_success(cholesky);
    cholesky->link = allocate(3 * indices, sizeof *cholesky->link);
    lay_out_matrix(cholesky, number);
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
    free((void *)cholesky->link);
    free(cholesky);
}

void cholesky_factorise(struct cholesky *cholesky)
{
    const int *start = cholesky->matrix->p;
    double *value = cholesky->matrix->x;
    for (int n = 0; n < cholesky->unknowns; n++) {
        int last = start[n + 1] - 1;
        for (int entry = start[n]; entry < last; entry++)
            value[entry] = -*cholesky->link[entry];
        value[last] = cholesky->stencil.diagonal[cholesky->cell[n]];
    }
    cholmod_factorize(cholesky->matrix, cholesky->factor, &cholesky->common);
    require_success(cholesky);
}

static const double *solve_packed(struct cholesky *cholesky)
{
    cholmod_solve2(CHOLMOD_A, cholesky->factor, cholesky->source, NULL, &cholesky->solution, NULL,
                   &cholesky->work[0], &cholesky->work[1], &cholesky->common);
    require_success(cholesky);
    return cholesky->solution->x;
}

void cholesky_solve(struct cholesky *cholesky, const double *source, double *p)
{
    double *packed = cholesky->source->x;
    for (int n = 0; n < cholesky->unknowns; n++)
        packed[n] = source[cholesky->cell[n]];
    const double *solution = solve_packed(cholesky);
    for (int n = 0; n < cholesky->unknowns; n++)
        p[cholesky->cell[n]] = solution[n];
    mac_wrap(&cholesky->mac, p);
}

void cholesky_correct(struct cholesky *cholesky, const double *source, double *p)
{
    double *packed = cholesky->source->x;
    for (int n = 0; n < cholesky->unknowns; n++) {
        ptrdiff_t c = cholesky->cell[n];
        packed[n] = source[c] - stencil_times(&cholesky->stencil, cholesky->mac.step[1], c, p);
    }
    const double *solution = solve_packed(cholesky);
    for (int n = 0; n < cholesky->unknowns; n++)
        p[cholesky->cell[n]] += solution[n];
    mac_wrap(&cholesky->mac, p);
}
