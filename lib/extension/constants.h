/* The tuned numbers of extension. Lengths count cells. */
#ifndef SDPLS_EXTENSION_CONSTANTS_H
#define SDPLS_EXTENSION_CONSTANTS_H

/* Values are extended this far, which covers the usual band. */
enum { EXTENSION_REACH = 8 };

/* They keep their slope up to the first distance, and have lost it at the second, so that noise in
 * a velocity does not grow until it sets the time step. */
#define LINEAR_REACH 4.0
#define LEVEL_FROM 6.0

/* In the fit of a gradient, a neighbour's weight has this factor for each axis on which it is off.
 */
#define NEIGHBOUR_WEIGHT 0.25

/* Added to that fit's variances: across a sheet of one cell the gradient is then 0. */
#define LEAST_VARIANCE 1e-10

#endif
