/* The pressure equation. Its matrix changes in every step, but only at the interface, so one
 * Cholesky factor of the whole box serves many steps as a preconditioner. */
#ifndef TWO_PHASE_POISSON_H
#define TWO_PHASE_POISSON_H

#include "mac.h"

/* Borrows the arrays, and reads them anew in each solve. A face that is `shut` joins no cells. */
struct poisson *poisson_create(const struct mac *mac, const double *phi, double *const density[2],
                               double *const shut[2]);
void poisson_destroy(struct poisson *poisson);

/* Solves, for each cell, the sum over its inner faces of area (p - p_neighbour) / (density
 * distance) = source, to within `tolerance` times its volume. The sources must add up to zero; `p`
 * brings a first guess. */
void poisson_solve(struct poisson *poisson, const double *source, double tolerance, double *p);

#endif
