#include "geometry/gather.h"

#include "grid/sides.h"

#include <math.h>

enum { LIMITED_CELLS = 4 };

/* Continues the polynomial through the first degree + 1 cells, up to degree 5. Constants stay
 * exact. */
static void extrapolate_line(double *edge, ptrdiff_t inward, int depth, int degree)
{
    double difference[6];
    for (int k = 0; k <= degree; k++)
        difference[k] = edge[k * inward];
    for (int order = 1; order <= degree; order++)
        for (int k = degree; k >= order; k--)
            difference[k] = difference[k - 1] - difference[k];
    for (int ghost = 1; ghost <= depth; ghost++) {
        for (int k = degree - 1; k >= 0; k--)
            difference[k] += difference[k + 1];
        edge[-ghost * inward] = difference[0];
    }
}

static void mirror_line(double *edge, ptrdiff_t inward, int depth)
{
    for (int ghost = 1; ghost <= depth; ghost++)
        edge[-ghost * inward] = edge[(ghost - 1) * inward];
}

/* The first and second differences with which a line goes on into its first ghost. */
struct continuation {
    double step, bend;
};

static struct continuation continue_limited(const double *edge, ptrdiff_t inward)
{
    double first = edge[0] - edge[inward], second = edge[inward] - edge[2 * inward],
           third = edge[2 * inward] - edge[3 * inward];
    double bend = first - second, bound = 2 * (second - third);
    bend = smaller(larger(bend, smaller(bound, 0)), larger(bound, 0));
    double steepest = 2 * (fabs(second) + fabs(third));
    return (struct continuation){smaller(larger(first + bend, -steepest), steepest), bend};
}

double sdpls_limited_side_value(const double *edge, ptrdiff_t inward)
{
    struct continuation next = continue_limited(edge, inward);
    return edge[0] + next.step / 2 - next.bend / 8;
}

/* A high degree reads one cell more than it needs, to see whether that cell is on a plateau. */
static int cells_read(const sdpls_grid *grid, int side, int degree)
{
    if (degree == DEGREE_LIMITED)
        return LIMITED_CELLS;
    return (int)smaller_index(degree + (degree > 2 ? 2 : 1), grid->domain.hi[side / 2]);
}

/* Keeps the polynomial off the plateau that a narrow band leaves, whose edge is a kink. */
static int degree_before_plateau(const double *edge, ptrdiff_t inward, int cells, int degree)
{
    int first = cells - 1;
    while (first > 0 && edge[(first - 1) * inward] == edge[first * inward])
        first--;
    return degree <= 2 || first == cells - 1 ? degree : (int)larger_index(first - 1, 0);
}

static void fill_line(const sdpls_grid *grid, int side, int degree, double *edge,
                      const struct side_lines *lines)
{
    if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY) {
        mirror_line(edge, lines->inward, lines->depth);
    } else if (degree != DEGREE_LIMITED) {
        degree = degree_before_plateau(edge, lines->inward, cells_read(grid, side, degree), degree);
        extrapolate_line(edge, lines->inward, lines->depth, degree);
    } else {
        struct continuation next = continue_limited(edge, lines->inward);
        for (int ghost = 0; ghost < lines->depth; ghost++)
            edge[-(ghost + 1) * lines->inward] =
                edge[-ghost * lines->inward] + (next.step + ghost * next.bend);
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
            FOR_EACH_CELL (cell, lines.edge.box)
                fill_line(grid, side, rule->degree[side], patch_at(&lines.edge, cell), &lines);
    }
}

void sdpls_gather(const struct view *view, const struct patch *to, const struct ghost_degrees *rule,
                  double shift)
{
    const struct box real = grid_clip(view->grid, to->box);
    sdpls_view_read(view, to);
    if (shift != 0)
        FOR_EACH_CELL (cell, real)
            *patch_at(to, cell) += shift;
    sdpls_gather_ghosts(view->grid, to, rule);
}
