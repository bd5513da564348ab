#include "geometry/contact/angle_law.h"

#include "comm/ranks.h"
#include "geometry/constants.h"
#include "grid/lattice.h"
#include "grid/metric.h"
#include "grid/slab.h"

#include <stdio.h>

sdpls_status sdpls_ask_angles(const sdpls_grid *grid, const struct angle_law *law, size_t n,
                              const double *x, double *measured, double *wanted)
{
    for (size_t i = 0; i < n; i++)
        wanted[i] = measured[i] = clamp_between(measured[i], LEAST_ANGLE, PI - LEAST_ANGLE);
    const int code = law->function(law->user, n, x, measured, wanted);
    if (code != 0)
        return FAIL(SDPLS_ERROR_CALLBACK, "it returned %d", code);
    for (size_t i = 0; i < n; i++) {
        if (is_contact_angle(wanted[i]))
            continue;
        char third[32] = "";
        if (host_grid(grid)->dim == 3)
            (void)snprintf(third, sizeof third, ", %g", x[2 * n + i]);
        return FAIL(SDPLS_ERROR_VALUE,
                    "it wants %g at (%g, %g%s); a contact angle lies between 0 and pi, and is not "
                    "in degrees",
                    wanted[i], x[i], x[n + i], third);
    }
    return SDPLS_OK;
}

/* A point goes to the rank that has the flow around it, as a law may depend on that. */
static bool is_on_this_rank(const sdpls_grid *grid, const struct contact *point)
{
    int64_t cell[3] = {0};
    for (int axis = 0; axis < grid->dim; axis++) {
        const int64_t count = grid->domain.hi[axis];
        const int64_t nearest = (int64_t)floor(point->position[axis] + 0.5);
        cell[axis] = grid_is_periodic(grid, axis)
                         ? (nearest + count) % count
                         : larger_index(smaller_index(nearest, count - 1), 0);
    }
    return box_covers(lattice_local_box(grid), box_of_cell(cell));
}

/* Writes the entries of `angles` that belong to this rank's points. `work` has room for five
 * numbers per point of the line. */
static sdpls_status ask_on_this_rank(const sdpls_grid *grid, int side,
                                     const struct contact_line *line, double *work, double *angles)
{
    const sdpls_grid *host = host_grid(grid);
    size_t n = 0;
    for (int64_t i = 0; i < line->count; i++)
        n += is_on_this_rank(grid, &line->items[i]);
    if (n == 0)
        return SDPLS_OK;
    double *x = work, *measured = x + 3 * n, *wanted = measured + n;
    for (int64_t i = 0, own = 0; i < line->count; i++) {
        if (!is_on_this_rank(grid, &line->items[i]))
            continue;
        double point[3] = {0, 0, host == grid ? 0 : metric_centre(host, host_axis(grid, 2), 0)};
        sdpls_contact_coordinates(grid, line->items[i].position, point);
        for (int axis = 0; axis < host->dim; axis++)
            x[(size_t)host_axis(grid, axis) * n + (size_t)own] = point[axis];
        measured[own++] = line->items[i].angle;
    }
    const sdpls_status status =
        sdpls_ask_angles(grid, &grid->sides[side].law, n, x, measured, wanted);
    if (status != SDPLS_OK)
        return FAIL(status, "the contact angle function of side %d failed: %s",
                    host_side(grid, side), sdpls_cause());
    for (int64_t i = 0; i < line->count; i++)
        if (is_on_this_rank(grid, &line->items[i]))
            angles[i] = *wanted++;
    return SDPLS_OK;
}

/* Each rank fills its own entries of a list of zeros, so a sum of the bits hands all to all. */
static sdpls_status ask_on_all_ranks(const sdpls_grid *grid, int side, struct contact_line *line)
{
    double *angles = sdpls_allocate_zeros(6 * line->count, sizeof *angles, "contact angles");
    sdpls_status status = sdpls_ranks_agree(
        grid, angles ? ask_on_this_rank(grid, side, line, angles + line->count, angles)
                     : SDPLS_ERROR_MEMORY);
    if (status == SDPLS_OK)
        status = sdpls_ranks_reduce(grid, REDUCE_SUM_INT64, angles, line->count);
    for (int64_t i = 0; status == SDPLS_OK && i < line->count; i++)
        line->items[i].wanted = angles[i];
    free(angles);
    return status;
}

struct ghost_degrees sdpls_curvature_ghosts(const sdpls_grid *grid)
{
    struct ghost_degrees ghosts = ghosts_of_degree(CURVATURE_GHOST_DEGREE);
    for (int side = 0; side < 2 * grid->dim; side++)
        if (grid->sides[side].angle > 0)
            ghosts.degree[side] = WETTED_GHOST_DEGREE;
    return ghosts;
}

sdpls_status sdpls_wetted_line_find(const struct view *view, int side, struct contact_line *line)
{
    const sdpls_grid *grid = view->grid;
    const struct ghost_degrees ghosts = sdpls_curvature_ghosts(grid);
    TRY(sdpls_contact_line_find(view, side, &ghosts, line));
    if (grid->sides[side].law.function && line->count > 0)
        return ask_on_all_ranks(grid, side, line);
    return SDPLS_OK;
}
