#include "geometry/sweep.h"

#include "base/threads.h"

/* No stencil reaches further beyond a side. */
enum { GHOST_DEPTH = 2 };

enum verdict { INSIDE, OUTSIDE, UNDECIDED };

struct pass {
    const struct survey *survey;
    const struct sweep *sweep;
    int axis; /* of the rows */
};

static struct box grow_by(struct box box, int dim, const int reach[3], int more)
{
    for (int axis = 0; axis < dim; axis++)
        box = box_slice(box, axis, box.lo[axis] - reach[axis] - more,
                        box.hi[axis] + reach[axis] + more);
    return box;
}

/* What the survey alone says of a brick. */
static enum verdict judge_by_ranges(const struct pass *pass, const int64_t index[3], struct box box)
{
    const struct survey *survey = pass->survey;
    const struct sweep *sweep = pass->sweep;
    const sdpls_grid *grid = survey->grid;
    const struct box felt = grow_by(box, grid->dim, sweep->reach, sweep->rim);
    if (!box_covers(grid->own, grid_clip(grid, felt)))
        return UNDECIDED;
    struct box around = {{index[0], index[1], index[2]},
                         {index[0] + 1, index[1] + 1, index[2] + 1}};
    around = box_intersect(box_grow(around, grid->dim, sweep->reach[0] > 0), survey->bricks);
    double least = DBL_MAX, most = -DBL_MAX;
    FOR_EACH_CELL (other, around) {
        const struct range *range = &survey->ranges[brick_number(survey, other)];
        least = smaller(least, range->least);
        most = larger(most, range->most);
    }
    if (sweep->ghosts_count && least < most && !box_covers(grid->domain, felt))
        return UNDECIDED;
    if (most + sweep->shift < -sweep->margin)
        return INSIDE;
    return least + sweep->shift >= sweep->margin ? OUTSIDE : UNDECIDED;
}

static struct cell_span span_in_brick(const struct brick *brick, struct box box)
{
    struct cell_span span;
    for (int axis = 0; axis < 3; axis++) {
        span.lo[axis] = (int)(box.lo[axis] - brick->box.lo[axis]);
        span.hi[axis] = (int)(box.hi[axis] - brick->box.lo[axis]);
    }
    return span;
}

/* Gathers the brick and visits it, unless no sign change is within reach after all. */
static enum verdict look_closer(const struct pass *pass, struct brick brick, double *scratch)
{
    const struct survey *survey = pass->survey;
    const struct sweep *sweep = pass->sweep;
    const sdpls_grid *grid = survey->grid;
    const int dim = grid->dim;
    double *phi = scratch + block_origin(dim);
    for (int i = 0; i < 3; i++)
        brick.out[i] = scratch + 3 * block_size(dim) + i * BRICK_CELLS;
    for (int i = 0; i < 2; i++)
        brick.work[i] = phi + (i + 1) * block_size(dim);
    struct box read = box_grow(brick.box, dim, sweep->depth);
    read = box_intersect(read, box_grow(grid_clip(grid, read), dim, GHOST_DEPTH));
    const struct patch block =
        block_patch(&brick, phi, sdpls_gather_box(grid, read, &sweep->ghosts));
    sdpls_gather(&survey->view, &block, &sweep->ghosts, sweep->shift);

    const struct box felt = grow_by(brick.box, dim, sweep->reach, sweep->rim);
    const struct box marked = grid_clip(grid, box_grow(brick.box, dim, sweep->rim));
    const struct cell_span signs =
        span_in_brick(&brick, sweep->ghosts_count ? felt : grid_clip(grid, felt));
    const struct cell_span wanted = span_in_brick(&brick, marked);
    cell_marks near[MARK_ROWS];
    if (sweep->reach[0] > 0 &&
        !KERNEL(mark_near, grid->isa)(phi, &signs, sweep->reach, &wanted, near))
        return phi[0] < 0 ? INSIDE : OUTSIDE;
    brick.phi = phi;
    brick.near = near;
    sweep->visit(&brick, sweep->context);
    for (int i = 0; i < survey->plan.outputs; i++) {
        const struct patch result = {brick.out[i], {1, BRICK, BRICK * BRICK}, brick.box};
        sdpls_patch_copy(grid->isa, &result, &survey->plan.out[i]->values);
    }
    return UNDECIDED;
}

static void fill_run(const struct pass *pass, struct box run, enum verdict verdict)
{
    const struct survey *survey = pass->survey;
    const int axis = pass->axis, middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    const double value = verdict == INSIDE ? pass->sweep->inside : pass->sweep->outside;
    for (int i = 0; verdict != UNDECIDED && i < survey->plan.outputs; i++) {
        const struct patch out = patch_part(&survey->plan.out[i]->values, run);
        for (int64_t k = 0; k < box_length(run, outer); k++)
            for (int64_t j = 0; j < box_length(run, middle); j++)
                KERNEL(fill_row, survey->grid->isa)
        (out.first + k * out.stride[outer] + j * out.stride[middle], out.stride[axis],
         box_length(run, axis), value);
    }
}

/* Bricks with the same constant are filled together, in long runs through memory. */
static sdpls_status sweep_row(void *context, int64_t row, int thread)
{
    const struct pass *pass = context;
    const struct survey *survey = pass->survey;
    const int axis = pass->axis, dim = survey->grid->dim;
    int64_t index[3];
    brick_row_start(survey, axis, row, index);
    struct box run = brick_box(survey, index);
    enum verdict of_run = UNDECIDED;
    for (; index[axis] < survey->bricks.hi[axis]; index[axis]++) {
        struct brick brick = {.grid = survey->grid,
                              .box = brick_box(survey, index),
                              .number = brick_number(survey, index),
                              .shape.dim = dim};
        for (int a = 0; a < 3; a++)
            brick.shape.length[a] = (int)box_length(brick.box, a);
        enum verdict verdict = judge_by_ranges(pass, index, brick.box);
        if (verdict == UNDECIDED)
            verdict = look_closer(pass, brick, survey->scratch + thread * scratch_size(dim));
        if (verdict == INSIDE && pass->sweep->pass_inside)
            pass->sweep->pass_inside(&brick, pass->sweep->context);
        if (verdict != of_run) {
            fill_run(pass, run, of_run);
            run = brick.box;
            of_run = verdict;
        }
        run.hi[axis] = brick.box.hi[axis];
    }
    fill_run(pass, run, of_run);
    return SDPLS_OK;
}

void sdpls_sweep(const struct survey *survey, const struct sweep *sweep)
{
    const struct survey_plan *plan = &survey->plan;
    const struct patch *streamed = plan->outputs > 0 ? &plan->out[0]->values : &survey->view.own;
    struct pass pass = {survey, sweep, sdpls_fastest_axis(survey->grid, streamed)};
    (void)sdpls_parallel_for(survey->threads, brick_rows(survey, pass.axis), sweep_row, &pass);
    for (int i = 0; i < plan->outputs; i++)
        plan->out[i]->revision++;
}

sdpls_status sdpls_sweep_field(const sdpls_field *phi, struct survey_plan plan,
                               sdpls_status checked, const struct sweep *sweep)
{
    struct survey survey;
    sdpls_status status = sdpls_survey_open(&survey, phi, plan, checked);
    if (status == SDPLS_OK)
        sdpls_sweep(&survey, sweep);
    sdpls_survey_close(&survey);
    return status;
}
