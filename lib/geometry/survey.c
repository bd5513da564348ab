#include "geometry/survey.h"

#include "base/memory.h"
#include "base/threads.h"
#include "grid/ranks.h"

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

sdpls_status sdpls_survey_open(struct survey *survey, const sdpls_field *phi,
                               struct survey_plan plan, sdpls_status checked)
{
    const sdpls_grid *grid = phi->grid;
    *survey = (struct survey){.grid = grid, .plan = plan, .view = {grid, phi->values, NULL}};
    TRY(sdpls_ranks_compare(grid, checked != SDPLS_OK ? checked : scan(survey, phi), &plan.setting,
                            sizeof plan.setting, "width or axis"));
    const struct patch values = survey->view.own;
    return plan.width > 0 ? sdpls_view_open(&survey->view, grid, &values, plan.width) : SDPLS_OK;
}

void sdpls_survey_close(struct survey *survey)
{
    sdpls_view_close(&survey->view);
    free(survey->ranges);
    free(survey->copy);
    free(survey->scratch);
    *survey = (struct survey){0};
}
