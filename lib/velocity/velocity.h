#ifndef SDPLS_VELOCITY_VELOCITY_H
#define SDPLS_VELOCITY_VELOCITY_H

#include "grid/grid.h"
#include "grid/patch.h"

#include <sdpls/velocity.h>

/* The components at one time. */
struct array_set {
    struct patch component[3];
    bool is_set[3];
};

struct sdpls_velocity {
    reference_count references;
    int dim;

    sdpls_velocity_fn value, gradient;
    double (*factor)(void *user, double t);
    void *user;
    bool separable, thread_safe;
    uint64_t revision; /* counts the times that a separable field was declared anew */

    sdpls_grid *grid; /* NULL for callbacks */
    sdpls_placement placement;
    struct array_set arrays[2]; /* at the start and at the end */
};

static inline bool velocity_has_arrays(const sdpls_velocity *velocity)
{
    return velocity->grid != NULL;
}

static inline bool velocity_has_end(const sdpls_velocity *velocity)
{
    const bool *is_set = velocity->arrays[1].is_set;
    return is_set[0] || is_set[1] || is_set[2];
}

sdpls_velocity *sdpls_velocity_retain(sdpls_velocity *velocity);

/* Refuses a velocity of another dimension, or arrays of other cells. */
sdpls_status sdpls_velocity_check_grid(const sdpls_velocity *velocity, const sdpls_grid *grid);

/* Refuses arrays with a component missing. */
sdpls_status sdpls_velocity_check_complete(const sdpls_velocity *velocity);

/* The factor of a separable velocity; 1 for any other. */
sdpls_status sdpls_velocity_factor(const sdpls_velocity *velocity, double t, double *factor);

#endif
