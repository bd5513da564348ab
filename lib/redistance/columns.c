/* Height functions (Cummins, Francois and Kothe, 2005). Summed from a full cell to an empty one,
 * fractions give the interface's mean height in a column, which is smooth although they are not. */
#include "redistance/edge.h"

struct height_columns {
    const struct patch *phi;
    int axis, outward, half_length;
    double plateau;
};

/* Adds the cells from `cell` to the plateau in one direction, as parts of a cell. */
static bool walk(const struct height_columns *columns, const int64_t cell[3], int direction,
                 double *sum)
{
    const struct patch *phi = columns->phi;
    const double *line = patch_at(phi, cell);
    for (int k = 0; k <= columns->half_length; k++) {
        int64_t index = cell[columns->axis] + k * direction;
        if (index < phi->box.lo[columns->axis] || index >= phi->box.hi[columns->axis])
            return false;
        double value = line[k * direction * phi->stride[columns->axis]];
        double level = direction * columns->outward * value / columns->plateau;
        *sum += direction * (1 - level) / (k == 0 ? 4 : 2);
        if (level >= 1 - plateau_noise)
            return true;
    }
    return false;
}

static bool height_of(const struct height_columns *columns, const int64_t cell[3], double *height)
{
    *height = 0;
    return walk(columns, cell, 1, height) && walk(columns, cell, -1, height);
}

/* The derivative that is taken `times` times along one axis, and `more` times along another. */
static double *derivative(struct cubic_jet *jet, int axis, int times, int other, int more)
{
    int order[3] = {0, 0, 0};
    order[axis] += times;
    order[other] += more;
    return &jet->d[order[0]][order[1]][order[2]];
}

/* Three columns give no third derivative along their row, yet a tilted surface has a large one.
 * Where the curvature is constant, f_aaa = 3 f_aa (grad f . grad f_a) / |grad f|^2. With it, the
 * parabola's lower derivatives are corrected at `node`, which is -1, 0 or 1 in the row, and turned
 * from those of the columns' means into those at a point. */
static void complete_row(struct cubic_jet *jet, struct vector widths, int axis, double node)
{
    const struct vector gradient = divided(jet_gradient(jet), widths);
    struct vector turn;
    for (int other = 0; other < 3; other++)
        turn.at[other] = *derivative(jet, axis, 1, other, 1);
    const double third = 3 * *derivative(jet, axis, 2, axis, 0) *
                         dot(gradient, divided(turn, widths)) / dot(gradient, gradient);
    *derivative(jet, axis, 3, axis, 0) = third;
    *derivative(jet, axis, 2, axis, 0) += third * node;
    *derivative(jet, axis, 1, axis, 0) += third * (3 * node * node - 1) / 6;
    for (int other = 0; other < 3; other++)
        *derivative(jet, axis, 1, axis, 0) -= *derivative(jet, axis, 1, other, 2) / 24;
}

static bool fit_along(const struct cut_edge *edge, int axis, int outward,
                      struct surface_element *element)
{
    const sdpls_grid *grid = edge->grid;
    const struct patch *phi = edge->phi;
    int64_t cut[3] = {edge->cell[0], edge->cell[1], edge->cell[2]};
    const double *ends = patch_at(phi, cut);
    cut[edge->axis] += fabs(ends[phi->stride[edge->axis]]) < fabs(ends[0]);

    struct box near = phi->box;
    for (int each = 0; each < grid->dim; each++)
        near = box_fitted(near, each, cut[each] - 1, 3, phi->box);
    const int half = edge_reach(grid) - 1;
    struct height_columns columns = {phi, axis, outward, half, 0};
    struct box reach =
        box_intersect(phi->box, box_slice(near, axis, cut[axis] - half, cut[axis] + half + 1));
    FOR_EACH_CELL (cell, reach)
        columns.plateau = larger(columns.plateau, fabs(*patch_at(phi, cell)));

    /* Two layers of the function whose zero level the heights are. */
    double storage[2 * 3 * 3], height, own_height = 0;
    struct patch window = patch_packed(storage, box_slice(near, axis, cut[axis], cut[axis] + 2));
    struct box layer = box_slice(near, axis, cut[axis], cut[axis] + 1);
    FOR_EACH_CELL (cell, layer) {
        if (!height_of(&columns, cell, &height))
            return false;
        patch_at(&window, cell)[0] = -outward * height;
        patch_at(&window, cell)[window.stride[axis]] = outward * (1 - height);
        if (memcmp(cell, cut, sizeof cut) == 0)
            own_height = height;
    }
    struct cubic_jet jet;
    sdpls_window_jet(&window, cut, axis, own_height, &jet);
    for (int each = 0; each < grid->dim; each++)
        if (each != axis) {
            complete_row(&jet, edge->widths, each, (double)(cut[each] - near.lo[each] - 1));
            own_height += outward * *derivative(&jet, each, 2, each, 0) / 24;
        }
    *element = (struct surface_element){.point = point_beside(grid, cut, axis, own_height)};
    if (!sdpls_element_set_curved(element, edge->widths, &jet))
        return false;
    for (int i = 0; i < 2; i++)
        element->reach[i] =
            widest_arc / larger(fabs(element->curvature[i]), widest_arc / column_reach);
    return true;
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
