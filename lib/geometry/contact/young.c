#include "geometry/contact/young.h"

#include "geometry/kernels/block.h"
#include "grid/metric.h"

enum { MOST_ROWS = BLOCK + 2, MOST_CELLS = MOST_ROWS * MOST_ROWS };

struct wall_cell {
    int64_t index[3];
    int row[2];          /* along the side's two axes, within the layer */
    double inverse_area; /* of its size, in which distances are counted */
    double nearest_square, weight, weighted_cosine, weighted_wanted;
};

struct wall_layer {
    struct box box;
    int axes[2], count;
    double position[2][MOST_ROWS]; /* of each row */
    double height;                 /* see YOUNG_HEIGHT */
    double largest;                /* of the sizes of its cells, listed or not */
    struct wall_cell cells[MOST_CELLS];
};

/* From a row to a point, along one of the side's axes. A thin axis has no length to count. */
static double way_square(const sdpls_grid *grid, const struct wall_layer *layer, int along, int row,
                         const struct contact *point)
{
    const int axis = layer->axes[along];
    if (!metric_sets_length(grid, axis))
        return 0;
    const double from = layer->position[along][row];
    const double way =
        metric_way(grid, axis, from, nearest_image(grid, axis, point->position[axis] - from));
    return way * way;
}

static void list_cells(const sdpls_grid *grid, int side, const struct patch *chosen,
                       struct wall_layer *layer)
{
    const struct box box = layer->box = sdpls_side_layer(grid, chosen->box, side);
    for (int along = 0; along < 2; along++) {
        const int axis = layer->axes[along] = (side / 2 + 1 + along) % 3;
        const int64_t period = grid->domain.hi[axis];
        ASSERT(box_length(box, axis) <= MOST_ROWS);
        /* A periodic image must get the very bits of its original. */
        for (int row = 0; row < box_length(box, axis); row++)
            layer->position[along][row] = (double)((box.lo[axis] + row + period) % period);
    }
    layer->count = 0;
    layer->largest = 0;
    FOR_EACH_CELL (index, box) {
        const double size = metric_cell_size(grid, index);
        layer->largest = larger(layer->largest, size);
        if (*patch_at(chosen, index) == 0)
            continue;
        struct wall_cell *cell = &layer->cells[layer->count++];
        *cell = (struct wall_cell){.index = {index[0], index[1], index[2]},
                                   .inverse_area = 1 / (size * size),
                                   .nearest_square = DBL_MAX};
        for (int along = 0; along < 2; along++)
            cell->row[along] = (int)(index[layer->axes[along]] - box.lo[layer->axes[along]]);
    }
}

/* The first round finds each cell's nearest point; the second blends those almost as near. */
static void offer_point(const sdpls_grid *grid, const struct contact *point, int round,
                        struct wall_layer *layer)
{
    const double from_first =
        sqrt(way_square(grid, layer, 0, 0, point) + way_square(grid, layer, 1, 0, point));
    const double across_layer = 1.5 * MOST_ROWS * layer->largest; /* more than its diagonal */
    if (from_first > YOUNG_REACH * layer->largest + across_layer)
        return;
    const double reach = layer->height / larger(sin(point->angle), layer->height / YOUNG_REACH);
    if (from_first > reach * layer->largest + across_layer)
        return;
    double squares[2][MOST_ROWS] = {{0}};
    for (int along = 0; along < 2; along++)
        for (int row = 0; row < box_length(layer->box, layer->axes[along]); row++)
            squares[along][row] = way_square(grid, layer, along, row, point);
    const double cosine = round ? cos(point->angle) : 0, wanted = round ? cos(point->wanted) : 0;
    for (struct wall_cell *cell = layer->cells; cell < layer->cells + layer->count; cell++) {
        const double square =
            (squares[0][cell->row[0]] + squares[1][cell->row[1]]) * cell->inverse_area;
        const double share = YOUNG_BLEND * YOUNG_BLEND - (square - cell->nearest_square);
        if (share <= 0 || square > reach * reach)
            continue;
        if (round == 0) {
            cell->nearest_square = smaller(cell->nearest_square, square);
        } else {
            cell->weight += share * share;
            cell->weighted_cosine += share * share * cosine;
            cell->weighted_wanted += share * share * wanted;
        }
    }
}

/* Blends the points' angles for the side's cells in which `chosen` is not 0. */
static void blend_points(const sdpls_grid *grid, int side, const struct contact_line *line,
                         double height, const struct patch *chosen, struct wall_layer *layer)
{
    list_cells(grid, side, chosen, layer);
    layer->height = height;
    for (int round = 0; round < 2 && layer->count > 0; round++)
        for (int64_t i = 0; i < line->count; i++)
            offer_point(grid, &line->items[i], round, layer);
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
