#include "geometry/sweep.h"

#include "base/threads.h"

/* No stencil reaches further beyond a side. */
enum { GHOST_DEPTH = 2 };

enum verdict { INSIDE, OUTSIDE, UNDECIDED };

struct pass {
    const struct survey *survey;
    const struct sweep *sweep;
    int axis;         /* of the rows */
    int neighbours;   /* 1 if a brick's neighbours can reach it, else 0 */
    struct box local; /* the bricks that feel no other rank and no periodic image */
};

static struct box grow_by(struct box box, int dim, const int reach[3], int more)
{
    for (int axis = 0; axis < dim; axis++)
        box = box_slice(box, axis, box.lo[axis] - reach[axis] - more,
                        box.hi[axis] + reach[axis] + more);
    return box;
}

static struct box local_bricks(const struct survey *survey, const struct sweep *sweep)
{
    const sdpls_grid *grid = survey->grid;
    struct box local = survey->bricks;
    for (int axis = 0; axis < grid->dim && sweep->reach[axis] > 0; axis++) {
        const int64_t felt = sweep->reach[axis] + sweep->rim;
        if (grid_is_periodic(grid, axis) || grid->own.lo[axis] > 0)
            local.lo[axis] = 1;
        if (grid_is_periodic(grid, axis) || grid->own.hi[axis] < grid->domain.hi[axis])
            local.hi[axis] = larger_index(box_length(grid->own, axis) - felt, 0) / BRICK;
    }
    return local;
}

static inline bool holds(const struct box *box, int axis, const int64_t index[3])
{
    return index[axis] >= box->lo[axis] && index[axis] < box->hi[axis];
}

static const struct range no_values = {DBL_MAX, -DBL_MAX};

/* Bounds on the bricks of a cross-section through some rows, at one place along them. */
static struct range bounds_across(const struct pass *pass, const struct box *rows, int64_t place)
{
    const int axis = pass->axis, middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    struct range range = no_values;
    if (place >= pass->survey->bricks.hi[axis])
        return range;
    int64_t index[3];
    index[axis] = place;
    for (index[outer] = rows->lo[outer]; index[outer] < rows->hi[outer]; index[outer]++)
        for (index[middle] = rows->lo[middle]; index[middle] < rows->hi[middle]; index[middle]++)
            range = range_join(range, pass->survey->ranges[brick_number(pass->survey, index)]);
    return range;
}

static enum verdict judge(const struct pass *pass, const int64_t index[3], struct range bounds)
{
    const struct sweep *sweep = pass->sweep;
    if (!holds(&pass->local, 0, index) || !holds(&pass->local, 1, index) ||
        !holds(&pass->local, 2, index))
        return UNDECIDED;
    if (bounds.most + sweep->shift < -sweep->margin)
        return INSIDE;
    return bounds.least + sweep->shift >= sweep->margin ? OUTSIDE : UNDECIDED;
}

static struct brick brick_at(const struct survey *survey, const int64_t index[3])
{
    struct brick brick = {.grid = survey->grid,
                          .box = brick_box(survey, index),
                          .number = brick_number(survey, index),
                          .shape.dim = survey->grid->dim};
    for (int axis = 0; axis < 3; axis++)
        brick.shape.length[axis] = (int)box_length(brick.box, axis);
    return brick;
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
    /* Only limited ghosts may decide on a sign change; higher degrees overshoot at cliffs. */
    const bool two_rules = survey->plan.ghosts_count && sweep->ghosts.degree[0] != DEGREE_LIMITED;
    const struct ghost_degrees first_rule =
        two_rules ? ghosts_of_degree(DEGREE_LIMITED) : sweep->ghosts;
    const struct patch block = block_patch(
        &brick, phi,
        sdpls_gather_box(grid, sdpls_gather_box(grid, read, &first_rule), &sweep->ghosts));
    sdpls_gather(&survey->view, &block, &first_rule, sweep->shift);

    const struct box felt = grow_by(brick.box, dim, sweep->reach, sweep->rim);
    const struct box marked = grid_clip(grid, box_grow(brick.box, dim, sweep->rim));
    const struct cell_span signs = span_in_brick(
        &brick,
        box_intersect(felt, box_grow(grid_clip(grid, felt), dim, survey->plan.ghosts_count)));
    const struct cell_span wanted = span_in_brick(&brick, marked);
    cell_marks near[MARK_ROWS];
    if (pass->neighbours && !KERNEL(mark_near, grid->isa)(phi, &signs, sweep->reach, &wanted, near))
        return phi[0] < 0 ? INSIDE : OUTSIDE;
    if (two_rules)
        sdpls_gather_ghosts(grid, &block, &sweep->ghosts);
    brick.phi = phi;
    brick.near = near;
    sweep->visit(&brick, sweep->context);
    for (int i = 0; i < survey->plan.outputs; i++) {
        const struct patch result = result_patch(&brick, i);
        sdpls_patch_copy(grid->isa, &result, &survey->plan.out[i]->values);
    }
    return UNDECIDED;
}

/* Writes the constant of the bricks from `start` up to `end` along their row. */
static void fill_run(const struct pass *pass, const int64_t start[3], int64_t end,
                     enum verdict verdict)
{
    const struct survey *survey = pass->survey;
    const int axis = pass->axis, middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    const double value = verdict == INSIDE ? pass->sweep->inside : pass->sweep->outside;
    for (int i = 0; verdict != UNDECIDED && i < survey->plan.outputs; i++) {
        struct box run = brick_box(survey, start);
        run.hi[axis] = survey->grid->own.lo[axis] + BRICK * end;
        const struct patch out = patch_part(&survey->plan.out[i]->values, run);
        const int64_t length = box_length(out.box, axis), rows = box_length(out.box, middle);
        for (int64_t k = 0; k < box_length(out.box, outer); k++)
            for (int64_t j = 0; j < rows; j++)
                KERNEL(fill_row, survey->grid->isa)
        (out.first + k * out.stride[outer] + j * out.stride[middle], out.stride[axis], length,
         value);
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
    int64_t run[3] = {index[0], index[1], index[2]};
    enum verdict of_run = UNDECIDED;
    const struct box rows =
        box_intersect(box_grow(box_of_cell(index), dim, pass->neighbours), survey->bricks);
    struct range before = no_values, here = bounds_across(pass, &rows, 0);
    for (; index[axis] < survey->bricks.hi[axis]; index[axis]++) {
        const struct range after = bounds_across(pass, &rows, index[axis] + 1);
        enum verdict verdict = judge(
            pass, index, pass->neighbours ? range_join(range_join(before, after), here) : here);
        before = here;
        here = after;
        if (verdict == UNDECIDED)
            verdict = look_closer(pass, brick_at(survey, index),
                                  survey->scratch + thread * scratch_size(dim));
        if (verdict == INSIDE && pass->sweep->pass_inside) {
            const struct brick brick = brick_at(survey, index);
            pass->sweep->pass_inside(&brick, pass->sweep->context);
        }
        if (verdict != of_run) {
            fill_run(pass, run, index[axis], of_run);
            run[axis] = index[axis];
            of_run = verdict;
        }
    }
    fill_run(pass, run, index[axis], of_run);
    return SDPLS_OK;
}

void sdpls_sweep(const struct survey *survey, const struct sweep *sweep)
{
    const struct survey_plan *plan = &survey->plan;
    const struct patch *streamed = plan->outputs > 0 ? &plan->out[0]->values : &survey->view.own;
    struct pass pass = {survey, sweep, sdpls_fastest_axis(survey->grid, streamed),
                        sweep->reach[0] > 0, local_bricks(survey, sweep)};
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
