#include "geometry/flux/apertures.h"

#include "comm/ranks.h"
#include "geometry/flux/face_velocity.h"
#include "geometry/flux/faces.h"

#include <sdpls/flux.h>

static sdpls_status allocate_faces(const sdpls_grid *grid, struct patch faces[3])
{
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct box cells = lattice_local_box(grid);
        faces[axis] = patch_packed(NULL, box_is_empty(cells) ? cells : faces_of(cells, axis));
        ALLOCATE(faces[axis].first, box_cells(faces[axis].box) + 1, "the faces at a solid");
    }
    return SDPLS_OK;
}

sdpls_status sdpls_apertures_find(struct apertures *apertures, const sdpls_field *phi)
{
    if (!phi->immersion)
        return SDPLS_OK;
    apertures->grid = phi->grid;
    struct patch *open = apertures->open;
    const sdpls_field bare = {.grid = apertures->grid, .values = phi->immersion->field->values};
    TRY(sdpls_ranks_agree(bare.grid, allocate_faces(bare.grid, open)));
    TRY(sdpls_field_face_fractions(&bare, (double *[]){open[0].first, open[1].first, open[2].first},
                                   NULL));
    for (int axis = 0; axis < bare.grid->dim; axis++)
        for (int64_t i = box_cells(open[axis].box) - 1; i >= 0; i--)
            open[axis].first[i] = 1 - open[axis].first[i];
    return SDPLS_OK;
}

/* Values at centres are first continued into the solid, for the faces that it half covers. */
static sdpls_status take_to_faces(struct solid *solid, const sdpls_velocity *velocity, double t,
                                  const struct patch to[3])
{
    sdpls_velocity continued = {0};
    struct face_velocity faces = {0};
    sdpls_status status = SDPLS_OK;
    if (velocity_has_arrays(velocity)) {
        status = sdpls_solid_continue_velocity(solid, velocity, &continued);
        velocity = &continued;
    }
    if (status == SDPLS_OK)
        status = sdpls_face_velocity_open(&faces, solid->grid, velocity, t);
    for (int axis = 0; axis < solid->grid->dim && status == SDPLS_OK; axis++)
        if (!box_is_empty(to[axis].box))
            sdpls_face_velocity_read(&faces, axis, &to[axis]);
    sdpls_face_velocity_close(&faces);
    sdpls_solid_free_velocity(&continued);
    return status;
}

/* A shut face may hold anything. */
static sdpls_status scale_faces(const struct apertures *apertures, const struct array_set *from,
                                int set)
{
    const sdpls_grid *grid = apertures->grid;
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct patch to = patch_part(&apertures->velocity.arrays[set].component[axis],
                                           sdpls_owned_values(grid, lattice_local_box(grid), axis));
        FOR_EACH_CELL (face, to.box) {
            const double open = *patch_at(&apertures->open[axis], face),
                         v = *patch_at(&from->component[axis], face);
            *patch_at(&to, face) = open == 0 ? 0 : is_within(v, LARGEST_VALUE) ? open * v : v;
        }
        TRY(sdpls_check_component(grid, set, axis, &to));
    }
    return SDPLS_OK;
}

sdpls_status sdpls_apertures_throttle(struct apertures *apertures, struct solid *solid,
                                      const sdpls_velocity *velocity, double t)
{
    sdpls_grid *grid = apertures->grid;
    const bool on_faces = velocity_has_arrays(velocity) && velocity->placement == SDPLS_AT_FACES;
    sdpls_velocity *own = &apertures->velocity;
    int64_t sets = 1 + (on_faces && velocity_has_end(velocity));
    const int64_t own_sets = sets;
    *own = (sdpls_velocity){.dim = grid->dim, .grid = grid, .placement = SDPLS_AT_FACES};
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, &sets, 1));
    for (int set = 0; set < sets; set++) {
        struct array_set *to = &own->arrays[set];
        TRY(sdpls_ranks_agree(grid, allocate_faces(grid, to->component)));
        for (int axis = 0; axis < grid->dim; axis++)
            to->is_set[axis] = set < own_sets;
        if (!on_faces)
            TRY(take_to_faces(solid, velocity, t, to->component));
        TRY(sdpls_ranks_agree(
            grid, set < own_sets
                      ? scale_faces(apertures, on_faces ? &velocity->arrays[set] : to, set)
                      : SDPLS_OK));
    }
    return SDPLS_OK;
}

void sdpls_apertures_free(struct apertures *apertures)
{
    for (int axis = 0; axis < 3; axis++)
        free(apertures->open[axis].first);
    sdpls_solid_free_velocity(&apertures->velocity);
}
