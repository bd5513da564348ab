/* One Runge-Kutta stage of a tile's motion along the normals; motion.c has the equation. */
#ifndef SDPLS_STEPPER_NORMAL_SPEED_KERNELS_MOTION_H
#define SDPLS_STEPPER_NORMAL_SPEED_KERNELS_MOTION_H

#include "stepper/kernels/limits.h"
#include "stepper/kernels/slopes.h"

struct motion_rule {
    int dim;
    double dt, weight; /* as in struct update_rule */
    bool restores;
    double most_ratio; /* bounds c / |F| */
};

struct motion_tile {
    const struct slopes *slopes; /* one per axis */
    const double *speed;
    const struct cell_limits *limits;
    const struct cell_set *moving; /* other cells keep their start */
    const double *start, *now;
    double *out; /* may be `start` */
};

/* Returns the largest |out|. */
DECLARE_KERNEL(double, normal_motion,
               (const struct motion_rule *rule, const struct motion_tile *tile));

#endif
