/* A step is one straight path: check (call.c), choose tiles (band.c), sample the velocity (flow.c),
 * gather each tile and run the kernels on it (stage.c), and commit (transfer.c). */
#ifndef SDPLS_STEPPER_STEPPER_H
#define SDPLS_STEPPER_STEPPER_H

#include "field/field.h"
#include "source/source.h"
#include "stepper/conserve/conserve.h"
#include "stepper/constants.h"
#include "stepper/flow/sample.h"
#include "stepper/immersed.h"
#include "stepper/normal_speed/normal_speed.h"
#include "stepper/store/gather.h"

/* One of the sets of samples that tiles have room for. */
struct flow_set {
    uint64_t stamp; /* 0 while it stands for nothing */
    double t;       /* of the samples, for a callback that is not separable */
    double rate;    /* over all ranks' moving cells; negative until it is known */
    struct halo *halos[3];
};

/* What the workspace was made for. */
struct workspace_key {
    uint64_t grid_revision;
    struct levelling levelling;
    int flow_sets;
    unsigned inflow_sides;
};

struct workspace {
    bool exists;
    struct workspace_key key;
    struct flow_layout layout;
    struct tiles tiles;
    bool holds_phi; /* as the field had it at field_revision */
    uint64_t field_revision, velocity_revision;
    struct halo *halo;
    struct flow_set flow[FLOW_SETS];
    uint64_t last_stamp;
    struct patch inflow[6]; /* the ghosts of each side that has one, where this rank reads them */
    struct halo *wall_halo; /* for the contact points of walls with a law */
    struct patch wall_cosines[6]; /* on those walls, for the lines of this rank */
    double *scratch;
    int scratch_threads;
    struct conserver *conserver;
    struct extended_speed *speed;
};

struct inflow {
    sdpls_inflow_fn function;
    void *user;
};

/* The call in progress. All of the stepper's times count from its origin. */
struct call {
    double origin, start, end;
    int threads;
    bool rates_only; /* it takes no step, and leaves phi alone */
};

struct sdpls_stepper {
    sdpls_field *phi;
    sdpls_grid *grid;
    sdpls_velocity *velocity;
    sdpls_source *source;
    const struct scheme *scheme;

    int threads, band;
    bool exclusive;
    double wall_band, cfl, dt_limit;
    int64_t step_limit;
    sdpls_monitor_fn monitor;
    void *monitor_user;
    struct inflow inflow[6];
    struct conservation conservation;
    struct normal_speed speed;

    int64_t steps, cell_steps, most_bytes;
    bool busy;
    struct call call;
    struct immersed immersed;
    struct workspace work;
};

static inline double *thread_scratch(const sdpls_stepper *stepper, int thread)
{
    return stepper->work.scratch + (ptrdiff_t)thread * SAMPLE_SCRATCH;
}

static inline bool is_restoring(const sdpls_stepper *stepper)
{
    return stepper->source && stepper->source->kind == SDPLS_SOURCE_RESTORING;
}

/* The first-order scheme, unless it restores, has the paper's own treatment of the sides. */
static inline bool is_published(const sdpls_stepper *stepper)
{
    return stepper->scheme->on_faces && !is_restoring(stepper);
}

/* The time on the caller's clock. */
static inline double clock_time(const sdpls_stepper *stepper, double t)
{
    return stepper->call.origin + t;
}

/* The length l that sets the defaults. */
static inline double layer_length(const sdpls_grid *grid)
{
    double shortest = INFINITY, longest = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        if (!metric_sets_length(grid, axis))
            continue;
        shortest = smaller(shortest, grid->upper[axis] - grid->lower[axis]);
        longest = larger(longest, grid->upper[axis] - grid->lower[axis]);
    }
    return larger(LEAST_LAYER_CELLS * metric_largest_width(grid),
                  smaller(longest * LAYER_OF_LONGEST, shortest * LAYER_OF_SHORTEST));
}

/* The slack admits a step that exceeds the bound only by rounding. */
static inline bool is_stable(const sdpls_stepper *stepper, double dt, double rate)
{
    return rate == 0 || dt <= stepper->cfl / rate * (1 + ROUNDING_SLACK);
}

static inline double stable_step(const sdpls_stepper *stepper, double rate)
{
    return rate > 0 ? stepper->cfl / rate : DBL_MAX;
}

/* workspace.c: makes the workspace fit the present settings. Local. */
sdpls_status sdpls_workspace_prepare(sdpls_stepper *stepper);
void sdpls_workspace_clear(struct workspace *work);

/* call.c: runs `body` between the load of phi and its commit. `checked` is the outcome of the
 * caller's checks of its arguments. All ranks get the same status, if `body` gives them that. */
typedef sdpls_status (*call_body)(sdpls_stepper *stepper, void *context);
sdpls_status sdpls_run_call(sdpls_stepper *stepper, sdpls_status checked, struct call call,
                            call_body body, void *context);

/* call.c: a call over an interval of the caller's time. */
struct call sdpls_call_over(double start, double end, double interval);

/* step.c */
sdpls_status sdpls_check_time(const char *name, double t);

/* band.c: stores the tiles, and marks the cells, that the next step can change. Collective. */
sdpls_status sdpls_choose_tiles(sdpls_stepper *stepper);

/* stage.c: takes a step on the chosen tiles, in which the rate is at most `rate`. Collective. */
sdpls_status sdpls_take_step(sdpls_stepper *stepper, double t, double dt, double rate);

#endif
