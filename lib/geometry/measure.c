/* The sums over the cells' fractions: volume, area and centroid. */
#include "geometry/measure.h"

#include "comm/ranks.h"
#include "geometry/pass.h"
#include "geometry/solid/fluid_cut.h"
#include "grid/slab.h"

#include <sdpls/geometry.h>

static const struct scan_plan measuring = {.limit = LARGEST_MEASURED,
                                           .ghosts_count = true,
                                           .width = 3,
                                           .summary_size = sizeof(struct cut_sums)};

struct measure {
    enum cut_kind kind;
    struct cut_sums *of_block;
};

/* Moments come relative to the block's first centre, and go relative to the box's corner. */
static void record(const struct block *block, const struct measure *measure, struct cut_sums sums)
{
    const sdpls_grid *grid = block->grid;
    for (int axis = 0; measure->kind == CUT_MOMENTS && axis < grid->dim; axis++)
        sums.moment[axis] += sums.volume *
                             metric_way(grid, axis, -0.5, (double)block->box.lo[axis] + 0.5) /
                             metric_uniform_width(grid, axis);
    measure->of_block[block->number] = sums;
}

static void cut_block(const struct block *block, void *context)
{
    const struct measure *measure = context;
    const sdpls_grid *grid = block->grid;
    record(block, measure,
           sdpls_cut_fluid(grid, block->solid, block->box, block->phi, block->near, measure->kind,
                           block->spacing, block->out[0]));
}

static void count_full_block(const struct block *block, void *context)
{
    const sdpls_grid *grid = block->grid;
    struct cut_sums sums = {.volume = 1};
    double middle[3] = {0};
    for (int axis = 0; axis < grid->dim; axis++) {
        const double first = (double)block->box.lo[axis], mean = metric_uniform_width(grid, axis);
        const double length =
            metric_is_stretched(grid, axis)
                ? metric_way(grid, axis, first - 0.5, block->shape.length[axis]) / mean
                : block->shape.length[axis];
        middle[axis] = (length - metric_width(grid, axis, block->box.lo[axis]) / mean) / 2;
        sums.volume *= length;
        if (axis == metric_radial_axis(grid))
            sums.volume *= metric_centre(grid, axis, block->box.lo[axis]) / mean + middle[axis];
    }
    for (int axis = 0; axis < grid->dim; axis++)
        sums.moment[axis] = sums.volume * middle[axis];
    record(block, context, sums);
}

static struct pass cutting(struct measure *measure, double shift)
{
    return (struct pass){.reach = {1, 1, 1},
                         .depth = 2,
                         .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                         .shift = shift,
                         .visit = cut_block,
                         .visit_inside = count_full_block,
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

/* From the units of kernels/cut.h to the host's, with the centroid in place of the moments. */
static struct cut_sums in_host_units(const struct range_scan *scan, struct cut_sums sums)
{
    const sdpls_grid *grid = scan->grid, *slab = scan->plan.on_twin ? slab_of_twin(grid) : NULL;
    const double depth = slab ? slab_depth(slab) : 1;
    struct cut_sums result = {.volume = sums.volume * cut_volume_unit(grid) * depth,
                              .area = sums.area * cut_area_unit(grid) * depth};
    if (slab)
        result.moment[slab_flat_axis(slab)] = metric_centre(slab, slab_flat_axis(slab), 0);
    for (int axis = 0; axis < grid->dim && sums.volume > 0; axis++)
        if (axis != metric_radial_axis(grid))
            result.moment[slab ? slab_axis(slab, axis) : axis] =
                grid->lower[axis] +
                sums.moment[axis] / sums.volume * metric_uniform_width(grid, axis);
    return result;
}

/* The sums over all ranks; see in_host_units. */
static sdpls_status sum_cuts(const struct range_scan *scan, enum cut_kind kind, double shift,
                             struct cut_sums *total)
{
    const struct pass pass = cutting(&(struct measure){kind, scan->summaries}, shift);
    sdpls_pass(scan, &pass);
    struct cut_sums sums = add_up(scan->summaries, lattice_count(&scan->blocks));
    TRY(sdpls_ranks_reduce(scan->grid, REDUCE_SUM_DOUBLE, &sums, sizeof sums / sizeof sums.volume));
    *total = in_host_units(scan, sums);
    return SDPLS_OK;
}

sdpls_status sdpls_measure_open(struct range_scan *scan, const sdpls_field *phi,
                                sdpls_status checked)
{
    return sdpls_scan_open(scan, phi, measuring, checked);
}

sdpls_status sdpls_measure_open_on_twin(struct range_scan *scan, const sdpls_field *phi,
                                        sdpls_status checked)
{
    struct scan_plan plan = measuring;
    plan.on_twin = true;
    return sdpls_scan_open(scan, phi, plan, checked);
}

sdpls_status sdpls_measure_volume(const struct range_scan *scan, double shift, double *volume)
{
    struct cut_sums total;
    TRY(sum_cuts(scan, CUT_VOLUME, shift, &total));
    *volume = total.volume;
    return SDPLS_OK;
}

static sdpls_status measure_field(const sdpls_field *phi, enum cut_kind kind, const double *result,
                                  const char *name, struct cut_sums *total)
{
    REQUIRE_POINTER(phi);
    struct range_scan scan;
    sdpls_status status = sdpls_measure_open_on_twin(
        &scan, phi, result ? SDPLS_OK : FAIL(SDPLS_ERROR_ARGUMENT, "%s is NULL", name));
    if (status == SDPLS_OK)
        status = sum_cuts(&scan, kind, 0, total);
    sdpls_scan_close(&scan);
    return status;
}

sdpls_status sdpls_field_volume(const sdpls_field *phi, double *volume)
{
    struct cut_sums total;
    TRY(measure_field(phi, CUT_VOLUME, volume, "volume", &total));
    *volume = total.volume;
    return SDPLS_OK;
}

sdpls_status sdpls_field_area(const sdpls_field *phi, double *area)
{
    struct cut_sums total;
    TRY(measure_field(phi, CUT_AREA, area, "area", &total));
    *area = total.area;
    return SDPLS_OK;
}

sdpls_status sdpls_field_centroid(const sdpls_field *phi, double centroid[])
{
    struct cut_sums total;
    TRY(measure_field(phi, CUT_MOMENTS, centroid, "centroid", &total));
    if (total.volume == 0)
        return FAIL(SDPLS_ERROR_NOT_FOUND, "nothing is inside: phi is nowhere negative");
    memcpy(centroid, total.moment, (size_t)phi->grid->dim * sizeof *centroid);
    return SDPLS_OK;
}
