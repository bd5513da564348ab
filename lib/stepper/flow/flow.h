/* Keeps the stored tiles' samples of the velocity up to date, for any time that a step asks about.
 * The rate of a flow is the largest sum(|v_a| / h_a) of the moving cells, and that of a normal
 * speed is added to it. All is collective. */
#ifndef SDPLS_STEPPER_FLOW_FLOW_H
#define SDPLS_STEPPER_FLOW_FLOW_H

#include "stepper/stepper.h"

/* The flow at one time: factor (from + share (to - from)), of two sets of samples. */
struct flow_moment {
    int from, to;
    double share, factor;
};

static inline bool is_sampled_per_time(const sdpls_velocity *velocity)
{
    return !velocity_has_arrays(velocity) && !velocity->separable;
}

/* Arrays change with time too, but linearly, so the rates of their two ends bound all others. */
static inline bool rate_varies(const sdpls_velocity *velocity)
{
    return is_sampled_per_time(velocity) || velocity->factor;
}

static inline int flow_sets_of(const sdpls_velocity *velocity)
{
    return is_sampled_per_time(velocity) || velocity_has_end(velocity) ? 2 : 1;
}

/* Forgets the samples that the host may have outdated since the last call, and starts the halos of
 * its arrays. They must be finished before the call ends. */
sdpls_status sdpls_flow_begin(sdpls_stepper *stepper);
sdpls_status sdpls_flow_finish_halos(sdpls_stepper *stepper);

/* After the tiles have changed. In a band the halos start only here, with what the tiles need. */
sdpls_status sdpls_flow_follow_band(sdpls_stepper *stepper);

/* Samples what is missing. Those of time `keep` stay if they are there. */
sdpls_status sdpls_flow_at(sdpls_stepper *stepper, double t, double keep,
                           struct flow_moment *moment);

sdpls_status sdpls_flow_rates(sdpls_stepper *stepper, int count, const double times[], double keep,
                              double rates[]);

struct fastest_cell {
    struct cell_name name;
    double speed;
};

/* Finds the cell that sets the rate at a time, at which the rate must not be 0. */
sdpls_status sdpls_flow_fastest_cell(sdpls_stepper *stepper, double t,
                                     struct fastest_cell *fastest);

/* Takes the first of the ranks' cells. `own` is the number of this one's, negated, or INT64_MIN. */
sdpls_status sdpls_agree_on_fastest(const sdpls_grid *grid, int64_t own, double speed,
                                    struct fastest_cell *fastest);

/* sampling.c: brings one set of all stored tiles up to its stamp. Local. */
sdpls_status sdpls_sample_tiles(sdpls_stepper *stepper, int set);

/* sampling.c: the rate of some cells of a tile. */
double sdpls_tile_rate(const sdpls_stepper *stepper, const struct tile *tile, int set,
                       const struct cell_set *cells);

#endif
