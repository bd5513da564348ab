/* Height functions (Cummins, Francois and Kothe, 2005). Summed along a column from a full cell to
 * an empty one, fractions give the interface's mean height, which is smooth although they are not.
 */
#include "redistance/edge.h"

enum { HALF_COLUMN = EDGE_REACH - 1 };

struct height_columns {
    const struct patch *phi;
    int axis, outward;
    double plateau;
};

/* Adds the cells from `cell` to the plateau in one direction, as parts of a cell. */
static bool walk(const struct height_columns *columns, const int64_t cell[3], int direction,
                 double *sum)
{
    const struct patch *phi = columns->phi;
    const double *line = patch_at(phi, cell);
    for (int k = 0; k <= HALF_COLUMN; k++) {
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

bool sdpls_columns_element(const struct cut_edge *edge, struct vector gradient,
                           struct surface_element *element)
{
    const sdpls_grid *grid = edge->grid;
    const struct patch *phi = edge->phi;
    int64_t cut[3] = {edge->cell[0], edge->cell[1], edge->cell[2]};
    const double *ends = patch_at(phi, cut);
    cut[edge->axis] += fabs(ends[phi->stride[edge->axis]]) < fabs(ends[0]);

    int axis = 0;
    struct box near = phi->box;
    for (int each = 0; each < grid->dim; each++) {
        near = box_fitted(near, each, cut[each] - 1, 3, phi->box);
        if (fabs(gradient.at[each]) > fabs(gradient.at[axis]))
            axis = each;
    }
    struct height_columns columns = {phi, axis, gradient.at[axis] > 0 ? 1 : -1, 0};
    struct box reach = box_intersect(
        phi->box, box_slice(near, axis, cut[axis] - HALF_COLUMN, cut[axis] + HALF_COLUMN + 1));
    FOR_EACH_CELL (cell, reach)
        columns.plateau = larger(columns.plateau, fabs(*patch_at(phi, cell)));

    /* Two layers of the function whose zero level the heights are. */
    double storage[2 * 3 * 3], height, own_height = 0;
    struct patch window = patch_packed(storage, box_slice(near, axis, cut[axis], cut[axis] + 2));
    struct box layer = box_slice(near, axis, cut[axis], cut[axis] + 1);
    FOR_EACH_CELL (cell, layer) {
        if (!height_of(&columns, cell, &height))
            return false;
        patch_at(&window, cell)[0] = -columns.outward * height;
        patch_at(&window, cell)[window.stride[axis]] = columns.outward * (1 - height);
        if (memcmp(cell, cut, sizeof cut) == 0)
            own_height = height;
    }
    struct cubic_jet jet;
    sdpls_window_jet(&window, cut, axis, own_height, &jet);
    *element = (struct surface_element){0};
    if (!sdpls_element_set_curved(element, edge->widths, &jet))
        return false;
    /* A height is a mean over its column. */
    for (int each = 0; each < grid->dim; each++) {
        double bend = jet.d[2 * (each == 0)][2 * (each == 1)][2 * (each == 2)];
        own_height += columns.outward * bend / 24;
    }
    element->point = point_beside(grid, cut, axis, own_height);
    return true;
}
