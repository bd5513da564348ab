/* A solid as the library sees it: a snapshot of the host's signed distance, with all that follows
 * from it alone. A cell is buried if its centre lies in the solid. Nothing reads phi there: a
 * buried cell near the fluid is a ghost, which continuation.h makes from fluid cells, and the rest
 * are deep, and hold a constant. */
#ifndef SDPLS_GEOMETRY_SOLID_SOLID_H
#define SDPLS_GEOMETRY_SOLID_SOLID_H

#include "field/field.h"
#include "geometry/solid/continuation.h"
#include "velocity/velocity.h"

/* What a block of geometry holds, with the two layers around it. */
enum block_kind { ALL_FLUID, AT_WALL, ALL_BURIED };

struct solid {
    reference_count references;
    const sdpls_grid *grid;
    uint64_t grid_revision;
    struct patch distance; /* this rank's cells, their halo, and two layers beyond the sides */
    struct lattice blocks;
    uint8_t *kinds;                       /* by the block's number */
    double **fractions;                   /* likewise, of the blocks at the wall; see fluid_cut.h */
    struct continuation continuations[4]; /* at the centres, then on each axis's faces */
};

/* The snapshot of phi's solid, made anew if the host has changed it. It is phi's until the next
 * such call. `checked` is this rank's verdict so far. Collective, with one status for all. */
sdpls_status sdpls_solid_of(const sdpls_field *phi, sdpls_status checked, struct solid **solid);
void sdpls_solid_release(struct solid *solid);

static inline double solid_distance(const struct solid *solid, const int64_t cell[3])
{
    return *patch_at(&solid->distance, cell);
}

static inline bool is_buried(const struct solid *solid, const int64_t cell[3])
{
    return solid_distance(solid, cell) < 0;
}

/* Whether the cell or one around it is buried, or is not. */
static inline bool is_beside(const struct solid *solid, const int64_t cell[3], bool buried)
{
    const struct box around = box_grow(box_of_cell(cell), solid->grid->dim, 1);
    FOR_EACH_CELL (other, around)
        if (is_buried(solid, other) == buried)
            return true;
    return false;
}

/* The distance at a cell's lower face, or its centre with AT_CENTRES. A face belongs to the solid
 * if either of its cells does, since many hosts shut it then. */
static inline double solid_distance_at(const struct solid *solid, int face_axis,
                                       const int64_t cell[3])
{
    const double *at = patch_at(&solid->distance, cell);
    if (face_axis == AT_CENTRES)
        return *at;
    const double below = at[-solid->distance.stride[face_axis]];
    if (grid_is_periodic(solid->grid, face_axis))
        return smaller(*at, below);
    return cell[face_axis] == 0                                   ? *at
           : cell[face_axis] == solid->grid->domain.hi[face_axis] ? below
                                                                  : smaller(*at, below);
}

/* Of some of this rank's cells. ALL_FLUID if there is no solid. */
enum block_kind sdpls_solid_kind(const struct solid *solid, struct box cells);

/* What phi is in deep cells. */
static inline double deep_phi(const sdpls_grid *grid)
{
    return MOST_GAP * metric_largest_width(grid);
}

/* copies.c: a packed copy of this rank's values, in which the buried ones are `deep`. Fails, naming
 * `what`, if another is beyond the limit. Free the copy's `first` whatever the status. Local. */
sdpls_status sdpls_solid_copy_fluid(const struct solid *solid, int face_axis,
                                    const struct patch *values, double deep, double limit,
                                    const char *what, struct patch *copy);

/* copies.c: fills the ghosts of such a copy. Collective, with one status for all. */
sdpls_status sdpls_solid_continue_copy(struct solid *solid, int face_axis,
                                       const struct continuation_rule *rule,
                                       const struct patch *copy);

/* copies.c: arrays like the host's, continued into the solid and 0 deep in it. Collective. Free
 * them whatever the status. */
sdpls_status sdpls_solid_continue_velocity(struct solid *solid, const sdpls_velocity *host,
                                           sdpls_velocity *copy);
void sdpls_solid_free_velocity(sdpls_velocity *copy);

/* Stands in for a field in a call, with values that are smooth across the wall. */
struct continued_field {
    sdpls_field field;   /* has no solid */
    struct solid *solid; /* NULL if phi has none; `field` then has phi's own values */
};

/* copies.c: collective if phi has a solid; otherwise it returns `checked`. Close it whatever the
 * status. */
sdpls_status sdpls_continued_open(struct continued_field *continued, const sdpls_field *phi,
                                  double limit, sdpls_status checked);
/* The same, but with one value in all buried cells. */
sdpls_status sdpls_fluid_open(struct continued_field *continued, const sdpls_field *phi,
                              double buried, double limit, sdpls_status checked);
void sdpls_continued_close(struct continued_field *continued);

#endif
