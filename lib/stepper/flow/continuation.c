#include "stepper/flow/continuation.h"

#include "grid/metric.h"
#include "stencil/extrapolate.h"
#include "stepper/kernels/filter.h"

static void continue_layer(const sdpls_grid *grid, const struct patch *values,
                           const double weight[], struct box edge, ptrdiff_t inward, int ghost)
{
    const int64_t length[3] = {box_length(edge, 0), box_length(edge, 1), box_length(edge, 2)};
    KERNEL(continue_layer, grid->isa)
    (weight, patch_at(values, edge.lo), inward, -ghost * inward, values->stride, length);
}

/* The polynomial through the faces next to a side, on the mirror image of the first one inside. */
static void weigh_outer_face(const sdpls_grid *grid, int side, double weight[CONTINUATION_TERMS])
{
    const int axis = side / 2;
    const int64_t cells = grid->domain.hi[axis];
    const bool mirrored = grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY;
    const int degree = stencil_degree(mirrored ? 1 : CONTINUATION_TERMS - 1, cells + 1);
    const double unit = metric_width(grid, axis, side % 2 ? cells - 1 : 0);
    double at[CONTINUATION_TERMS] = {0};
    for (int k = 1; k <= degree; k++)
        at[k] = at[k - 1] + metric_width(grid, axis, side % 2 ? cells - k : k - 1) / unit;
    for (int k = 1; k <= degree; k++) {
        double product = 1, denominator = 1;
        for (int other = 0; other <= degree; other++) {
            product *= other == k ? 1 : -1 - at[other];
            denominator *= other == k ? 1 : at[k] - at[other];
        }
        weight[k] = product / denominator;
    }
}

void sdpls_continue_faces(const sdpls_grid *grid, int axis, const struct patch *values)
{
    const struct box inputs = values->box;
    for (int upper = 0; upper < 2 && !grid_is_periodic(grid, axis); upper++) {
        const int64_t face = upper ? grid->domain.hi[axis] : 0;
        if (face <= inputs.lo[axis] || face >= inputs.hi[axis] - 1)
            continue;
        double weight[CONTINUATION_TERMS] = {1};
        weigh_outer_face(grid, 2 * axis + upper, weight);
        continue_layer(grid, values, weight, box_slice(inputs, axis, face, face + 1),
                       upper ? -values->stride[axis] : values->stride[axis], 1);
    }
}

/* Other than at a mirror, a line is turned about its last value and bent to a parabola, for a
 * strain of second order. The bend is a mean of two second differences, in which a sawtooth
 * cancels. */
static void weigh_parabola(const sdpls_grid *grid, int side, int ghost,
                           double weight[CONTINUATION_TERMS])
{
    const int64_t cells = grid->domain.hi[side / 2];
    const int partner = stencil_degree(ghost, cells);
    double at[CONTINUATION_TERMS], target;
    sdpls_side_offsets(grid, side, 0, CONTINUATION_TERMS, at);
    sdpls_side_offsets(grid, side, -ghost, 1, &target);
    for (int k = 1; k < 3 && cells >= CONTINUATION_TERMS; k++) {
        const double bend = target * (target - at[partner]) / 2 / (at[k + 1] - at[k - 1]);
        const double below = bend / (at[k] - at[k - 1]), above = bend / (at[k + 1] - at[k]);
        weight[k - 1] += below;
        weight[k] -= below + above;
        weight[k + 1] += above;
    }
    if (partner > 0)
        weight[partner] += target / at[partner];
    weight[0] = 1;
}

void sdpls_continue_centres(const sdpls_grid *grid, int component, const struct patch *values)
{
    for (int side = 0; side < 2 * grid->dim; side++) {
        struct side_lines lines;
        if (!sdpls_side_lines(grid, values, side, &lines))
            continue;
        for (int ghost = 1; ghost <= lines.depth; ghost++) {
            double weight[CONTINUATION_TERMS] = {0};
            if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY)
                weight[0] = weight[stencil_degree(ghost - 1, grid->domain.hi[side / 2])] =
                    side / 2 == component ? -1 : 1;
            else
                weigh_parabola(grid, side, ghost, weight);
            continue_layer(grid, values, weight, lines.edge.box, lines.inward, ghost);
        }
    }
}
