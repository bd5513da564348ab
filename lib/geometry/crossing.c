/* Where the interface crosses the line between two centres. */
#include "geometry/measure.h"
#include "geometry/sweep.h"

#include <math.h>
#include <sdpls/geometry.h>

enum { NO_CROSSING = -1 };

/* The zero between phi[0] and phi[step], of a parabola through both. Its bend is the mean of their
 * second differences, limited so that a kink or a cliff nearby leaves a straight line. */
static double zero_between(const double *phi, ptrdiff_t step)
{
    const double here = phi[0], next = phi[step];
    if (here == 0 || next == 0)
        return here != 0;
    const double first = phi[-step] + next - 2 * here, second = here + phi[2 * step] - 2 * next;
    double bend = 0;
    if ((first < 0) == (second < 0))
        bend = copysign(smaller(fabs(first + second) / 2, 2 * smaller(fabs(first), fabs(second))),
                        first);
    /* In units of the rise: t + b t (t - 1) = linear. Neither form of the root cancels. */
    const double rise = next - here, linear = -here / rise;
    const double b = bend / 2 / copysign(larger(fabs(rise), 1e-12 * fabs(bend)), rise);
    const double root = sqrt(larger((1 - b) * (1 - b) + 4 * b * linear, 0));
    return smaller(b < 1 ? 2 * linear / (1 - b + root) : (root + b - 1) / (2 * b), 1);
}

static void cross_brick(const struct brick *brick, void *context)
{
    const sdpls_grid *grid = brick->grid;
    const int axis = *(const int *)context;
    const ptrdiff_t step = block_stride(axis);
    const int64_t with_next =
        grid->domain.hi[axis] - brick->box.lo[axis] - !grid_is_periodic(grid, axis);
    FOR_EACH_ROW (j, k, &brick->shape)
        for (int i = 0; i < brick->shape.length[0]; i++) {
            const double *phi = brick->phi + block_offset(i, j, k);
            bool crosses = (phi[0] < 0) != (phi[step] < 0) && (int[]){i, j, k}[axis] < with_next;
            brick->out[0][result_offset(i, j, k)] = crosses ? zero_between(phi, step) : NO_CROSSING;
        }
}

sdpls_status sdpls_field_crossing(const sdpls_field *phi, int axis, sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const struct survey_plan plan = {
        .limit = LARGEST_MEASURED, .width = 3, .out = &out, .outputs = 1, .setting = axis};
    const struct sweep sweep = {.reach = {1, 1, 1},
                                .depth = 2,
                                .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                                .inside = NO_CROSSING,
                                .outside = NO_CROSSING,
                                .visit = cross_brick,
                                .context = &axis};
    return TRACE(sdpls_sweep_field(phi, plan, sdpls_grid_check_axis(phi->grid, axis), &sweep));
}
