#include "geometry/flux/face_velocity.h"

#include "base/memory.h"
#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/flux/faces.h"
#include "grid/lattice.h"

/* Callbacks and means work on cubes of faces with this edge. */
enum { EDGE = 8, CUBE = EDGE * EDGE * EDGE };

static struct lattice cubes_over(struct box faces)
{
    struct lattice cubes = {.cells = faces, .edge = {EDGE, EDGE, EDGE}};
    cubes.pieces = lattice_covering(&cubes, faces);
    return cubes;
}

sdpls_status sdpls_check_component(const sdpls_grid *grid, int set, int axis,
                                   const struct patch *values)
{
    static const char *const names[2][3] = {
        {"velocity component 0 (x)", "velocity component 1 (y)", "velocity component 2 (z)"},
        {"end velocity component 0 (x)", "end velocity component 1 (y)",
         "end velocity component 2 (z)"}};
    return sdpls_patch_check(grid->isa, grid->dim, values, LARGEST_VALUE, names[set][axis]);
}

struct face_sampling {
    const sdpls_grid *grid;
    const sdpls_velocity *velocity;
    double t, factor;
    int axis;
    struct lattice cubes;
    struct patch to;
};

static sdpls_status sample_cube(void *context, int64_t number, int thread)
{
    (void)thread;
    const struct face_sampling *sampling = context;
    const sdpls_grid *grid = sampling->grid;
    int64_t index[3], i = 0;
    lattice_index(&sampling->cubes, number, index);
    const struct box faces = lattice_cells(&sampling->cubes, index);
    const int64_t n = box_cells(faces);
    double x[3 * CUBE], v[3 * CUBE] = {0};
    FOR_EACH_CELL (face, faces) {
        for (int a = 0; a < grid->dim; a++)
            x[a * n + i] = a == sampling->axis ? metric_face(grid, a, face[a])
                                               : metric_centre(grid, a, face[a]);
        i++;
    }
    const int result =
        sampling->velocity->value(sampling->velocity->user, sampling->t, (size_t)n, x, v);
    if (result != 0)
        return FAIL(SDPLS_ERROR_CALLBACK, "the velocity callback failed with %d at t = %g", result,
                    sampling->t);
    const struct patch values = patch_packed(v + sampling->axis * n, faces);
    TRY(sdpls_check_component(grid, 0, sampling->axis, &values));
    for (i = 0; i < n; i++)
        values.first[i] *= sampling->factor;
    sdpls_patch_copy(grid->isa, &values, &sampling->to);
    return SDPLS_OK;
}

static sdpls_status sample_callback(struct face_velocity *faces, const sdpls_velocity *velocity,
                                    double t)
{
    const sdpls_grid *grid = faces->grid;
    struct face_sampling sampling = {.grid = grid, .velocity = velocity};
    sampling.t = velocity->separable ? 0 : t;
    TRY(sdpls_velocity_factor(velocity, t, &sampling.factor));
    for (int axis = 0; axis < grid->dim && !box_is_empty(lattice_local_box(grid)); axis++) {
        const struct box owned = sdpls_owned_values(grid, lattice_local_box(grid), axis);
        ALLOCATE(faces->samples[axis], box_cells(owned), "the velocity on the faces");
        sampling.axis = axis;
        sampling.cubes = cubes_over(owned);
        sampling.to = faces->views[0][axis].own = patch_packed(faces->samples[axis], owned);
        TRY(sdpls_parallel_for(velocity->thread_safe ? sdpls_usable_threads(grid->threads) : 1,
                               lattice_count(&sampling.cubes), sample_cube, &sampling));
    }
    return SDPLS_OK;
}

/* A face of the layer around the cells needs the centres on both of its sides. */
static sdpls_status prepare(struct face_velocity *faces, const sdpls_velocity *velocity, double t)
{
    const sdpls_grid *grid = faces->grid;
    if (!velocity_has_arrays(velocity))
        TRY(sample_callback(faces, velocity, t));
    for (int set = 0; set < faces->sets; set++)
        for (int axis = 0; axis < grid->dim; axis++) {
            struct view *view = &faces->views[set][axis];
            const int face_axis = faces->at_cells ? AT_CENTRES : axis;
            view->grid = grid;
            if (velocity_has_arrays(velocity))
                view->own =
                    patch_part(&velocity->arrays[set].component[axis],
                               sdpls_owned_values(grid, lattice_local_box(grid), face_axis));
            if (!face_velocity_is_plain(faces))
                TRY(sdpls_check_component(grid, set, axis, &view->own));
            TRY(sdpls_halo_create(grid, faces->at_cells ? 2 : 1, WITH_CORNERS, face_axis,
                                  &view->halo));
        }
    return SDPLS_OK;
}

sdpls_status sdpls_face_velocity_open(struct face_velocity *faces, const sdpls_grid *grid,
                                      const sdpls_velocity *velocity, double t)
{
    *faces = (struct face_velocity){.grid = grid,
                                    .at_cells = velocity->placement == SDPLS_AT_CELLS,
                                    .sets = 1 + velocity_has_end(velocity)};
    /* A rank without cells need not set any component. */
    int64_t occurs[2] = {0, 0};
    occurs[faces->sets - 1] = !box_is_empty(lattice_local_box(grid));
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, occurs, 2));
    REQUIRE(!occurs[0] || !occurs[1],
            "the velocity has end components on some ranks only; all ranks must choose the same");
    TRY(sdpls_ranks_agree(grid, prepare(faces, velocity, t)));
    for (int set = 0; set < faces->sets; set++)
        for (int axis = 0; axis < grid->dim; axis++)
            TRY(sdpls_halo_exchange(faces->views[set][axis].halo, &faces->views[set][axis].own));
    return SDPLS_OK;
}

void sdpls_face_velocity_close(struct face_velocity *faces)
{
    for (int axis = 0; axis < 3; axis++) {
        sdpls_view_close(&faces->views[0][axis]);
        sdpls_view_close(&faces->views[1][axis]);
        free(faces->samples[axis]);
    }
    *faces = (struct face_velocity){0};
}

/* A face on an open side takes its one cell's value. */
static double between_centres(const sdpls_grid *grid, const struct patch *centres, int axis,
                              const int64_t face[3])
{
    const int64_t below = nearest_real_index(grid, axis, face[axis] - 1),
                  above = nearest_real_index(grid, axis, face[axis]);
    if (below == above && grid->sides[2 * axis + (face[axis] > 0)].kind != SDPLS_BOUNDARY_OPEN)
        return 0;
    const double *at = patch_at(centres, face);
    return value_between(grid, axis, face[axis], at[(below - face[axis]) * centres->stride[axis]],
                         at[(above - face[axis]) * centres->stride[axis]]);
}

static void average_cube(const struct face_velocity *faces, int axis, const struct patch *to)
{
    const struct box box =
        box_slice(to->box, axis, to->box.lo[axis] - faces->at_cells, to->box.hi[axis]);
    double values[2][CUBE + EDGE * EDGE];
    const struct patch start = patch_packed(values[0], box), end = patch_packed(values[1], box);
    const int64_t count = box_cells(box);
    for (int set = 0; set < faces->sets; set++) {
        memset(values[set], 0, (size_t)count * sizeof **values);
        sdpls_view_read(&faces->views[set][axis], set ? &end : &start);
    }
    for (int64_t i = 0; faces->sets == 2 && i < count; i++)
        values[0][i] = (values[0][i] + values[1][i]) / 2;
    if (!faces->at_cells)
        sdpls_patch_copy(faces->grid->isa, &start, to);
    else
        FOR_EACH_CELL (face, to->box)
            *patch_at(to, face) = between_centres(faces->grid, &start, axis, face);
}

void sdpls_face_velocity_read(const struct face_velocity *faces, int axis, const struct patch *to)
{
    if (face_velocity_is_plain(faces)) {
        sdpls_view_read(&faces->views[0][axis], to);
        return;
    }
    const sdpls_grid *grid = faces->grid;
    const struct box real = faces_of(grid_clip(grid, box_grow(to->box, grid->dim, 1)), axis);
    const struct lattice cubes = cubes_over(box_intersect(to->box, real));
    FOR_EACH_CELL (index, cubes.pieces) {
        const struct patch part = patch_part(to, lattice_cells(&cubes, index));
        average_cube(faces, axis, &part);
    }
}
