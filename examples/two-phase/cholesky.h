/* Exact solutions of the pressure equation on a set of cells, by CHOLMOD. */
#ifndef TWO_PHASE_CHOLESKY_H
#define TWO_PHASE_CHOLESKY_H

#include "mac.h"

/* A symmetric matrix with a row for each cell. Row c has diagonal[c], and -link[axis][c] for the
 * neighbour below c along that axis. Links through a wall are 0. Ghosts must be up to date. */
struct stencil {
    double *diagonal, *link[2];
};

/* Row c times p; `y` is the index step along y. */
static inline double stencil_times(const struct stencil *stencil, ptrdiff_t y, ptrdiff_t c,
                                   const double *p)
{
    return stencil->diagonal[c] * p[c] - stencil->link[0][c] * p[c - 1] -
           stencil->link[0][c + 1] * p[c + 1] - stencil->link[1][c] * p[c - y] -
           stencil->link[1][c + y] * p[c + y];
}

/* Plans for the cells where |phi| is under `reach` of their widths; all others count as 0. It
 * borrows the stencil. */
struct cholesky *cholesky_create(const struct mac *mac, const struct stencil *stencil,
                                 const double *phi, double reach);
void cholesky_destroy(struct cholesky *cholesky);

/* Factorises the stencil as it is now. */
void cholesky_factorise(struct cholesky *cholesky);

/* Sets `p` to the last factor's solution. */
void cholesky_solve(struct cholesky *cholesky, const double *source, double *p);

/* Adds the last factor's solution for the stencil's residual to `p`. */
void cholesky_correct(struct cholesky *cholesky, const double *source, double *p);

#endif
