#include "geometry/outputs.h"

#include "geometry/curvature.h"
#include "geometry/kernels/pointwise.h"
#include "geometry/solid/fluid_cut.h"
#include "grid/slab.h"

enum { UNWANTED = -1 };

struct output_job {
    int result[QUANTITIES][3]; /* the output's number, by quantity and the scan's axis */
    double width;
    struct wetting wetting;
    struct lent_fractions lent;
};

static bool wants(const struct output_job *job, sdpls_quantity quantity)
{
    const int *result = job->result[quantity];
    return result[0] != UNWANTED || result[1] != UNWANTED || result[2] != UNWANTED;
}

static void smooth_block(const struct block *block, const struct output_job *job)
{
    for (int is_delta = 0; is_delta < 2; is_delta++) {
        const int result =
            job->result[is_delta ? SDPLS_QUANTITY_DELTA : SDPLS_QUANTITY_HEAVISIDE][0];
        if (result != UNWANTED)
            KERNEL(smooth, block->grid->isa)
        (block->phi, &block->shape, is_delta ? SMOOTHED_DELTA : SMOOTHED_STEP, job->width,
         block->out[result]);
    }
}

static row_set marked_rows(const struct block *block, const cell_marks *marks)
{
    row_set rows = 0;
    FOR_EACH_ROW (j, k, &block->shape)
        rows |= (row_set)(marks[mark_row(j, k)] != 0) << (j + BLOCK * k);
    return rows;
}

static row_set cut_block(const struct block *block, const struct lent_fractions *lent,
                         double *fraction)
{
    cell_marks near[MARK_ROWS];
    if (!sdpls_mark_block(block, (int[]){1, 1, 1}, 0, near)) {
        if (!block->solid)
            return 0;
        memset(near, 0, sizeof near);
    }
    const row_set busy = block->solid ? UINT64_MAX : marked_rows(block, near);
    if (!lent->recall || !lent->recall(lent->owner, block->grid, block->box, busy, fraction))
        (void)sdpls_cut_fluid(block->grid, block->solid, block->box, block->phi, near, CUT_VOLUME,
                              block->spacing, fraction);
    return busy;
}

static row_set cross_block(const struct block *block, int axis, double *crossing)
{
    const sdpls_grid *grid = block->grid;
    if (axis >= grid->dim)
        return 0;
    struct block_shape with_next = block->shape;
    with_next.length[axis] -=
        !grid_is_periodic(grid, axis) && block->box.hi[axis] == grid->domain.hi[axis];
    return KERNEL(crossings, grid->isa)(block->phi, block->signs, &with_next, block->spacing, axis,
                                        crossing);
}

static void find_normals(const struct block *block, const int result[3])
{
    const row_set busy = marked_rows(block, block->near);
    double *normal[3] = {NULL};
    for (int axis = 0; axis < 3; axis++)
        if (result[axis] != UNWANTED) {
            normal[axis] = block->out[result[axis]];
            block->busy[result[axis]] = busy;
        }
    sdpls_normal_of_block(block, normal);
}

/* What reads the limited ghosts comes first. */
static void visit(const struct block *block, void *context)
{
    const struct output_job *job = context;
    smooth_block(block, job);
    int result = job->result[SDPLS_QUANTITY_FRACTION][0];
    if (result != UNWANTED)
        block->busy[result] = cut_block(block, &job->lent, block->out[result]);
    for (int axis = 0; axis < 3; axis++) {
        result = job->result[SDPLS_QUANTITY_CROSSING][axis];
        if (result != UNWANTED)
            block->busy[result] = cross_block(block, axis, block->out[result]);
    }
    if (wants(job, SDPLS_QUANTITY_NORMAL))
        find_normals(block, job->result[SDPLS_QUANTITY_NORMAL]);
    result = job->result[SDPLS_QUANTITY_CURVATURE][0];
    if (result != UNWANTED)
        block->busy[result] = sdpls_curvature_of_block(block, &job->wetting, block->out[result]);
}

/* A slab's twin lacks the two sides whose angles would add to the curvature. */
static bool runs_on_twin(const sdpls_grid *grid, const struct request *request)
{
    if (!slab_twin(grid))
        return false;
    const struct side *sides = &grid->sides[2 * slab_flat_axis(grid)];
    for (int i = 0; i < request->count; i++)
        if (request->outputs[i].quantity == SDPLS_QUANTITY_CURVATURE &&
            (sides[0].angle > 0 || sides[1].angle > 0))
            return false;
    return true;
}

static void list_outputs(const sdpls_grid *grid, const struct request *request,
                         struct output_job *job, struct pass *pass, struct scan_plan *plan)
{
    for (int i = 0; i < request->count; i++) {
        const struct output output = request->outputs[i];
        const bool has_axis =
            output.quantity == SDPLS_QUANTITY_CROSSING || output.quantity == SDPLS_QUANTITY_NORMAL;
        job->result[output.quantity][has_axis && plan->on_twin ? slab_twin_axis(grid, output.axis)
                                                               : output.axis] = i;
        plan->settings[0] += 1 << (3 * (int)output.quantity + output.axis);
        pass->inside[i] = output.quantity == SDPLS_QUANTITY_FRACTION;
        pass->outside[i] = output.quantity == SDPLS_QUANTITY_HEAVISIDE;
        if (output.quantity == SDPLS_QUANTITY_CROSSING)
            pass->inside[i] = pass->outside[i] = NO_CROSSING;
    }
}

/* Each output asks for more than the one before it. */
static void plan_stencils(const sdpls_grid *grid, const struct output_job *job, struct pass *pass,
                          struct scan_plan *plan)
{
    if (wants(job, SDPLS_QUANTITY_HEAVISIDE) || wants(job, SDPLS_QUANTITY_DELTA))
        plan->settings[1] = pass->margin = job->width;
    if (wants(job, SDPLS_QUANTITY_FRACTION) || wants(job, SDPLS_QUANTITY_CROSSING)) {
        plan->limit = LARGEST_MEASURED;
        plan->width = 3;
        plan->ghosts_count = wants(job, SDPLS_QUANTITY_FRACTION);
        pass->reach[0] = pass->reach[1] = pass->reach[2] = 1;
        pass->depth = 2;
    }
    if (wants(job, SDPLS_QUANTITY_CURVATURE) || wants(job, SDPLS_QUANTITY_NORMAL))
        sdpls_plan_differences(grid, wants(job, SDPLS_QUANTITY_CURVATURE), pass, plan);
}

sdpls_status sdpls_write_outputs(const sdpls_field *phi, const struct request *request,
                                 sdpls_status checked)
{
    struct output_job job = {.width = request->width};
    for (int i = 0; i < 3 * QUANTITIES; i++)
        job.result[i / 3][i % 3] = UNWANTED;
    struct scan_plan plan = {.limit = DBL_MAX,
                             .out = request->fields,
                             .outputs = request->count,
                             .on_twin = !phi->immersion && runs_on_twin(phi->grid, request),
                             .kept = request->kept};
    struct pass pass = {.ghosts = ghosts_of_degree(DEGREE_LIMITED),
                        .visit = visit,
                        .context = &job,
                        .written = request->written};
    if (checked == SDPLS_OK)
        list_outputs(phi->grid, request, &job, &pass, &plan);
    plan_stencils(plan.on_twin ? slab_twin(phi->grid) : phi->grid, &job, &pass, &plan);
    struct range_scan scan;
    sdpls_status status = sdpls_scan_open(&scan, phi, plan, checked);
    if (scan.band)
        job.lent = scan.band->fractions;
    if (status == SDPLS_OK && wants(&job, SDPLS_QUANTITY_CURVATURE))
        status = sdpls_wetting_find(&scan, phi->immersion, &job.wetting);
    if (status == SDPLS_OK)
        sdpls_pass(&scan, &pass);
    sdpls_wetting_clear(&job.wetting);
    sdpls_scan_close(&scan);
    return status;
}

sdpls_status sdpls_check_smoothing_width(double width)
{
    REQUIRE(is_finite(width) && width >= DBL_MIN, "width = %g must be positive and finite", width);
    return SDPLS_OK;
}

static sdpls_status write_one(const sdpls_field *phi, struct output output, double width,
                              sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const struct request request = {
        .count = 1, .outputs = {output}, .fields = &out, .width = width};
    const sdpls_status checked = sdpls_grid_check_axis(phi->grid, output.axis);
    return sdpls_write_outputs(phi, &request,
                               checked != SDPLS_OK ? checked : sdpls_check_smoothing_width(width));
}

sdpls_status sdpls_field_curvature(const sdpls_field *phi, sdpls_field *out)
{
    return TRACE(write_one(phi, (struct output){SDPLS_QUANTITY_CURVATURE, 0}, 1, out));
}

sdpls_status sdpls_field_fraction(const sdpls_field *phi, sdpls_field *out)
{
    return TRACE(write_one(phi, (struct output){SDPLS_QUANTITY_FRACTION, 0}, 1, out));
}

sdpls_status sdpls_field_crossing(const sdpls_field *phi, int axis, sdpls_field *out)
{
    return TRACE(write_one(phi, (struct output){SDPLS_QUANTITY_CROSSING, axis}, 1, out));
}

sdpls_status sdpls_field_heaviside(const sdpls_field *phi, double width, sdpls_field *out)
{
    return TRACE(write_one(phi, (struct output){SDPLS_QUANTITY_HEAVISIDE, 0}, width, out));
}

sdpls_status sdpls_field_delta(const sdpls_field *phi, double width, sdpls_field *out)
{
    return TRACE(write_one(phi, (struct output){SDPLS_QUANTITY_DELTA, 0}, width, out));
}

sdpls_status sdpls_field_normal(const sdpls_field *phi, sdpls_field *const out[])
{
    REQUIRE_POINTER(phi);
    struct request request = {.count = phi->grid->dim, .fields = out};
    for (int axis = 0; axis < request.count; axis++)
        request.outputs[axis] = (struct output){SDPLS_QUANTITY_NORMAL, axis};
    return TRACE(sdpls_write_outputs(phi, &request, SDPLS_OK));
}
