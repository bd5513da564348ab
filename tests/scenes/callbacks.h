/* The callbacks of a host, which is their `user`. They count their calls, and fail on demand. */
#ifndef TESTS_SCENES_CALLBACKS_H
#define TESTS_SCENES_CALLBACKS_H

#include "scenes/host.h"

int host_velocity(void *user, double t, size_t n, const double *x, double *out);
int host_gradient(void *user, double t, size_t n, const double *x, double *out);
double host_factor(void *user, double t);
int host_shape(void *user, size_t n, const double *x, double *out);

#endif
