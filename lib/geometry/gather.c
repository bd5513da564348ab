#include "geometry/gather.h"

#include "grid/metric.h"
#include "stencil/uneven.h"

/* A high degree reads one cell more than it needs, to see whether that cell is on a plateau. */
static int cells_read(const sdpls_grid *grid, int side, int degree)
{
    const int wanted = degree == DEGREE_LIMITED ? LIMITED_CELLS : degree + (degree > 2 ? 2 : 1);
    return (int)smaller_index(wanted, grid->domain.hi[side / 2]);
}

/* Keeps the polynomial off the plateau that a narrow band leaves, whose edge is a kink. */
static int degree_before_plateau(const double *edge, ptrdiff_t inward, int cells, int degree)
{
    int first = cells - 1;
    while (first > 0 && edge[(first - 1) * inward] == edge[first * inward])
        first--;
    return degree <= 2 || first == cells - 1 ? degree : (int)larger_index(first - 1, 0);
}

struct side_centres sdpls_side_centres(const sdpls_grid *grid, int side)
{
    const int axis = side / 2, step = side % 2 ? -1 : 1;
    const int64_t edge = side % 2 ? grid->domain.hi[axis] - 1 : 0;
    const double unit = metric_width(grid, axis, edge);
    struct side_centres centres;
    double *x = centres.x + SIDE_GHOSTS, before = 1;
    x[0] = 0.5;
    for (int k = 1; k <= HIGHEST_DEGREE; k++) {
        const double width = metric_width(grid, axis, edge + step * k) / unit;
        x[k] = x[k - 1] + (before + width) / 2;
        before = width;
    }
    for (int ghost = 1; ghost <= SIDE_GHOSTS; ghost++)
        x[-ghost] = -x[ghost - 1];
    return centres;
}

static void fill_stretched_lines(const sdpls_grid *grid, int side, int degree,
                                 const struct side_lines *lines)
{
    const int cells = cells_read(grid, side, degree);
    const struct side_centres centres = sdpls_side_centres(grid, side);
    const double *x = centres.x + SIDE_GHOSTS;
    ASSERT(lines->depth <= SIDE_GHOSTS);
    FOR_EACH_CELL (cell, lines->edge.box) {
        double *edge = patch_at(&lines->edge, cell);
        if (degree == DEGREE_LIMITED)
            continue_limited_uneven(edge, lines->inward, cells, lines->depth, x);
        else
            extrapolate_uneven(edge, lines->inward, cells, lines->depth,
                               degree_before_plateau(edge, lines->inward, cells, degree), x);
    }
}

static void fill_lines(const sdpls_grid *grid, int side, int degree, const struct side_lines *lines)
{
    const int cells = cells_read(grid, side, degree), depth = lines->depth;
    const ptrdiff_t inward = lines->inward;
    const struct patch edges = lines->edge;
    if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY) {
        FOR_EACH_CELL (cell, edges.box)
            mirror_line(patch_at(&edges, cell), inward, grid->domain.hi[side / 2], depth);
    } else if (metric_is_stretched(grid, side / 2)) {
        fill_stretched_lines(grid, side, degree, lines);
    } else if (degree == DEGREE_LIMITED) {
        FOR_EACH_CELL (cell, edges.box)
            continue_limited(patch_at(&edges, cell), inward, cells, depth);
    } else {
        FOR_EACH_CELL (cell, edges.box) {
            double *edge = patch_at(&edges, cell);
            extrapolate_line(edge, inward, cells, depth,
                             degree_before_plateau(edge, inward, cells, degree));
        }
    }
}

struct box sdpls_gather_box(const sdpls_grid *grid, struct box wanted,
                            const struct ghost_degrees *rule)
{
    const struct box real = grid_clip(grid, wanted);
    struct box box = wanted;
    for (int side = 0; side < 2 * grid->dim; side++) {
        int axis = side / 2, cells = cells_read(grid, side, rule->degree[side]);
        if (side % 2 == 0 && wanted.lo[axis] < real.lo[axis])
            box.hi[axis] = larger_index(box.hi[axis], cells);
        if (side % 2 == 1 && wanted.hi[axis] > real.hi[axis])
            box.lo[axis] = smaller_index(box.lo[axis], grid->domain.hi[axis] - cells);
    }
    return box;
}

void sdpls_gather_ghosts(const sdpls_grid *grid, const struct patch *to,
                         const struct ghost_degrees *rule)
{
    struct box filled = grid_clip(grid, to->box);
    if (box_covers(filled, to->box))
        return;
    for (int side = 0; side < 2 * grid->dim; side++) {
        int axis = side / 2;
        filled = box_slice(filled, axis, to->box.lo[axis], to->box.hi[axis]);
        struct patch part = patch_part(to, filled);
        struct side_lines lines;
        if (sdpls_side_lines(grid, &part, side, &lines))
            fill_lines(grid, side, rule->degree[side], &lines);
    }
}

void sdpls_gather_real(const struct view *view, const struct patch *to, double shift)
{
    sdpls_view_read(view, to);
    if (shift == 0)
        return;
    const struct box real = grid_clip(view->grid, to->box);
    FOR_EACH_CELL (cell, real)
        *patch_at(to, cell) += shift;
}

void sdpls_gather(const struct view *view, const struct patch *to, const struct ghost_degrees *rule,
                  double shift)
{
    sdpls_gather_real(view, to, shift);
    sdpls_gather_ghosts(view->grid, to, rule);
}
