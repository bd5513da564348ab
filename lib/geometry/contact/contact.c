/* The public calls for contact points. */
#include "comm/ranks.h"
#include "geometry/contact/contact_line.h"
#include "geometry/probe.h"
#include "geometry/solid/wetting.h"

#include <sdpls/probe.h>
#include <stdlib.h>

static sdpls_status check_side_and_values(const sdpls_field *phi, sdpls_side side)
{
    const sdpls_grid *grid = phi->grid;
    TRY(sdpls_grid_check_side(grid, side));
    REQUIRE(grid->sides[side].kind != SDPLS_BOUNDARY_PERIODIC,
            "side %d is periodic, so it has no contact points", (int)side);
    return sdpls_patch_check(grid->isa, grid->dim, &phi->values, LARGEST_DIFFERENTIATED, "phi");
}

/* `checked` is this rank's verdict on the other arguments. Close `continued` whatever the status.
 */
static sdpls_status find_line(const sdpls_field *host, struct continued_field *continued,
                              sdpls_side side, const double target[3], sdpls_status checked,
                              struct contact_line *line)
{
    const struct ghost_degrees rule = ghosts_of_degree(INTERPOLANT_POINTS - 1);
    checked = sdpls_continued_open(continued, host, LARGEST_DIFFERENTIATED, checked);
    const sdpls_field *phi = &continued->field;
    const double settings[] = {side, target[0], target[1], target[2]};
    TRY(sdpls_ranks_compare(phi->grid,
                            checked != SDPLS_OK ? checked : check_side_and_values(phi, side),
                            settings, sizeof settings, "side or guess"));
    struct view view;
    sdpls_status status = sdpls_view_open(&view, phi->grid, &phi->values, CONTACT_VIEW_WIDTH);
    if (status == SDPLS_OK)
        status = sdpls_contact_line_find(&view, (int)side, &rule, line);
    if (status == SDPLS_OK && continued->solid)
        status = sdpls_solid_drop_buried(continued->solid, line);
    sdpls_view_close(&view);
    return status;
}

void sdpls_contact_coordinates(const sdpls_grid *grid, const double position[3], double point[])
{
    for (int axis = 0; axis < grid->dim; axis++) {
        double cells = (double)grid->domain.hi[axis], from_lower = position[axis] + 0.5;
        if (grid_is_periodic(grid, axis))
            from_lower -= cells * floor(from_lower / cells);
        point[axis] = from_lower < cells
                          ? grid->lower[axis] + metric_way(grid, axis, -0.5, from_lower)
                          : grid->upper[axis];
    }
}

sdpls_status sdpls_field_contact_points(const sdpls_field *phi, sdpls_side side, size_t capacity,
                                        double *points, double *angles, size_t *count)
{
    REQUIRE_POINTER(phi);
    struct contact_line line = {0};
    struct continued_field continued;
    sdpls_status status =
        find_line(phi, &continued, side, (double[3]){0},
                  count ? SDPLS_OK : FAIL(SDPLS_ERROR_ARGUMENT, "count is NULL"), &line);
    if (status == SDPLS_OK && count) {
        *count = (size_t)line.count;
        for (size_t i = 0; i < (size_t)line.count && i < capacity; i++) {
            if (points)
                sdpls_contact_coordinates(phi->grid, line.items[i].position,
                                          points + i * (size_t)phi->grid->dim);
            if (angles)
                angles[i] = line.items[i].angle;
        }
    }
    free(line.items);
    sdpls_continued_close(&continued);
    return TRACE(status);
}

static sdpls_status locate_guess(const sdpls_grid *grid, const double guess[], double target[3])
{
    REQUIRE_POINTER(guess);
    for (int axis = 0; axis < grid->dim; axis++) {
        REQUIRE(is_within(guess[axis], LARGEST_VALUE), "guess[%d] must be finite, and within %g",
                axis, LARGEST_VALUE);
        target[axis] = metric_position(grid, axis, guess[axis]);
    }
    return SDPLS_OK;
}

/* The way from a position to the target along an axis, in the grid's units. */
static double way_to(const sdpls_grid *grid, int axis, const double position[3],
                     const double target[3])
{
    return metric_way(grid, axis, position[axis],
                      nearest_image(grid, axis, target[axis] - position[axis]));
}

static sdpls_status pick_nearest(const sdpls_grid *grid, int side, const struct contact_line *line,
                                 const double target[3], double position[3])
{
    if (line->count == 0)
        return FAIL(SDPLS_ERROR_NOT_FOUND, "the interface does not meet side %d", side);
    double least = DBL_MAX;
    for (int64_t i = 0; i < line->count; i++) {
        double distance = 0;
        for (int axis = 0; axis < grid->dim; axis++)
            if (axis != side / 2)
                distance = hypot(distance, way_to(grid, axis, line->items[i].position, target));
        if (distance < least) {
            least = distance;
            memcpy(position, line->items[i].position, sizeof line->items[i].position);
        }
    }
    return SDPLS_OK;
}

static double within(double value, double bound)
{
    return clamp_between(value, -bound, bound);
}

/* Newton's step, in cells along the side's two axes, to the point of the contact line that is
 * nearest to the target. False where phi is too flat or too far from zero for one. */
static bool step_along_line(const int axes[2], const struct jet *jet, const double way[2],
                            double step[2])
{
    const double h[2] = {jet->width[axes[0]], jet->width[axes[1]]}, reach = larger(h[0], h[1]);
    const double g[2] = {jet->gradient[axes[0]] / h[0], jet->gradient[axes[1]] / h[1]};
    const double slope = hypot(g[0], g[1]);
    if (fabs(jet->value) >= slope * reach)
        return false;
    const double normal[2] = {g[0] / slope, g[1] / slope}, tangent[2] = {-normal[1], normal[0]};
    double bend = 0;
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            bend += tangent[a] * tangent[b] * jet->hessian[axes[a]][axes[b]] / (h[a] * h[b]);
    double curvature = within(bend, 2 * slope / reach) / slope;
    double stiffness = 1 + curvature * (way[0] * normal[0] + way[1] * normal[1]);
    double along = (way[0] * tangent[0] + way[1] * tangent[1]) / larger(stiffness, LEAST_STIFFNESS);
    for (int a = 0; a < 2; a++)
        step[a] = (within(along, reach / 2) * tangent[a] - jet->value / slope * normal[a]) / h[a];
    return true;
}

/* Keeps a step inside the box. At an edge, the other axis alone then has to reach phi = 0. */
static void stop_at_edge(const sdpls_grid *grid, const int axes[2], const struct jet *jet,
                         const double position[3], double step[2])
{
    for (int a = 0; a < 2; a++) {
        double at = position[axes[a]], last = (double)grid->domain.hi[axes[a]] - 0.5;
        if (grid_is_periodic(grid, axes[a]) || (at + step[a] >= -0.5 && at + step[a] <= last))
            continue;
        step[a] = (step[a] < 0 ? -0.5 : last) - at;
        double rest = jet->value + jet->gradient[axes[a]] * step[a];
        double slope = jet->gradient[axes[1 - a]];
        if (fabs(rest) < fabs(slope))
            step[1 - a] = -rest / slope;
    }
}

/* In 3D, moves a contact point along its line toward the target. Rough data on which that does
 * not settle leave it where it was. */
static sdpls_status slide_to_nearest(const sdpls_field *phi, int side, const double target[3],
                                     double position[3])
{
    const sdpls_grid *grid = phi->grid;
    const int axes[2] = {(side / 2 + 1) % 3, (side / 2 + 2) % 3};
    double at[3] = {position[0], position[1], position[2]}, moved = 1;
    for (int iteration = 0; iteration < MOST_SLIDE_STEPS && moved > SLIDE_AIM; iteration++) {
        struct jet jet;
        TRY(sdpls_probe_jet(phi, at, &jet));
        const double way[2] = {way_to(grid, axes[0], at, target),
                               way_to(grid, axes[1], at, target)};
        double step[2];
        if (!step_along_line(axes, &jet, way, step))
            return SDPLS_OK;
        step[0] = within(step[0], LONGEST_SLIDE_STEP);
        step[1] = within(step[1], LONGEST_SLIDE_STEP);
        stop_at_edge(grid, axes, &jet, at, step);
        at[axes[0]] += step[0];
        at[axes[1]] += step[1];
        moved = hypot(step[0], step[1]);
    }
    if (moved < SLIDE_SETTLED)
        memcpy(position, at, sizeof at);
    return SDPLS_OK;
}

sdpls_status sdpls_field_contact_point(const sdpls_field *phi, sdpls_side side,
                                       const double guess[], double point[], double *angle,
                                       double *curvature, double *gradient_norm)
{
    REQUIRE_POINTER(phi);
    const sdpls_grid *grid = phi->grid;
    double target[3] = {0}, position[3] = {0};
    struct contact_line line = {0};
    struct continued_field continued;
    sdpls_status status =
        find_line(phi, &continued, side, target, locate_guess(grid, guess, target), &line);
    if (status == SDPLS_OK)
        status = pick_nearest(grid, (int)side, &line, target, position);
    free(line.items);
    if (status == SDPLS_OK && grid->dim == 3)
        status = slide_to_nearest(&continued.field, (int)side, target, position);
    struct jet jet;
    if (status == SDPLS_OK)
        status = sdpls_probe_jet(&continued.field, position, &jet);
    sdpls_continued_close(&continued);
    TRY(status);
    const struct level_set set = sdpls_level_set(grid, &jet);
    if (point)
        sdpls_contact_coordinates(grid, position, point);
    if (angle)
        *angle = sdpls_contact_angle((int)side, &set);
    if (curvature)
        *curvature = set.curvature;
    if (gradient_norm)
        *gradient_norm = set.gradient_norm;
    return SDPLS_OK;
}
