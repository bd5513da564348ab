#include "geometry/probe.h"

#include "comm/ranks.h"
#include "geometry/gather.h"
#include "geometry/solid/solid.h"

#include <sdpls/probe.h>

/* The cell of the domain of which `image` is a periodic image. */
static struct box original_of(const sdpls_grid *grid, const int64_t image[3])
{
    int64_t cell[3];
    for (int axis = 0; axis < 3; axis++) {
        int64_t cells = grid->domain.hi[axis];
        cell[axis] = image[axis] >= 0 && image[axis] < cells
                         ? image[axis]
                         : (image[axis] % cells + cells) % cells;
    }
    return box_of_cell(cell);
}

sdpls_status sdpls_probe_jet(const sdpls_field *phi, const double position[3], struct jet *jet)
{
    const sdpls_grid *grid = phi->grid;
    const struct ghost_degrees rule = ghosts_of_degree(INTERPOLANT_POINTS - 1);
    double values[GATHERED_WINDOW];
    const struct patch window = patch_packed(
        values, sdpls_gather_box(grid, interpolant_window(grid->dim, position), &rule));
    ASSERT(box_cells(window.box) <= GATHERED_WINDOW);
    const struct box real = grid_clip(grid, window.box);
    memset(values, 0, (size_t)box_cells(window.box) * sizeof *values);
    FOR_EACH_CELL (image, real) {
        struct box cell = original_of(grid, image);
        if (box_covers(phi->values.box, cell))
            *patch_at(&window, image) = *patch_at(&phi->values, cell.lo);
    }
    /* One rank has each value and the others have 0, so a sum of the bits hands it to all. */
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_INT64, values, box_cells(window.box)));
    FOR_EACH_CELL (image, real)
        if (!is_within(*patch_at(&window, image), LARGEST_DIFFERENTIATED)) {
            struct patch bad = patch_packed(patch_at(&window, image), original_of(grid, image));
            return sdpls_patch_check(grid->isa, grid->dim, &bad, LARGEST_DIFFERENTIATED, "phi");
        }
    sdpls_gather_ghosts(grid, &window, &rule);
    *jet = sdpls_interpolate(grid, &window, position, 2);
    return SDPLS_OK;
}

static sdpls_status locate(const sdpls_grid *grid, const double point[], double position[3])
{
    REQUIRE_POINTER(point);
    for (int axis = 0; axis < grid->dim; axis++) {
        REQUIRE(is_finite(point[axis]), "point[%d] must be finite", axis);
        const double below = SIDE_TOLERANCE * metric_width(grid, axis, 0),
                     above = SIDE_TOLERANCE * metric_width(grid, axis, grid->domain.hi[axis] - 1);
        REQUIRE(point[axis] >= grid->lower[axis] - below &&
                    point[axis] <= grid->upper[axis] + above,
                "point[%d] = %g is outside the box, which spans %g to %g", axis, point[axis],
                grid->lower[axis], grid->upper[axis]);
        position[axis] = clamp_between(metric_position(grid, axis, point[axis]), -0.5,
                                       (double)grid->domain.hi[axis] - 0.5);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_field_probe(const sdpls_field *phi, const double point[], double *value,
                               double gradient[], double normal[], double *curvature)
{
    REQUIRE_POINTER(phi);
    const sdpls_grid *grid = phi->grid;
    double position[3] = {0};
    struct jet jet;
    sdpls_status located = locate(grid, point, position);
    TRY(sdpls_ranks_compare(grid, located, position, sizeof position, "point"));
    struct continued_field continued;
    sdpls_status status = sdpls_continued_open(&continued, phi, LARGEST_DIFFERENTIATED, SDPLS_OK);
    if (status == SDPLS_OK)
        status = sdpls_probe_jet(&continued.field, position, &jet);
    sdpls_continued_close(&continued);
    TRY(status);
    const struct level_set set = sdpls_level_set(grid, &jet);
    if (value)
        *value = jet.value;
    if (gradient)
        memcpy(gradient, set.gradient, (size_t)grid->dim * sizeof *gradient);
    if (normal)
        memcpy(normal, set.normal, (size_t)grid->dim * sizeof *normal);
    if (curvature)
        *curvature = set.curvature;
    return SDPLS_OK;
}
