/* Any kind of velocity as one value per face, held over a step. A face has the value that its owner
 * gives it (see sdpls_owned_values), on all ranks and in all periodic images. */
#ifndef SDPLS_GEOMETRY_FLUX_FACE_VELOCITY_H
#define SDPLS_GEOMETRY_FLUX_FACE_VELOCITY_H

#include "comm/view.h"
#include "velocity/velocity.h"

struct face_velocity {
    const sdpls_grid *grid;
    bool at_cells;
    int sets;                /* 2 with end components, else 1 */
    struct view views[2][3]; /* by set and component */
    double *samples[3];      /* of callbacks */
};

/* Callbacks are sampled at time t. The velocity must be complete and suit the grid. Collective, and
 * all ranks get the same status. Close it whatever the status. */
sdpls_status sdpls_face_velocity_open(struct face_velocity *faces, const sdpls_grid *grid,
                                      const sdpls_velocity *velocity, double t);
void sdpls_face_velocity_close(struct face_velocity *faces);

/* Fills the faces of `to` that exist and lie within one layer of this rank's cells. Threads may
 * read at once. */
void sdpls_face_velocity_read(const struct face_velocity *faces, int axis, const struct patch *to);

/* Whether reading only copies. Such values have not been checked; all others have. */
static inline bool face_velocity_is_plain(const struct face_velocity *faces)
{
    return !faces->at_cells && faces->sets == 1;
}

/* Refuses a value that is not within LARGEST_VALUE. Local. */
sdpls_status sdpls_check_component(const sdpls_grid *grid, int set, int axis,
                                   const struct patch *values);

#endif
