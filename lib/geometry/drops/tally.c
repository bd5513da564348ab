/* Volumes and areas count in the units of the cuts, and arms in each axis's mean width, from the
 * box's lower corner. */
#include "geometry/drops/tally.h"

#include "comm/ranks.h"
#include "geometry/spacing.h"

static double arm_of(const sdpls_grid *grid, int axis, double position, int64_t winding)
{
    return metric_way(grid, axis, -0.5, position + 0.5) / metric_uniform_width(grid, axis) +
           (double)(winding * grid->domain.hi[axis]);
}

void sdpls_tally_cell(struct tally *tally, const sdpls_grid *grid, const int64_t cell[3],
                      const int64_t winding[3], const struct holding *holding)
{
    const double volume = metric_volume(grid, cell) / cut_volume_unit(grid) * holding->fraction;
    exact_sum_add(&tally->sum[VOLUME], volume);
    exact_sum_add(&tally->sum[AREA], holding->area);
    for (int axis = 0; axis < grid->dim; axis++)
        exact_sum_add(
            &tally->sum[MOMENT + axis],
            volume * arm_of(grid, axis, (double)cell[axis] + holding->offset[axis], winding[axis]));
}

static void add_times(struct exact_sum *sum, double term, int64_t times)
{
    struct exact_sum power = {0};
    exact_sum_add(&power, term);
    for (; times > 0; times /= 2) {
        if (times % 2)
            exact_sum_merge(sum, power);
        exact_sum_merge(&power, power);
    }
}

/* Among equal cells, all of a layer add the same terms. */
void sdpls_tally_box(struct tally *tally, const sdpls_grid *grid, struct box cells,
                     const int64_t winding[3])
{
    const double first = metric_volume(grid, cells.lo);
    bool are_equal = true;
    for (int axis = 0; axis < grid->dim; axis++) {
        int64_t cell[3] = {cells.lo[0], cells.lo[1], cells.lo[2]};
        while (++cell[axis] < cells.hi[axis])
            are_equal &=
                metric_volume(grid, cell) == first &&
                metric_width(grid, axis, cell[axis]) == metric_width(grid, axis, cells.lo[axis]);
    }
    if (!are_equal) {
        FOR_EACH_CELL (cell, cells)
            sdpls_tally_cell(tally, grid, cell, winding, &(struct holding){.fraction = 1});
        return;
    }
    const double volume = first / cut_volume_unit(grid);
    add_times(&tally->sum[VOLUME], volume, box_cells(cells));
    for (int axis = 0; axis < grid->dim; axis++)
        for (int64_t i = cells.lo[axis]; i < cells.hi[axis]; i++)
            add_times(&tally->sum[MOMENT + axis],
                      volume * arm_of(grid, axis, (double)i, winding[axis]),
                      box_cells(box_slice(cells, axis, i, i + 1)));
}

/* A fraction travels in two halves, so that a sum over ranks cannot overflow. */
#define HALF (INT64_C(1) << 31)

struct split_sum {
    int64_t whole, high, low;
};

static double value_of(struct split_sum split)
{
    const int64_t high = split.high + split.low / HALF;
    return exact_sum_value(
        (struct exact_sum){split.whole + high / HALF, high % HALF * HALF + split.low % HALF});
}

static void set_measures(const sdpls_grid *grid, const struct split_sum sums[SUMS],
                         struct drop *drop)
{
    const double volume = value_of(sums[VOLUME]);
    drop->volume = volume * cut_volume_unit(grid);
    drop->area = value_of(sums[AREA]) * cut_area_unit(grid);
    for (int axis = 0; axis < grid->dim && volume > 0; axis++) {
        const double cells = (double)grid->domain.hi[axis];
        double arm = value_of(sums[MOMENT + axis]) / volume;
        if (grid_is_periodic(grid, axis))
            arm -= floor(arm / cells) * cells;
        drop->centroid[axis] =
            axis == metric_radial_axis(grid)
                ? 0
                : metric_face(grid, axis, 0) + arm * metric_uniform_width(grid, axis);
    }
}

sdpls_status sdpls_tally_finish(const struct tally *tallies, sdpls_drops *drops)
{
    enum { BATCH = 256 };
    struct split_sum sums[BATCH][SUMS];
    for (int64_t first = 0; first < drops->count; first += BATCH) {
        const int64_t count = smaller_index(BATCH, drops->count - first);
        for (int64_t i = 0; i < count; i++)
            for (int k = 0; k < SUMS; k++) {
                const struct exact_sum sum = tallies[first + i].sum[k];
                sums[i][k] =
                    (struct split_sum){sum.whole, sum.fraction / HALF, sum.fraction % HALF};
            }
        TRY(sdpls_ranks_reduce(drops->grid, REDUCE_SUM_INT64, sums, count * SUMS * 3));
        for (int64_t i = 0; i < count; i++)
            set_measures(drops->grid, sums[i], &drops->list[first + i]);
    }
    return SDPLS_OK;
}
