/* Cell fractions, and the sums over them: volume, area and centroid. */
#include "geometry/measure.h"

#include "base/memory.h"
#include "comm/ranks.h"
#include "geometry/kernels/cut.h"
#include "geometry/sweep.h"

#include <math.h>
#include <sdpls/geometry.h>

static const struct survey_plan measuring = {
    .limit = LARGEST_MEASURED, .ghosts_count = true, .width = 3};

struct measure {
    enum cut_kind kind;
    struct cut_sums *of_brick; /* NULL if no sums are wanted */
};

/* Moments come relative to the brick's first centre, and go relative to the box's corner. */
static void record(const struct brick *brick, const struct measure *measure, struct cut_sums sums)
{
    for (int axis = 0; axis < 3; axis++)
        sums.moment[axis] += sums.volume * ((double)brick->box.lo[axis] + 0.5);
    if (measure->of_brick)
        measure->of_brick[brick->number] = sums;
}

static void cut_brick(const struct brick *brick, void *context)
{
    const struct measure *measure = context;
    const sdpls_grid *grid = brick->grid;
    double slope_weight[3] = {0};
    for (int axis = 0; axis < grid->dim; axis++)
        slope_weight[axis] = grid->least_spacing / grid->spacing[axis];
    record(brick, measure,
           KERNEL(cut_cells, grid->isa)(brick->phi, &brick->shape, brick->near, measure->kind,
                                        slope_weight, brick->out[0]));
}

static void count_full_brick(const struct brick *brick, void *context)
{
    struct cut_sums sums = {.volume = (double)box_cells(brick->box)};
    for (int axis = 0; axis < 3; axis++)
        sums.moment[axis] = sums.volume * (brick->shape.length[axis] - 1) / 2;
    record(brick, context, sums);
}

static struct sweep cutting(struct measure *measure, double shift)
{
    return (struct sweep){.reach = {1, 1, 1},
                          .depth = 2,
                          .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                          .shift = shift,
                          .inside = 1,
                          .visit = cut_brick,
                          .pass_inside = count_full_brick,
                          .context = measure};
}

/* Halving keeps rounding errors small, in an order that threads and layouts do not change. */
static struct cut_sums add_up(const struct cut_sums *parts, int64_t count)
{
    if (count <= 1)
        return count == 1 ? parts[0] : (struct cut_sums){0};
    struct cut_sums a = add_up(parts, count / 2), b = add_up(parts + count / 2, count - count / 2);
    return (struct cut_sums){
        a.volume + b.volume,
        a.area + b.area,
        {a.moment[0] + b.moment[0], a.moment[1] + b.moment[1], a.moment[2] + b.moment[2]}};
}

/* The sums over all ranks, in cells. */
static sdpls_status sum_cuts(const struct survey *survey, enum cut_kind kind, double shift,
                             struct cut_sums *total)
{
    const int64_t count = box_cells(survey->bricks);
    struct measure measure = {kind, sdpls_allocate_zeros(count + 1, sizeof *total, "partial sums")};
    sdpls_status status =
        sdpls_ranks_agree(survey->grid, measure.of_brick ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    if (status == SDPLS_OK) {
        const struct sweep sweep = cutting(&measure, shift);
        sdpls_sweep(survey, &sweep);
        *total = add_up(measure.of_brick, count);
        status = sdpls_ranks_reduce(survey->grid, REDUCE_SUM_DOUBLE, total,
                                    sizeof *total / sizeof total->volume);
    }
    free(measure.of_brick);
    return status;
}

static double cell_volume(const sdpls_grid *grid)
{
    return grid->spacing[0] * grid->spacing[1] * (grid->dim == 3 ? grid->spacing[2] : 1);
}

sdpls_status sdpls_measure_open(struct survey *survey, const sdpls_field *phi, sdpls_status checked)
{
    return sdpls_survey_open(survey, phi, measuring, checked);
}

sdpls_status sdpls_measure_volume(const struct survey *survey, double shift, double *volume)
{
    struct cut_sums total;
    TRY(sum_cuts(survey, CUT_VOLUME, shift, &total));
    *volume = total.volume * cell_volume(survey->grid);
    return SDPLS_OK;
}

static sdpls_status measure_field(const sdpls_field *phi, enum cut_kind kind, const double *result,
                                  const char *name, struct cut_sums *total)
{
    REQUIRE_POINTER(phi);
    struct survey survey;
    sdpls_status status = sdpls_measure_open(
        &survey, phi, result ? SDPLS_OK : FAIL(SDPLS_ERROR_ARGUMENT, "%s is NULL", name));
    if (status == SDPLS_OK)
        status = sum_cuts(&survey, kind, 0, total);
    sdpls_survey_close(&survey);
    return status;
}

sdpls_status sdpls_field_volume(const sdpls_field *phi, double *volume)
{
    struct cut_sums total;
    TRY(measure_field(phi, CUT_VOLUME, volume, "volume", &total));
    *volume = total.volume * cell_volume(phi->grid);
    return SDPLS_OK;
}

sdpls_status sdpls_field_area(const sdpls_field *phi, double *area)
{
    struct cut_sums total;
    TRY(measure_field(phi, CUT_AREA, area, "area", &total));
    *area = total.area * (cell_volume(phi->grid) / phi->grid->least_spacing);
    return SDPLS_OK;
}

sdpls_status sdpls_field_centroid(const sdpls_field *phi, double centroid[])
{
    struct cut_sums total;
    TRY(measure_field(phi, CUT_MOMENTS, centroid, "centroid", &total));
    const sdpls_grid *grid = phi->grid;
    if (total.volume == 0)
        return FAIL(SDPLS_ERROR_NOT_FOUND, "nothing is inside: phi is nowhere negative");
    for (int axis = 0; axis < grid->dim; axis++)
        centroid[axis] =
            grid->lower[axis] + total.moment[axis] / total.volume * grid->spacing[axis];
    return SDPLS_OK;
}

sdpls_status sdpls_field_fraction(const sdpls_field *phi, sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    struct survey_plan plan = measuring;
    plan.out = &out;
    plan.outputs = 1;
    const struct sweep sweep = cutting(&(struct measure){CUT_VOLUME, NULL}, 0);
    return TRACE(sdpls_sweep_field(phi, plan, SDPLS_OK, &sweep));
}
