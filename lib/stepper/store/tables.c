#include "stepper/store/tables.h"

#include "base/memory.h"
#include "stepper/constants.h"
#include "stepper/kernels/tile.h"

static double level_of(struct levelling levelling, double size, double wall_level)
{
    const double level = levelling.band > 0 ? larger(levelling.band * size, wall_level) : DBL_MAX;
    return levelling.cutoff > 0 ? smaller(level, larger(levelling.cutoff, levelling.least * size))
                                : level;
}

static bool widens_band(const sdpls_grid *grid, int side)
{
    return grid->sides[side].kind == SDPLS_BOUNDARY_WALL && metric_sets_length(grid, side / 2);
}

/* What one axis gives to the level of a cell, which is the greatest of these. */
static double level_along(struct levelling levelling, const sdpls_grid *grid, int axis,
                          int64_t index)
{
    if (!metric_sets_length(grid, axis))
        return 0;
    double wall_level = 0;
    for (int upper = 0; upper < 2 && levelling.wall_band > 0; upper++) {
        const int64_t last = grid->domain.hi[axis] - 1, from = upper ? last : 0;
        const double cells = (double)(larger_index(smaller_index(index, last), 0) - from);
        const double way = fabs(metric_way(grid, axis, (double)from, cells));
        if (widens_band(grid, 2 * axis + upper))
            wall_level =
                larger(wall_level, levelling.wall_band - larger(way - levelling.wall_band, 0));
    }
    return level_of(levelling, metric_width(grid, axis, index), wall_level);
}

double sdpls_greatest_level(struct levelling levelling, const sdpls_grid *grid)
{
    bool has_wall = false;
    for (int side = 0; side < 2 * grid->dim; side++)
        has_wall = has_wall || widens_band(grid, side);
    return level_of(levelling, metric_largest_width(grid), has_wall ? levelling.wall_band : 0);
}

bool sdpls_levels_vary(struct levelling levelling, const sdpls_grid *grid)
{
    const double greatest = sdpls_greatest_level(levelling, grid);
    return greatest < DBL_MAX && (!metric_is_uniform(grid) ||
                                  greatest > level_of(levelling, metric_largest_width(grid), 0));
}

/* Between the centres on either side of a cell's lower face. */
static double gap_below(const sdpls_grid *grid, int axis, int64_t index)
{
    return (metric_width(grid, axis, index - 1) + metric_width(grid, axis, index)) / 2;
}

static struct face_weights weigh_face(const sdpls_grid *grid, int axis, int64_t index)
{
    const double unit = metric_uniform_width(grid, axis), gap = gap_below(grid, axis, index) / unit;
    const double low = gap_below(grid, axis, index - 1) / unit;
    const double high = gap_below(grid, axis, index + 1) / unit, all = low + gap + high;
    const double half = gap / 2;
    return (struct face_weights){
        .first = 1 / gap,
        .second = 2 / (gap + high),
        .third = 3 / all,
        .epsilon = WENO_EPSILON / 2 / (gap * gap),
        .backward = {half * high / all, half * (1 - high / all), gap * (gap + low) / 6,
                     half * high},
        .forward = {half * (1 - low / all), half * low / all, half * low, gap * (gap + high) / 6}};
}

/* The smoothing is in index space. Dividing by coordinates that were smoothed alike keeps the
 * strain of a linear flow exact. */
static double smoothed_way(const sdpls_grid *grid, int axis, int64_t index)
{
    static const double weights[] = {1, 5, 10, 10, 5, 1};
    if (!metric_is_stretched(grid, axis))
        return 2 * metric_uniform_width(grid, axis);
    double way = 0;
    for (int k = 0; k < 6; k++)
        way += weights[k] * gap_below(grid, axis, index - 2 + k);
    return way / 16;
}

/* The centre's value is the mean of its faces, less width^2 / 8 times the second derivative. */
static void weigh_centre(const sdpls_grid *grid, int axis, int64_t index, double *weights,
                         ptrdiff_t pitch)
{
    const double own = metric_width(grid, axis, index);
    const double low = metric_width(grid, axis, index - 1) / own;
    const double high = metric_width(grid, axis, index + 1) / own, all = low + 1 + high;
    const double below = (high + 0.5) / all / (low + 1) / 4;
    const double above = (low + 0.5) / all / (high + 1) / 4;
    weights[0] = below / low;
    weights[pitch] = 0.5 - below + above;
    weights[2 * pitch] = -above / high;
}

static void fill_entry(const sdpls_grid *grid, int axis, int64_t index, struct levelling levelling,
                       double *entry, ptrdiff_t pitch)
{
    const double width = metric_width(grid, axis, index), below = gap_below(grid, axis, index);
    const double shortest = smaller(width, smaller(below, gap_below(grid, axis, index + 1)));
    entry[TABLE_RATE * pitch] = grid->domain.hi[axis] > 1 ? 1 / shortest : 0;
    entry[TABLE_LEAST * pitch] = metric_sets_length(grid, axis) ? width : DBL_MAX;
    entry[TABLE_LEVEL * pitch] = level_along(levelling, grid, axis, index);
    entry[TABLE_STRAIN * pitch] = 1 / smoothed_way(grid, axis, index);
    entry[TABLE_FACE * pitch] = 1 - width / 2 / below;
    weigh_centre(grid, axis, index, entry + TABLE_CENTRE * pitch, pitch);
}

static double widening_of(const sdpls_grid *grid, int axis)
{
    const double resolved =
        metric_is_uniform(grid) ? metric_least_width(grid) : metric_largest_width(grid);
    double widening = 1;
    for (int64_t i = 0; !metric_sets_length(grid, axis) && i < grid->domain.hi[axis]; i++)
        widening = larger(widening, NARROWEST_SLAB_CELL * resolved / metric_width(grid, axis, i));
    return widening;
}

sdpls_status sdpls_tables_init(struct tables *tables, const sdpls_grid *grid,
                               struct levelling levelling)
{
    const struct box own = lattice_local_box(grid);
    *tables = (struct tables){0};
    for (int axis = 0; axis < grid->dim; axis++) {
        /* Kernels run over whole tiles, and filters a little beyond. */
        const ptrdiff_t pitch = box_length(own, axis) + LONGEST_EDGE + 3 * TABLE_PAD;
        tables->first[axis] = own.lo[axis] - TABLE_PAD;
        tables->pitch[axis] = pitch;
        tables->widening[axis] = widening_of(grid, axis);
        ALLOCATE(tables->faces[axis], pitch, "the stepper's metric");
        ALLOCATE(tables->values[axis], METRIC_TABLES * pitch, "the stepper's metric");
        for (ptrdiff_t i = 0; i < pitch; i++) {
            const int64_t index = tables->first[axis] + i;
            fill_entry(grid, axis, index, levelling, tables->values[axis] + i, pitch);
            tables->values[axis][i + TABLE_RATE * pitch] /= tables->widening[axis];
            tables->faces[axis][i] = weigh_face(grid, axis, index);
        }
    }
    return SDPLS_OK;
}

void sdpls_tables_clear(struct tables *tables)
{
    for (int axis = 0; axis < 3; axis++) {
        free(tables->values[axis]);
        free(tables->faces[axis]);
    }
    *tables = (struct tables){0};
}
