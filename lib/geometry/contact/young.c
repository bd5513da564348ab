#include "geometry/contact/young.h"

#include "geometry/kernels/block.h"
#include "grid/metric.h"

enum { MOST_CELLS = (BLOCK + 2) * (BLOCK + 2) };

struct wall_cell {
    int64_t index[3];
    double position[3], size;
    double nearest_square, weight, weighted_cosine;
};

/* In the cell's size. A thin axis has no length to count. */
static double distance_square(const sdpls_grid *grid, int side, const struct wall_cell *cell,
                              const struct contact *point)
{
    double square = 0;
    for (int axis = 0; axis < grid->dim; axis++)
        if (axis != side / 2 && metric_sets_length(grid, axis)) {
            const double from = cell->position[axis];
            const double way = metric_way(grid, axis, from,
                                          nearest_image(grid, axis, point->position[axis] - from)) /
                               cell->size;
            square += way * way;
        }
    return square;
}

static int list_cells(const sdpls_grid *grid, int side, const struct patch *weight,
                      struct wall_cell cells[MOST_CELLS])
{
    const struct box layer = sdpls_side_layer(grid, weight->box, side);
    ASSERT(box_cells(layer) <= MOST_CELLS);
    int count = 0;
    FOR_EACH_CELL (index, layer) {
        if (*patch_at(weight, index) == 0)
            continue;
        struct wall_cell *cell = &cells[count++];
        *cell =
            (struct wall_cell){.nearest_square = DBL_MAX, .size = metric_cell_size(grid, index)};
        for (int axis = 0; axis < 3; axis++) {
            /* A periodic image must get the very bits of its original. */
            int64_t period = grid->domain.hi[axis];
            cell->index[axis] = index[axis];
            cell->position[axis] = (double)((index[axis] + period) % period);
        }
    }
    return count;
}

/* The first round finds each cell's nearest point; the second blends those almost as near. */
static void offer_point(const sdpls_grid *grid, int side, const struct contact *point, int round,
                        struct wall_cell *cells, int count, double largest)
{
    const double from_first = sqrt(distance_square(grid, side, &cells[0], point)) * cells[0].size;
    const double across_layer = 1.5 * (BLOCK + 2) * largest; /* more than its diagonal */
    if (from_first > YOUNG_REACH * largest + across_layer)
        return;
    const double reach = YOUNG_HEIGHT / larger(sin(point->angle), YOUNG_HEIGHT / YOUNG_REACH);
    if (from_first > reach * largest + across_layer)
        return;
    const double cosine = cos(point->angle);
    for (struct wall_cell *cell = cells; cell < cells + count; cell++) {
        double square = distance_square(grid, side, cell, point);
        if (square > reach * reach)
            continue;
        cell->nearest_square = smaller(cell->nearest_square, square);
        double share = larger(YOUNG_BLEND * YOUNG_BLEND - (square - cell->nearest_square), 0);
        cell->weight += round * share * share;
        cell->weighted_cosine += round * share * share * cosine;
    }
}

void sdpls_add_young_force(const sdpls_grid *grid, int side, const struct contact_line *line,
                           const struct patch *weight, const struct patch *weighted)
{
    struct wall_cell cells[MOST_CELLS];
    const int count = list_cells(grid, side, weight, cells);
    if (count == 0)
        return;
    /* A layer with gaps spans cells that are not listed. */
    double largest = 0;
    const struct box layer = sdpls_side_layer(grid, weight->box, side);
    FOR_EACH_CELL (index, layer)
        largest = larger(largest, metric_cell_size(grid, index));
    for (int round = 0; round < 2; round++)
        for (int64_t i = 0; i < line->count; i++)
            offer_point(grid, side, &line->items[i], round, cells, count, largest);
    const double prescribed = cos(grid->sides[side].angle);
    const double spacing =
        metric_width(grid, side / 2, cells[0].index[side / 2]) / metric_largest_width(grid);
    for (const struct wall_cell *cell = cells; cell < cells + count; cell++)
        if (cell->weight > 0)
            *patch_at(weighted, cell->index) +=
                *patch_at(weight, cell->index) *
                (prescribed - cell->weighted_cosine / cell->weight) / spacing;
}
