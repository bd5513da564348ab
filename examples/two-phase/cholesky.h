/* Exact solutions of the pressure equation on a set of cells, by CHOLMOD. */
#ifndef TWO_PHASE_CHOLESKY_H
#define TWO_PHASE_CHOLESKY_H

#include "mac.h"

/* A symmetric matrix with a row for each cell. Row c has diagonal[c], and -link[axis][c] for the
 * neighbour below c along that axis. Links through a wall are 0. */
struct stencil {
    double *diagonal, *link[2];
};

/* Plans for the cells where |phi| < width; all others count as 0. */
struct cholesky *cholesky_create(const struct mac *mac, const double *phi, double width);
void cholesky_destroy(struct cholesky *cholesky);

void cholesky_factorise(struct cholesky *cholesky, const struct stencil *stencil);

/* Solves with the last factor, and adds the solution to `p`. */
void cholesky_add_solution(struct cholesky *cholesky, const double *source, double *p);

#endif
