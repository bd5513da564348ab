/* Copies of the host's arrays that go on into the solid, so that the arrays themselves may hold
 * anything there. */
#include "geometry/solid/solid.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "comm/view.h"
#include "geometry/constants.h"

#include <stdio.h>

sdpls_status sdpls_solid_copy_fluid(const struct solid *solid, int face_axis,
                                    const struct patch *values, double deep, double limit,
                                    const char *what, struct patch *copy)
{
    const sdpls_grid *grid = solid->grid;
    const struct box own = sdpls_owned_values(grid, solid->blocks.cells, face_axis);
    *copy = patch_packed(sdpls_allocate(box_cells(own) + 1, sizeof(double), what), own);
    if (!copy->first)
        return TRACE(SDPLS_ERROR_MEMORY);
    sdpls_patch_copy(grid->isa, values, copy);
    FOR_EACH_CELL (index, solid->blocks.pieces) {
        const enum block_kind kind = solid->kinds[lattice_number(&solid->blocks, index)];
        if (kind == ALL_FLUID)
            continue;
        const struct box block =
            sdpls_owned_values(grid, lattice_cells(&solid->blocks, index), face_axis);
        FOR_EACH_CELL (cell, block)
            if (kind == ALL_BURIED || solid_distance_at(solid, face_axis, cell) < 0)
                *patch_at(copy, cell) = deep;
    }
    return sdpls_patch_check(grid->isa, grid->dim, copy, limit, what);
}

void sdpls_read_view(const void *view, const struct patch *to)
{
    const struct view *from = view;
    sdpls_patch_copy(from->grid->isa, &from->own, to);
}

sdpls_status sdpls_solid_continue_copy(struct solid *solid, int face_axis,
                                       const struct continuation_rule *rule,
                                       const struct patch *copy)
{
    const sdpls_grid *grid = solid->grid;
    const int threads = sdpls_usable_threads(grid->threads);
    struct continuation *continuation;
    TRY(sdpls_ranks_agree(grid, sdpls_continuation_plan(solid, face_axis, threads, &continuation)));
    const struct view view = {grid, *copy, NULL};
    TRY(sdpls_continuation_run(continuation, (struct own_values){sdpls_read_view, &view}, rule,
                               threads));
    for (int64_t i = 0; i < continuation->ghosts.count; i++)
        *patch_at(copy, continuation->ghosts.items[i].cell) = continuation->values[i];
    return SDPLS_OK;
}

sdpls_status sdpls_fluid_open(struct continued_field *continued, const sdpls_field *phi,
                              double buried, double limit, sdpls_status checked)
{
    *continued = (struct continued_field){.field = {.grid = phi->grid, .values = phi->values}};
    if (!phi->immersion)
        return checked;
    TRY(sdpls_solid_of(phi, checked, &continued->solid));
    count_retain(&continued->solid->references);
    const sdpls_status status = sdpls_solid_copy_fluid(
        continued->solid, AT_CENTRES, &phi->values, buried, limit, "phi", &continued->field.values);
    continued->field.storage = continued->field.values.first;
    return sdpls_ranks_agree(phi->grid, status);
}

sdpls_status sdpls_continued_open(struct continued_field *continued, const sdpls_field *phi,
                                  double limit, sdpls_status checked)
{
    const struct continuation_rule rule = {.degree = PHI_DEGREE,
                                           .limit = smaller(limit, LARGEST_MEASURED)};
    const sdpls_status status =
        sdpls_fluid_open(continued, phi, deep_phi(phi->grid), rule.limit, checked);
    if (status != SDPLS_OK || !continued->solid)
        return status;
    return sdpls_solid_continue_copy(continued->solid, AT_CENTRES, &rule, &continued->field.values);
}

void sdpls_continued_close(struct continued_field *continued)
{
    free(continued->field.storage);
    sdpls_solid_release(continued->solid);
    *continued = (struct continued_field){0};
}

sdpls_status sdpls_solid_continue_velocity(struct solid *solid, const sdpls_velocity *host,
                                           sdpls_velocity *copy)
{
    const struct continuation_rule rule = {.degree = VELOCITY_DEGREE, .limit = LARGEST_VALUE};
    *copy = (sdpls_velocity){.dim = host->dim,
                             .revision = host->revision,
                             .grid = host->grid,
                             .placement = host->placement};
    /* A rank without cells need not set any component. */
    int64_t sets = 1 + velocity_has_end(host);
    TRY(sdpls_ranks_reduce(solid->grid, REDUCE_MAX_INT64, &sets, 1));
    for (int set = 0; set < sets; set++)
        for (int axis = 0; axis < host->dim; axis++) {
            const int face_axis = host->placement == SDPLS_AT_FACES ? axis : AT_CENTRES;
            struct patch *component = &copy->arrays[set].component[axis];
            char name[64];
            (void)snprintf(name, sizeof name, "%svelocity component %d (%c)", set ? "end " : "",
                           axis, "xyz"[axis]);
            copy->arrays[set].is_set[axis] = host->arrays[set].is_set[axis];
            TRY(sdpls_ranks_agree(solid->grid,
                                  sdpls_solid_copy_fluid(solid, face_axis,
                                                         &host->arrays[set].component[axis], 0,
                                                         LARGEST_VALUE, name, component)));
            TRY(sdpls_solid_continue_copy(solid, face_axis, &rule, component));
        }
    return SDPLS_OK;
}

void sdpls_solid_free_velocity(sdpls_velocity *copy)
{
    for (int set = 0; set < 2; set++)
        for (int axis = 0; axis < 3; axis++)
            free(copy->arrays[set].component[axis].first);
}
