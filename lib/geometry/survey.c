#include "geometry/survey.h"

#include "base/memory.h"
#include "base/threads.h"
#include "comm/ranks.h"

#include <inttypes.h>

int sdpls_fastest_axis(const sdpls_grid *grid, const struct patch *patch)
{
    int fastest = 0;
    for (int axis = 1; axis < grid->dim; axis++)
        if (imaxabs(patch->stride[axis]) < imaxabs(patch->stride[fastest]))
            fastest = axis;
    return fastest;
}

/* The addresses of the first and the last element. */
static void span_of(const struct patch *patch, uintptr_t span[2])
{
    ptrdiff_t reach[2] = {0, 0};
    for (int axis = 0; axis < 3; axis++)
        reach[patch->stride[axis] > 0] += patch->stride[axis] * (box_length(patch->box, axis) - 1);
    span[0] = (uintptr_t)(patch->first + reach[0]);
    span[1] = (uintptr_t)(patch->first + reach[1]);
}

static bool may_overlap(const struct patch *a, const struct patch *b)
{
    uintptr_t first[2], second[2];
    span_of(a, first);
    span_of(b, second);
    return first[0] <= second[1] && second[0] <= first[1];
}

static sdpls_status check_outputs(const sdpls_field *phi, const struct survey_plan *plan)
{
    static const char *const names[] = {"out[0]", "out[1]", "out[2]"};
    REQUIRE(plan->outputs == 0 || plan->out, "out is NULL");
    for (int i = 0; i < plan->outputs && i < 3; i++) {
        TRY(sdpls_field_check_partner(phi, plan->out[i], plan->outputs > 1 ? names[i] : "out"));
        for (int j = 0; j < i && !box_is_empty(phi->grid->own); j++)
            REQUIRE(plan->out[i]->values.first != plan->out[j]->values.first,
                    "%s and %s are the same array; each axis needs its own", names[j], names[i]);
    }
    return SDPLS_OK;
}

/* Makes the survey read a copy of phi if an output might overwrite it. */
static sdpls_status protect_input(struct survey *survey)
{
    struct patch *values = &survey->view.own;
    for (int i = 0; i < survey->plan.outputs && !survey->copy; i++)
        if (may_overlap(values, &survey->plan.out[i]->values)) {
            ALLOCATE(survey->copy, box_cells(values->box), "a copy of phi");
            struct patch copy = patch_packed(survey->copy, values->box);
            sdpls_patch_copy(survey->grid->isa, values, &copy);
            *values = copy;
        }
    return SDPLS_OK;
}

static sdpls_status scan_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct survey *survey = context;
    const sdpls_grid *grid = survey->grid;
    const struct patch *values = &survey->view.own;
    const int axis = sdpls_fastest_axis(grid, values), middle = axis == 1 ? 0 : 1;
    const int order[3] = {axis, middle, 3 - axis - middle};
    int64_t index[3], next[3] = {0, 0, 0}, length[3];
    ptrdiff_t stride[3];
    brick_row_start(survey, axis, row, index);
    next[axis] = 1;
    const struct patch part = patch_part(
        values, box_slice(brick_box(survey, index), axis, grid->own.lo[axis], grid->own.hi[axis]));
    for (int a = 0; a < 3; a++) {
        length[a] = box_length(part.box, order[a]);
        stride[a] = part.stride[order[a]];
    }
    if (KERNEL(brick_ranges, grid->isa)(part.first, stride, length, survey->plan.limit,
                                        survey->ranges + brick_number(survey, index),
                                        brick_number(survey, next)))
        return SDPLS_OK;
    return sdpls_patch_check(grid->isa, grid->dim, &part, survey->plan.limit, "phi");
}

static sdpls_status scan(struct survey *survey, const sdpls_field *phi)
{
    const sdpls_grid *grid = survey->grid;
    TRY(check_outputs(phi, &survey->plan));
    if (box_is_empty(grid->own))
        return SDPLS_OK;
    TRY(protect_input(survey));
    for (int axis = 0; axis < 3; axis++)
        survey->bricks.hi[axis] = (box_length(grid->own, axis) + BRICK - 1) / BRICK;
    const int64_t rows = brick_rows(survey, sdpls_fastest_axis(grid, &survey->view.own));
    survey->threads = (int)smaller_index(sdpls_usable_threads(grid->threads), rows);
    ALLOCATE(survey->ranges, box_cells(survey->bricks), "a survey of phi");
    ALLOCATE(survey->scratch, survey->threads * scratch_size(grid->dim), "a survey of phi");
    return sdpls_parallel_for(survey->threads, rows, scan_row, survey);
}

static void add_ghosts_of_brick(const struct survey *survey, const int64_t index[3])
{
    const sdpls_grid *grid = survey->grid;
    const struct ghost_degrees rule = ghosts_of_degree(DEGREE_LIMITED);
    const struct box cells = brick_box(survey, index), around = box_grow(cells, grid->dim, 1);
    const struct box real = grid_clip(grid, around);
    struct box wanted = cells;
    for (int axis = 0; axis < grid->dim; axis++) {
        wanted.lo[axis] -= around.lo[axis] < real.lo[axis];
        wanted.hi[axis] += around.hi[axis] > real.hi[axis];
    }
    const struct box read = sdpls_gather_box(grid, wanted, &rule);
    struct range *range = &survey->ranges[brick_number(survey, index)];
    if (box_covers(cells, read) || (range->least == range->most && box_covers(wanted, read)))
        return;
    double values[(BRICK + 2) * (BRICK + 2) * (BRICK + 2)];
    const struct patch block = patch_packed(values, read);
    sdpls_gather(&survey->view, &block, &rule, 0);
    struct range wider = *range;
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        const struct box ghosts = side % 2
                                      ? box_slice(wanted, axis, cells.hi[axis], wanted.hi[axis])
                                      : box_slice(wanted, axis, wanted.lo[axis], cells.lo[axis]);
        if (!box_is_empty(ghosts))
            FOR_EACH_CELL (cell, ghosts)
                wider = range_join(
                    wider, (struct range){*patch_at(&block, cell), *patch_at(&block, cell)});
    }
    *range = wider;
}

/* A row in the middle of this rank's bricks can touch a side only at its ends. */
static sdpls_status add_ghosts_of_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct survey *survey = context;
    const int axis = sdpls_fastest_axis(survey->grid, &survey->view.own);
    const int64_t count = survey->bricks.hi[axis];
    int64_t index[3], step = larger_index(count - 1, 1);
    brick_row_start(survey, axis, row, index);
    for (int other = 0; other < survey->grid->dim; other++)
        if (other != axis && (index[other] == 0 || index[other] == survey->bricks.hi[other] - 1))
            step = 1;
    for (; index[axis] < count; index[axis] += step)
        add_ghosts_of_brick(survey, index);
    return SDPLS_OK;
}

sdpls_status sdpls_survey_open(struct survey *survey, const sdpls_field *phi,
                               struct survey_plan plan, sdpls_status checked)
{
    const sdpls_grid *grid = phi->grid;
    *survey = (struct survey){.grid = grid, .plan = plan, .view = {grid, phi->values, NULL}};
    TRY(sdpls_ranks_compare(grid, checked != SDPLS_OK ? checked : scan(survey, phi), &plan.setting,
                            sizeof plan.setting, "width or axis"));
    const struct patch values = survey->view.own;
    if (plan.width > 0)
        TRY(sdpls_view_open(&survey->view, grid, &values, plan.width));
    const int64_t rows = brick_rows(survey, sdpls_fastest_axis(grid, &values));
    return sdpls_parallel_for(survey->threads, plan.ghosts_count ? rows : 0, add_ghosts_of_row,
                              survey);
}

void sdpls_survey_close(struct survey *survey)
{
    sdpls_view_close(&survey->view);
    free(survey->ranges);
    free(survey->copy);
    free(survey->scratch);
    *survey = (struct survey){0};
}
