/* Visits the edges between neighbouring centres, block by block, and fits those that are cut. */
#include "base/threads.h"
#include "geometry/gather.h"
#include "grid/lattice.h"
#include "redistance/stages.h"

struct element_collector {
    const struct view *phi;
    const struct solid *solid;
    int band;
    struct lattice blocks;
    int64_t scratch_size;
    double *scratch;            /* per thread */
    struct element_list *found; /* per thread */
};

static bool ends_at(const sdpls_grid *grid, int side)
{
    return grid->sides[side].kind == SDPLS_BOUNDARY_OPEN ||
           grid->sides[side].kind == SDPLS_BOUNDARY_WALL;
}

/* The block and its surroundings, periodic and mirror images included, but nothing extrapolated. */
static struct patch gather(const struct view *phi, struct box block, double *scratch)
{
    const sdpls_grid *grid = phi->grid;
    struct box box = box_grow(block, grid->dim, edge_reach(grid));
    for (int axis = 0; axis < grid->dim; axis++) {
        const int64_t cells = grid->domain.hi[axis];
        if (!grid_is_periodic(grid, axis))
            box = box_intersect(box, box_slice(box, axis, -cells, 2 * cells));
        if (ends_at(grid, 2 * axis))
            box.lo[axis] = larger_index(box.lo[axis], 0);
        if (ends_at(grid, 2 * axis + 1))
            box.hi[axis] = smaller_index(box.hi[axis], cells);
    }
    struct patch values = patch_packed(scratch, box);
    const struct ghost_degrees unused = ghosts_of_degree(0);
    sdpls_gather(phi, &values, &unused, 0);
    return values;
}

static bool may_be_idle(const sdpls_grid *grid, struct vector widths, int axis)
{
    const double own = widths.at[axis];
    widths.at[axis] = 0;
    const double widest = larger(widths.at[0], larger(widths.at[1], widths.at[2]));
    return metric_is_thin(grid, axis) || own > idle_aspect * widest ||
           idle_aspect * own < least_width(widths);
}

static bool is_idle(const struct cut_edge *edge, int axis)
{
    const struct patch *phi = edge->phi;
    const double *ends = patch_at(phi, edge->cell);
    const double noise = idle_noise * larger(fabs(ends[0]), fabs(ends[phi->stride[edge->axis]]));
    struct box starts =
        box_intersect(phi->box, box_grow(box_of_cell(edge->cell), 3, WIDEST_WINDOW / 2));
    starts.hi[axis]--;
    FOR_EACH_CELL (cell, starts) {
        const double *pair = patch_at(phi, cell);
        if (fabs(pair[phi->stride[axis]] / 2 - pair[0] / 2) > noise / 2)
            return false;
    }
    return true;
}

/* The width of an axis along which nothing changes may be a dummy, and must set no length. */
static void drop_idle_axes(struct cut_edge *edge, struct patch *values)
{
    const struct vector widths = edge->widths;
    for (int axis = 0; axis < edge->grid->dim; axis++)
        if (axis != edge->axis && may_be_idle(edge->grid, widths, axis) && is_idle(edge, axis)) {
            const int64_t layer = edge->cell[axis];
            *values = patch_part(values, box_slice(values->box, axis, layer, layer + 1));
            edge->widths.at[axis] = 0;
        }
}

static sdpls_status add_edge(const sdpls_grid *grid, struct patch values, const int64_t cell[3],
                             int along, int band, struct element_list *list)
{
    struct cut_edge edge = {
        grid, &values, {cell[0], cell[1], cell[2]}, along, cell_widths(grid, cell)};
    drop_idle_axes(&edge, &values);
    struct surface_element element = sdpls_edge_element(&edge);
    LIST_APPEND(list, element, "the surface elements");
    for (int side = 0; side < 2 * grid->dim; side++) {
        int axis = side / 2;
        int64_t layer = side % 2 ? grid->domain.hi[axis] - 1 : 0;
        if (axis != along && edge.widths.at[axis] > 0 && cell[axis] == layer && ends_at(grid, side))
            TRY(sdpls_continue_beyond(&edge, side, band, &element, list));
    }
    return SDPLS_OK;
}

/* Further into a solid, a change of sign is only the end of phi's continuation. */
static bool is_deep(const struct solid *solid, const int64_t cell[3], int axis)
{
    if (!solid)
        return false;
    const double *ends = patch_at(&solid->distance, cell);
    return smaller(ends[0], ends[solid->distance.stride[axis]]) <
           -REDISTANCED_DEPTH * metric_cell_size(solid->grid, cell);
}

static sdpls_status collect_block(void *context, int64_t item, int thread)
{
    const struct element_collector *collector = context;
    const sdpls_grid *grid = collector->phi->grid;
    int64_t index[3];
    lattice_index(&collector->blocks, item, index);
    const struct box block = lattice_cells(&collector->blocks, index);
    struct patch values =
        gather(collector->phi, block, collector->scratch + thread * collector->scratch_size);
    for (int axis = 0; axis < grid->dim; axis++) {
        struct box starts = block;
        starts.hi[axis] = smaller_index(block.hi[axis], values.box.hi[axis] - 1);
        FOR_EACH_CELL (cell, starts) {
            const double *ends = patch_at(&values, cell);
            if ((ends[0] < 0) != (ends[values.stride[axis]] < 0) &&
                !is_deep(collector->solid, cell, axis))
                TRY(add_edge(grid, values, cell, axis, collector->band, &collector->found[thread]));
        }
    }
    return SDPLS_OK;
}

static sdpls_status collect(struct element_collector *collector, int threads,
                            struct element_list *list)
{
    const sdpls_grid *grid = collector->phi->grid;
    collector->blocks = lattice_of(grid, COLLECT_EDGE, COLLECT_EDGE, COLLECT_EDGE);
    const int64_t padded = COLLECT_EDGE + 2 * edge_reach(grid);
    collector->scratch_size = padded * padded * (grid->dim == 3 ? padded : 1);
    ALLOCATE(collector->found, threads, "the surface elements");
    ALLOCATE(collector->scratch, threads * collector->scratch_size, "a block of phi");
    TRY(sdpls_parallel_for(threads, lattice_count(&collector->blocks), collect_block, collector));
    *list = collector->found[0];
    collector->found[0].items = NULL;
    for (int thread = 1; thread < threads; thread++)
        for (int64_t i = 0; i < collector->found[thread].count; i++)
            LIST_APPEND(list, collector->found[thread].items[i], "the surface elements");
    return SDPLS_OK;
}

sdpls_status sdpls_collect_elements(const struct view *phi, const struct solid *solid, int band,
                                    struct element_list *list)
{
    struct element_collector collector = {.phi = phi, .solid = solid, .band = band};
    int threads = sdpls_usable_threads(phi->grid->threads);
    sdpls_status status = collect(&collector, threads, list);
    for (int thread = 0; collector.found && thread < threads; thread++)
        free(collector.found[thread].items);
    free(collector.found);
    free(collector.scratch);
    return status;
}
