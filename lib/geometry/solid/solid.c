/* The setters, and the snapshot that follows the host's solid. */
#include "geometry/solid/solid.h"

#include "comm/ranks.h"
#include "geometry/gather.h"
#include "geometry/solid/fluid_cut.h"

#include <sdpls/solid.h>

void sdpls_solid_release(struct solid *solid)
{
    if (!solid || !count_release(&solid->references))
        return;
    for (int i = 0; i < 4; i++)
        sdpls_continuation_clear(&solid->continuations[i]);
    free(solid->distance.first);
    for (int64_t i = 0; solid->fractions && i < lattice_count(&solid->blocks); i++)
        free(solid->fractions[i]);
    free(solid->fractions);
    free(solid->kinds);
    free(solid);
}

static enum block_kind classify(const struct solid *solid, struct box cells)
{
    const struct box around = box_grow(cells, solid->grid->dim, 2);
    const struct box starts = box_slice(around, 0, around.lo[0], around.lo[0] + 1);
    const int64_t length = box_length(around, 0);
    int64_t buried = 0;
    FOR_EACH_CELL (start, starts) {
        const double *row = patch_at(&solid->distance, start);
        for (int64_t i = 0; i < length; i++)
            buried += row[i] < 0;
    }
    return buried == 0 ? ALL_FLUID : buried == box_cells(around) ? ALL_BURIED : AT_WALL;
}

enum block_kind sdpls_solid_kind(const struct solid *solid, struct box cells)
{
    if (!solid)
        return ALL_FLUID;
    const struct box indices = lattice_covering(&solid->blocks, cells);
    const enum block_kind first = solid->kinds[lattice_number(&solid->blocks, indices.lo)];
    FOR_EACH_CELL (index, indices)
        if (solid->kinds[lattice_number(&solid->blocks, index)] != first)
            return AT_WALL;
    return first;
}

static sdpls_status take_snapshot(const struct view *view, struct solid **out)
{
    const sdpls_grid *grid = view->grid;
    const struct ghost_degrees rule = ghosts_of_degree(DEGREE_LIMITED);
    ALLOCATE(*out, 1, "a solid");
    struct solid *solid = *out;
    count_retain(&solid->references);
    solid->grid = grid;
    solid->grid_revision = grid->revision;
    solid->blocks = lattice_of(grid, BLOCK, BLOCK, BLOCK);
    if (box_is_empty(view->own.box))
        return SDPLS_OK;
    struct box box = box_grow(view->own.box, grid->dim, SOLID_HALO + 1);
    box = box_intersect(box, box_grow(grid_clip(grid, box), grid->dim, 3));
    box = sdpls_gather_box(grid, box, &rule);
    double *values;
    ALLOCATE(values, box_cells(box), "a copy of the solid");
    solid->distance = patch_packed(values, box);
    sdpls_gather(view, &solid->distance, &rule, 0);
    ALLOCATE(solid->kinds, lattice_count(&solid->blocks), "a solid");
    FOR_EACH_CELL (index, solid->blocks.pieces)
        solid->kinds[lattice_number(&solid->blocks, index)] =
            (uint8_t)classify(solid, lattice_cells(&solid->blocks, index));
    return sdpls_solid_cut_walls(solid);
}

static sdpls_status check_values(const sdpls_field *solid)
{
    const sdpls_grid *grid = solid->grid;
    return sdpls_patch_check(grid->isa, grid->dim, &solid->values, LARGEST_VALUE, "the solid");
}

static sdpls_status renew(const sdpls_field *phi)
{
    struct immersion *immersion = phi->immersion;
    const sdpls_grid *grid = phi->grid;
    sdpls_solid_release(immersion->snapshot);
    immersion->snapshot = NULL;
    TRY(sdpls_ranks_agree(grid, check_values(immersion->field)));
    struct view view;
    struct solid *solid = NULL;
    sdpls_status status = sdpls_view_open(&view, grid, &immersion->field->values, SOLID_HALO + 1);
    if (status == SDPLS_OK)
        status = sdpls_ranks_agree(grid, take_snapshot(&view, &solid));
    sdpls_view_close(&view);
    if (status == SDPLS_OK)
        immersion->snapshot = solid;
    else
        sdpls_solid_release(solid);
    return status;
}

/* Compares bits, since the host's values may be NaN. */
static bool is_outdated(const struct solid *solid, const struct patch *values)
{
    if (!solid || solid->grid_revision != solid->grid->revision)
        return true;
    if (box_is_empty(values->box))
        return false;
    const struct box starts = box_slice(values->box, 0, values->box.lo[0], values->box.lo[0] + 1);
    const int64_t length = box_length(values->box, 0), run = values->stride[0] == 1 ? length : 1;
    FOR_EACH_CELL (start, starts) {
        const double *now = patch_at(values, start), *then = patch_at(&solid->distance, start);
        for (int64_t i = 0; i < length; i += run)
            if (memcmp(now + i * values->stride[0], then + i, (size_t)run * sizeof *now) != 0)
                return true;
    }
    return false;
}

sdpls_status sdpls_solid_of(const sdpls_field *phi, sdpls_status checked, struct solid **solid)
{
    struct immersion *immersion = phi->immersion;
    TRY(sdpls_ranks_agree(phi->grid, checked));
    int64_t outdated = is_outdated(immersion->snapshot, &immersion->field->values);
    TRY(sdpls_ranks_reduce(phi->grid, REDUCE_MAX_INT64, &outdated, 1));
    if (outdated)
        TRY(renew(phi));
    *solid = immersion->snapshot;
    return SDPLS_OK;
}

static void destroy_immersion(struct immersion *immersion)
{
    sdpls_solid_release(immersion->snapshot);
    sdpls_field_destroy(immersion->field);
    free(immersion);
}

static sdpls_status prepare(const sdpls_field *phi, const sdpls_field *solid, double radians,
                            struct immersion **fresh)
{
    if (!solid)
        return SDPLS_OK;
    TRY(sdpls_field_check_partner(phi, solid, "solid"));
    bool overlap;
    TRY(sdpls_patches_overlap(&phi->values, &solid->values, &overlap));
    REQUIRE(solid != phi && !overlap, "solid is phi's own array; it needs another");
    REQUIRE(!solid->immersion, "solid has a solid of its own; join the two with sdpls_field_union");
    REQUIRE(is_finite(radians) && radians >= 0 && radians < PI,
            "radians = %g; a contact angle lies between 0 and pi, and is not in degrees", radians);
    TRY(check_values(solid));
    if (!phi->immersion)
        ALLOCATE(*fresh, 1, "a solid");
    return SDPLS_OK;
}

sdpls_status sdpls_field_set_solid(sdpls_field *phi, const sdpls_field *solid, double radians)
{
    REQUIRE_POINTER(phi);
    struct immersion *fresh = NULL;
    sdpls_status status = prepare(phi, solid, radians, &fresh);
    const double setting = solid && status == SDPLS_OK ? fabs(radians) : -1;
    status = sdpls_ranks_compare(phi->grid, status, &setting, sizeof setting,
                                 "the solid or its contact angle");
    if (status != SDPLS_OK) {
        free(fresh);
        return TRACE(status);
    }
    struct immersion *immersion = fresh ? fresh : phi->immersion;
    phi->immersion = solid ? immersion : NULL;
    if (immersion && solid) {
        sdpls_field *old = immersion->field;
        immersion->field = sdpls_field_retain((sdpls_field *)solid);
        immersion->angle = radians;
        immersion->destroy = destroy_immersion;
        sdpls_field_destroy(old);
    } else if (immersion) {
        destroy_immersion(immersion);
    }
    phi->revision++;
    return SDPLS_OK;
}

sdpls_status sdpls_field_set_solid_angle_function(sdpls_field *phi, sdpls_angle_fn function,
                                                  void *user)
{
    REQUIRE_POINTER(phi);
    REQUIRE(phi->immersion, "phi has no solid; call sdpls_field_set_solid first");
    const int setting = function != NULL;
    TRY(sdpls_ranks_compare(phi->grid, SDPLS_OK, &setting, sizeof setting, "the angle function"));
    phi->immersion->law = (struct angle_law){function, user};
    return SDPLS_OK;
}
