#include "geometry/contact/young.h"

#include "geometry/kernels/block.h"
#include "grid/metric.h"

enum { MOST_CELLS = (BLOCK + 2) * (BLOCK + 2) };

struct wall_cell {
    int64_t index[3];
    double position[3], size;
    double nearest_square, weight, weighted_cosine, weighted_wanted;
};

struct wall_layer {
    int count;
    double height;  /* see YOUNG_HEIGHT */
    double largest; /* of the sizes of its cells, listed or not */
    struct wall_cell cells[MOST_CELLS];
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
                        struct wall_layer *layer)
{
    struct wall_cell *cells = layer->cells;
    const double from_first = sqrt(distance_square(grid, side, &cells[0], point)) * cells[0].size;
    const double across_layer = 1.5 * (BLOCK + 2) * layer->largest; /* more than its diagonal */
    if (from_first > YOUNG_REACH * layer->largest + across_layer)
        return;
    const double reach = layer->height / larger(sin(point->angle), layer->height / YOUNG_REACH);
    if (from_first > reach * layer->largest + across_layer)
        return;
    const double cosine = cos(point->angle), wanted = cos(point->wanted);
    for (struct wall_cell *cell = cells; cell < cells + layer->count; cell++) {
        double square = distance_square(grid, side, cell, point);
        if (square > reach * reach)
            continue;
        cell->nearest_square = smaller(cell->nearest_square, square);
        double share = larger(YOUNG_BLEND * YOUNG_BLEND - (square - cell->nearest_square), 0);
        cell->weight += round * share * share;
        cell->weighted_cosine += round * share * share * cosine;
        cell->weighted_wanted += round * share * share * wanted;
    }
}

/* Blends the points' angles for the side's cells in which `chosen` is not 0. */
static void blend_points(const sdpls_grid *grid, int side, const struct contact_line *line,
                         double height, const struct patch *chosen, struct wall_layer *layer)
{
    layer->count = list_cells(grid, side, chosen, layer->cells);
    layer->height = height;
    layer->largest = 0;
    if (layer->count == 0)
        return;
    const struct box box = sdpls_side_layer(grid, chosen->box, side);
    FOR_EACH_CELL (index, box)
        layer->largest = larger(layer->largest, metric_cell_size(grid, index));
    for (int round = 0; round < 2; round++)
        for (int64_t i = 0; i < line->count; i++)
            offer_point(grid, side, &line->items[i], round, layer);
}

void sdpls_add_young_force(const sdpls_grid *grid, int side, const struct contact_line *line,
                           const struct patch *weight, const struct patch *weighted)
{
    struct wall_layer layer;
    blend_points(grid, side, line, YOUNG_HEIGHT, weight, &layer);
    for (const struct wall_cell *cell = layer.cells; cell < layer.cells + layer.count; cell++) {
        if (cell->weight == 0)
            continue;
        const double width =
            metric_width(grid, side / 2, cell->index[side / 2]) / metric_largest_width(grid);
        const double force = (cell->weighted_wanted - cell->weighted_cosine) / cell->weight;
        *patch_at(weighted, cell->index) += *patch_at(weight, cell->index) * force / width;
    }
}

void sdpls_wanted_cosines(const sdpls_grid *grid, int side, const struct contact_line *line,
                          double height, const struct patch *cosines)
{
    struct wall_layer layer;
    FOR_EACH_CELL (index, cosines->box)
        *patch_at(cosines, index) = NO_COSINE;
    blend_points(grid, side, line, height, cosines, &layer);
    for (const struct wall_cell *cell = layer.cells; cell < layer.cells + layer.count; cell++)
        if (cell->weight > 0)
            *patch_at(cosines, cell->index) = cell->weighted_wanted / cell->weight;
}
