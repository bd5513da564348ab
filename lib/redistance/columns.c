/* Height functions (Cummins, Francois and Kothe, 2005). Summed from a full cell to an empty one,
 * fractions give the interface's mean height in a column, which is smooth although they are not. */
#include "redistance/edge.h"

struct height_columns {
    const struct cut_edge *edge;
    int64_t cut[3]; /* the end of the edge that the interface is nearer to */
    int axis, outward, half_length;
    double plateau;
};

/* Lengths are local, as in edge.h. */
static double width_of(const struct cut_edge *edge, int axis, int64_t index)
{
    return metric_width(edge->grid, axis, index) / metric_width(edge->grid, axis, edge->cell[axis]);
}

static double radius_of(const struct cut_edge *edge, int axis, int64_t index)
{
    return metric_centre(edge->grid, axis, index) /
           metric_width(edge->grid, axis, edge->cell[axis]);
}

/* Adds the cells from `cell` to the plateau in one direction, each by its share of volume. */
static bool walk(const struct height_columns *columns, const int64_t cell[3], int direction,
                 double *sum)
{
    const struct cut_edge *edge = columns->edge;
    const struct patch *phi = edge->phi;
    const bool radial = columns->axis == metric_radial_axis(edge->grid);
    const double *line = patch_at(phi, cell);
    for (int k = 0; k <= columns->half_length; k++) {
        int64_t index = cell[columns->axis] + k * direction;
        if (index < phi->box.lo[columns->axis] || index >= phi->box.hi[columns->axis])
            return false;
        double value = line[k * direction * phi->stride[columns->axis]];
        double level = direction * columns->outward * value / columns->plateau;
        *sum += direction * (1 - level) / (k == 0 ? 4 : 2) * width_of(edge, columns->axis, index) *
                (radial ? radius_of(edge, columns->axis, index) : 1);
        if (level >= 1 - plateau_noise)
            return true;
    }
    return false;
}

/* Over the cut cell's centre. Along a radius, the sum is that of r dr, from where half of the
 * cell's ring lies within. */
static bool height_of(const struct height_columns *columns, const int64_t cell[3], double *height)
{
    const int axis = columns->axis;
    *height = 0;
    if (!walk(columns, cell, 1, height) || !walk(columns, cell, -1, height))
        return false;
    if (axis == metric_radial_axis(columns->edge->grid)) {
        const double radius = radius_of(columns->edge, axis, cell[axis]);
        const double width = width_of(columns->edge, axis, cell[axis]);
        const double gain = larger(2 * *height + width * width / 4, -radius * radius);
        *height = gain / (sqrt(larger(radius * radius + gain, 0)) + radius);
    }
    return true;
}

/* The derivative that is taken `times` times along one axis, and `more` times along another. */
static double *derivative(struct cubic_jet *jet, int axis, int times, int other, int more)
{
    int order[3] = {0, 0, 0};
    order[axis] += times;
    order[other] += more;
    return &jet->d[order[0]][order[1]][order[2]];
}

/* The faces of a row of up to three columns, from the centre of the cut cell. Returns the columns.
 */
static int faces_of_row(const struct height_columns *columns, struct box layer, int axis,
                        double faces[4])
{
    const struct cut_edge *edge = columns->edge;
    const int count = (int)box_length(layer, axis);
    const int64_t first = layer.lo[axis];
    faces[0] = edge_node(edge, axis, first) - edge_node(edge, axis, columns->cut[axis]) -
               width_of(edge, axis, first) / 2;
    for (int k = 0; k < count; k++)
        faces[k + 1] = faces[k] + width_of(edge, axis, first + k);
    return count;
}

/* The jet, over the cut cell's centre, of the polynomial that has the heights as its means. Its
 * integral along a row is known at the faces. */
static struct cubic_jet jet_of_means(const struct height_columns *columns,
                                     const struct patch *heights)
{
    struct window_weights weights = {0};
    for (int axis = 0; axis < 3; axis++) {
        if (box_length(heights->box, axis) == 1) {
            weights.of[axis][0][0] = 1;
            continue;
        }
        double faces[4], integral[4][LAGRANGE_ORDERS];
        const int count = faces_of_row(columns, heights->box, axis, faces);
        lagrange_weights_at(faces, count + 1, LAGRANGE_ORDERS, 0, integral);
        for (int k = 0; k < count; k++)
            for (int face = k + 1; face <= count; face++)
                for (int order = 0; order < 3; order++)
                    weights.of[axis][k][order] +=
                        (faces[k + 1] - faces[k]) * integral[face][order + 1];
    }
    struct cubic_jet jet;
    sdpls_window_apply(heights, &weights, &jet);
    return jet;
}

/* In a body of revolution the sums favour a column's outer part. With the slope s in a row of width
 * w, an axial column is too high by s w^2 / (12 r), and a radial one by (s w)^2 / (24 r). */
static void unweight_rings(const struct height_columns *columns, const struct patch *heights)
{
    const struct cut_edge *edge = columns->edge;
    const int radial = metric_radial_axis(edge->grid), row = 1 - columns->axis;
    struct cubic_jet jet = jet_of_means(columns, heights);
    FOR_EACH_CELL (cell, heights->box) {
        const double x = edge_node(edge, row, cell[row]) - edge_node(edge, row, columns->cut[row]);
        const double slope =
            *derivative(&jet, row, 1, row, 0) + x * *derivative(&jet, row, 2, row, 0);
        const double width = width_of(edge, row, cell[row]),
                     radius = radius_of(edge, radial, cell[radial]);
        double *height = patch_at(heights, cell);
        *height -= slope * width * width / 12 *
                   (row == radial ? 1 / radius : slope / larger(2 * (radius + *height), 1));
    }
}

/* Three columns give no third derivative along their row, yet a tilted surface has a large one.
 * Where the curvature is constant, f_aaa = 3 f_aa (grad f . grad f_a) / |grad f|^2. The parabola's
 * integral then lacks f_aaa / 24 times the product of the distances from the four faces. */
static void complete_row(struct cubic_jet *jet, struct vector widths, int axis,
                         const double faces[4])
{
    const struct vector gradient = divided(jet_gradient(jet), widths);
    struct vector turn;
    for (int other = 0; other < 3; other++)
        turn.at[other] = *derivative(jet, axis, 1, other, 1);
    const double third = 3 * *derivative(jet, axis, 2, axis, 0) *
                         dot(gradient, divided(turn, widths)) / dot(gradient, gradient);
    double lack[4] = {third / 24};
    for (int face = 0; face < 4; face++)
        for (int order = 3; order >= 0; order--)
            lack[order] = (order > 0 ? order * lack[order - 1] : 0) - faces[face] * lack[order];
    for (int order = 0; order < 3; order++)
        *derivative(jet, axis, order, axis, 0) += lack[order + 1];
    *derivative(jet, axis, 3, axis, 0) = third;
}

/* The element is the zero level of the function outward (x - height). */
static bool fit_heights(const struct height_columns *columns, const struct patch *heights,
                        struct surface_element *element)
{
    const struct cut_edge *edge = columns->edge;
    if (metric_is_axisymmetric(edge->grid))
        unweight_rings(columns, heights);
    FOR_EACH_CELL (cell, heights->box)
        *patch_at(heights, cell) *= -columns->outward;
    struct cubic_jet jet = jet_of_means(columns, heights);
    *derivative(&jet, columns->axis, 1, columns->axis, 0) = columns->outward;
    double faces[4];
    for (int axis = 0; axis < edge->grid->dim; axis++)
        if (faces_of_row(columns, heights->box, axis, faces) == 3)
            complete_row(&jet, edge->widths, axis, faces);
    struct vector local =
        on_axis(edge->axis, edge_node(edge, edge->axis, columns->cut[edge->axis]));
    local.at[columns->axis] -= columns->outward * jet.d[0][0][0];
    *element = element_near(edge, local);
    if (!sdpls_element_set_curved(element, edge->widths, &jet))
        return false;
    sdpls_element_set_reach(element, edge->widths, column_reach);
    return true;
}

static bool fit_along(const struct cut_edge *edge, int axis, int outward,
                      struct surface_element *element)
{
    const struct patch *phi = edge->phi;
    const int half = edge_reach(edge->grid) - 1;
    struct height_columns columns = {
        edge, {edge->cell[0], edge->cell[1], edge->cell[2]}, axis, outward, half, 0};
    int64_t *cut = columns.cut;
    const double *ends = patch_at(phi, cut);
    cut[edge->axis] += fabs(ends[phi->stride[edge->axis]]) < fabs(ends[0]);

    struct box near = phi->box;
    for (int each = 0; each < edge->grid->dim; each++)
        near = box_fitted(near, each, cut[each] - 1, 3, phi->box);
    struct box reach =
        box_intersect(phi->box, box_slice(near, axis, cut[axis] - half, cut[axis] + half + 1));
    FOR_EACH_CELL (cell, reach)
        columns.plateau = larger(columns.plateau, fabs(*patch_at(phi, cell)));

    double storage[3 * 3];
    const struct patch heights =
        patch_packed(storage, box_slice(near, axis, cut[axis], cut[axis] + 1));
    FOR_EACH_CELL (cell, heights.box)
        if (!height_of(&columns, cell, patch_at(&heights, cell)))
            return false;
    return fit_heights(&columns, &heights, element);
}

/* Heights are smoothest along the axis nearest to the normal. In narrow cells those columns may be
 * too long, and the next axis serves. */
bool sdpls_columns_element(const struct cut_edge *edge, struct vector gradient,
                           struct surface_element *element)
{
    struct vector untried = divided(gradient, edge->widths);
    for (;;) {
        int axis = 0;
        for (int each = 1; each < 3; each++)
            if (fabs(untried.at[each]) > fabs(untried.at[axis]))
                axis = each;
        if (untried.at[axis] == 0)
            return false;
        if (fit_along(edge, axis, untried.at[axis] > 0 ? 1 : -1, element))
            return true;
        untried.at[axis] = 0;
    }
}
