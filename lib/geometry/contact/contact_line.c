/* A high-order extrapolation to the side overshoots where phi has cliffs. So a limited one says
 * where the interface is, and the interpolant is asked only there. */
#include "geometry/contact/contact_line.h"

#include "base/root.h"
#include "comm/ranks.h"
#include "grid/metric.h"
#include "stencil/uneven.h"

struct line_search {
    const struct view *view;
    const struct ghost_degrees *rule;
    int side;
    struct box cells;     /* this rank's, next to the side */
    struct patch limited; /* values on the side, of those cells and two more around them */
    struct contact_line found;
};

double sdpls_contact_angle(int side, const struct level_set *set)
{
    int axis = side / 2;
    double inward = side % 2 ? -set->normal[axis] : set->normal[axis];
    double along = hypot(set->normal[(axis + 1) % 3], set->normal[(axis + 2) % 3]);
    return set->gradient_norm > 0 ? atan2(along, inward) : PI / 2;
}

static struct box grow_along_side(const struct line_search *search, struct box box, int width)
{
    int axis = search->side / 2;
    return box_slice(box_grow(box, search->view->grid->dim, width), axis, box.lo[axis],
                     box.hi[axis]);
}

/* The limited values replace the first layer of `storage`, which the caller releases. */
static sdpls_status extrapolate_to_side(struct line_search *search, double **storage)
{
    const sdpls_grid *grid = search->view->grid;
    const struct ghost_degrees rule = ghosts_of_degree(DEGREE_LIMITED);
    const int axis = search->side / 2, upper = search->side % 2;
    const struct box layer = grow_along_side(search, search->cells, 2);
    struct box slab =
        box_slice(layer, axis, layer.lo[axis] - (upper ? 3 : 0), layer.hi[axis] + (upper ? 0 : 3));
    slab = sdpls_gather_box(grid, slab, &rule);
    ALLOCATE(*storage, box_cells(slab), "the cells next to a side");
    const struct patch values = patch_packed(*storage, slab);
    sdpls_gather(search->view, &values, &rule, 0);
    search->limited = patch_part(&values, layer);
    if (grid->sides[search->side].kind == SDPLS_BOUNDARY_SYMMETRY)
        return SDPLS_OK;
    const struct side_centres centres = sdpls_side_centres(grid, search->side);
    const double *x = centres.x + SIDE_GHOSTS;
    const ptrdiff_t inward = values.stride[axis] * (upper ? -1 : 1);
    const int64_t cells = grid->domain.hi[axis];
    FOR_EACH_CELL (cell, layer) {
        double *edge = patch_at(&values, cell);
        *edge = metric_is_stretched(grid, axis)
                    ? limited_uneven_at(limited_uneven(edge, inward, cells, x), *edge, x, 0)
                    : limited_end_value(edge, inward, cells);
    }
    return SDPLS_OK;
}

static bool sign_changes_near(const struct line_search *search, struct box cells)
{
    const struct box around = grow_along_side(search, cells, 1);
    int64_t negative = 0;
    FOR_EACH_CELL (cell, around)
        negative += *patch_at(&search->limited, cell) < 0;
    return negative > 0 && negative < box_cells(around);
}

/* The zero, from 0 to 1, of the interpolant on the way from `start` to the next cell. */
static double find_zero(const sdpls_grid *grid, const struct patch *window, const double start[3],
                        int axis, const double ends[2])
{
    struct bracket bracket = {.kept = {0, ends[0]}, .last = {1, ends[1]}};
    double t = ends[0] / (ends[0] - ends[1]);
    double position[3] = {start[0], start[1], start[2]};
    while (bracket.steps < MOST_ZERO_STEPS) {
        position[axis] = start[axis] + t;
        const struct jet jet = sdpls_interpolate(grid, window, position, 1);
        bracket_narrow(&bracket, t, jet.value);
        double step =
            fabs(jet.value) < fabs(jet.gradient[axis]) ? jet.value / jet.gradient[axis] : 1;
        if (jet.value == 0 || fabs(step) < ZERO_TOLERANCE)
            return jet.value == 0 ? t : t - step;
        t = bracket_guard(&bracket, t - step);
    }
    return t;
}

/* Looks between `cell` and the next one along `axis`; either may be a ghost. */
static sdpls_status search_pair(struct line_search *search, const int64_t cell[3], int axis)
{
    const sdpls_grid *grid = search->view->grid;
    const int normal = search->side / 2;
    double values[GATHERED_WINDOW], start[3], ends[2];
    for (int a = 0; a < 3; a++)
        start[a] = (double)cell[a] + (a != normal ? 0 : search->side % 2 ? 0.5 : -0.5);
    const struct box nearest = interpolant_window(grid->dim, start);
    const struct patch window = patch_packed(values, sdpls_gather_box(grid, nearest, search->rule));
    ASSERT(box_cells(window.box) <= GATHERED_WINDOW);
    sdpls_gather(search->view, &window, search->rule, 0);
    struct contact point = {.position = {start[0], start[1], start[2]}};
    bool smooth = true;
    for (int end = 0; end < 2; end++) {
        struct box at = box_slice(box_of_cell(cell), axis, cell[axis] + end, cell[axis] + end + 1);
        point.position[axis] = start[axis] + end;
        ends[end] = sdpls_interpolate(grid, &window, point.position, 0).value;
        double limited = *patch_at(&search->limited, at.lo);
        if ((limited < 0) != (ends[end] < 0) && !sign_changes_near(search, at)) {
            ends[end] = limited;
            smooth = false;
        }
    }
    if ((ends[0] < 0) == (ends[1] < 0))
        return SDPLS_OK;
    point.position[axis] = start[axis] + (smooth ? find_zero(grid, &window, start, axis, ends)
                                                 : ends[0] / (ends[0] - ends[1]));
    if (!grid_is_periodic(grid, axis) &&
        (point.position[axis] < -0.5 || point.position[axis] > (double)grid->domain.hi[axis] - 0.5))
        return SDPLS_OK;
    const struct jet jet = sdpls_interpolate(grid, &window, point.position, 1);
    const struct level_set set = sdpls_level_set(grid, &jet);
    point.wanted = grid->sides[search->side].angle;
    point.angle = sdpls_contact_angle(search->side, &set);
    for (int a = 2; a >= 0; a--)
        if (a != normal)
            point.order = point.order * (grid->domain.hi[a] + 1) + cell[a] + 1;
    point.order = 3 * point.order + axis;
    LIST_APPEND(&search->found, point, "contact points");
    return SDPLS_OK;
}

static sdpls_status search_cells(struct line_search *search)
{
    const sdpls_grid *grid = search->view->grid;
    for (int axis = 0; axis < grid->dim; axis++) {
        if (axis == search->side / 2)
            continue;
        /* The half cell before the first centre belongs to the first cell. */
        struct box starts = search->cells;
        starts.lo[axis] -= starts.lo[axis] == 0 && !grid_is_periodic(grid, axis);
        FOR_EACH_CELL (cell, starts) {
            struct box pair = box_slice(box_of_cell(cell), axis, cell[axis], cell[axis] + 2);
            if (sign_changes_near(search, pair))
                TRY(search_pair(search, cell, axis));
        }
    }
    return SDPLS_OK;
}

static sdpls_status search_own_cells(struct line_search *search)
{
    if (box_is_empty(search->cells))
        return SDPLS_OK;
    double *storage = NULL;
    sdpls_status status = extrapolate_to_side(search, &storage);
    if (status == SDPLS_OK)
        status = search_cells(search);
    free(storage);
    return status;
}

sdpls_status sdpls_contact_line_find(const struct view *view, int side,
                                     const struct ghost_degrees *rule, struct contact_line *line)
{
    const sdpls_grid *grid = view->grid;
    struct line_search search = {view, rule, side,
                                 .cells = sdpls_side_layer(grid, view->own.box, side)};
    *line = (struct contact_line){0};
    sdpls_status status = sdpls_ranks_agree(grid, search_own_cells(&search));
    void *all = NULL;
    if (status == SDPLS_OK)
        status = sdpls_ranks_gather_sorted(grid, search.found.items, search.found.count,
                                           sizeof *line->items, &all, &line->count);
    line->items = all;
    line->capacity = line->count;
    free(search.found.items);
    return status;
}
