/* Finds the constant to add to phi. The volume falls as it grows, so a bracket always holds it. */
#include "base/root.h"
#include "comm/ranks.h"
#include "geometry/measure.h"

#include <sdpls/shape.h>

/* A shift of `size` toward the target, and the volume that is still to go. */
struct trial {
    double size, remaining;
};

struct problem {
    struct range_scan scan;
    double target, direction;
    struct trial best;
};

static sdpls_status try_shift(struct problem *problem, double size, struct trial *trial)
{
    double volume;
    TRY(sdpls_measure_volume(&problem->scan, problem->direction * size, &volume));
    *trial = (struct trial){size, problem->direction * (volume - problem->target)};
    if (fabs(trial->remaining) < fabs(problem->best.remaining))
        problem->best = *trial;
    return SDPLS_OK;
}

static bool is_solved(const struct problem *problem, double tolerance)
{
    return fabs(problem->best.remaining) <= tolerance * problem->target;
}

static sdpls_status largest_magnitude(const struct range_scan *scan, double *largest)
{
    *largest = 0;
    for (int64_t block = 0; block < lattice_count(&scan->blocks); block++)
        *largest = larger(*largest, larger(-scan->ranges[block].least, scan->ranges[block].most));
    return sdpls_ranks_reduce(scan->grid, REDUCE_MAX_DOUBLE, largest, 1);
}

static sdpls_status solve(struct problem *problem)
{
    double largest;
    TRY(largest_magnitude(&problem->scan, &largest));
    double limit = smaller(LAST_SHIFT * largest, LARGEST_MEASURED - largest);
    struct trial short_of = problem->best, past = short_of;
    while (past.remaining > 0 && past.size < limit) {
        short_of = past;
        /* A denormal would never grow in a host that flushes them to zero. */
        double size = larger(larger(SHIFT_GROWTH * past.size, FIRST_SHIFT * largest), DBL_MIN);
        TRY(try_shift(problem, smaller(size, limit), &past));
    }
    if (past.remaining >= 0)
        return SDPLS_OK;
    struct bracket bracket = {.kept = {short_of.size, short_of.remaining},
                              .last = {past.size, past.remaining}};
    for (double size; !is_solved(problem, VOLUME_AIM) && bracket_secant(&bracket, &size);) {
        struct trial next;
        TRY(try_shift(problem, size, &next));
        bracket_narrow(&bracket, size, next.remaining);
    }
    return SDPLS_OK;
}

static sdpls_status check_target(const sdpls_grid *grid, double volume)
{
    double box = 1;
    for (int axis = 0; axis < grid->dim; axis++)
        box *= grid->upper[axis] - grid->lower[axis];
    const int radial = metric_radial_axis(grid);
    if (radial != NO_AXIS)
        box *= metric_circumference((grid->lower[radial] + grid->upper[radial]) / 2);
    REQUIRE(is_within(volume, box * (1 + VOLUME_AIM)) && volume >= 0,
            "volume = %g must lie between 0 and the box's %g", volume, box);
    return SDPLS_OK;
}

static sdpls_status correct(sdpls_field *phi, struct problem *problem)
{
    const sdpls_grid *grid = phi->grid;
    TRY(sdpls_ranks_compare(grid, check_target(grid, problem->target), &problem->target,
                            sizeof problem->target, "the volume"));
    TRY(sdpls_measure_open_on_twin(&problem->scan, phi, SDPLS_OK));
    double volume;
    TRY(sdpls_measure_volume(&problem->scan, 0, &volume));
    problem->direction = volume > problem->target ? 1 : -1;
    problem->best = (struct trial){0, fabs(volume - problem->target)};
    if (is_solved(problem, VOLUME_AIM))
        return SDPLS_OK;
    TRY(solve(problem));
    if (!is_solved(problem, VOLUME_PROMISE))
        return FAIL(
            SDPLS_ERROR_NOT_FOUND,
            "no shift of phi gives volume = %.12g, and the nearest is %.12g: phi is flat at "
            "that level, or there is no interface; call sdpls_field_redistance first",
            problem->target, problem->target + problem->direction * problem->best.remaining);
    FOR_EACH_CELL (cell, phi->values.box)
        *patch_at(&phi->values, cell) += problem->direction * problem->best.size;
    phi->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_field_correct_volume(sdpls_field *phi, double volume)
{
    REQUIRE_POINTER(phi);
    struct problem problem = {.target = volume};
    sdpls_status status = correct(phi, &problem);
    sdpls_scan_close(&problem.scan);
    return TRACE(status);
}
