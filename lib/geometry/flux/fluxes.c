/* The public calls: their arguments, and the writing of the caller's arrays. */
#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/flux/courant.h"
#include "geometry/flux/limiter.h"
#include "geometry/kernels/signs.h"

#include <sdpls/flux.h>

struct flux_call {
    struct range_scan scan;
    struct face_velocity velocity; /* its grid is NULL if only the shares are wanted */
    struct apertures apertures;
    struct limiter limiter;
    struct patch out[3];
    bool has_shares;
    int row_axis;
};

/* Sums of such times stay finite. */
static const double latest_time = 1e300;

/* Whether a step along one axis lands in a row along another, as with the strides of the cells. */
static bool rows_collide(const struct patch *patch, int dim)
{
    for (int axis = 0; axis < dim; axis++) {
        const ptrdiff_t step = labs(patch->stride[axis]);
        const int64_t length = box_length(patch->box, axis);
        for (int other = 0; other < dim && length > 1; other++) {
            const ptrdiff_t leap = labs(patch->stride[other]);
            if (step == 0 || (other != axis && box_length(patch->box, other) > 1 &&
                              leap % step == 0 && leap / step < length))
                return true;
        }
    }
    return false;
}

static sdpls_status borrow_outputs(struct flux_call *call, const sdpls_field *phi,
                                   double *const first[], const ptrdiff_t strides[])
{
    const int dim = phi->grid->dim;
    if (box_is_empty(phi->values.box))
        return SDPLS_OK;
    REQUIRE_POINTER(first);
    for (int axis = 0; axis < dim; axis++) {
        REQUIRE(first[axis], "first[%d] is NULL; each of the %d axes needs an array", axis, dim);
        REQUIRE(first[axis] != phi->values.first, "first[%d] is phi's array; it needs its own",
                axis);
        for (int other = 0; other < axis; other++)
            REQUIRE(first[other] != first[axis],
                    "first[%d] and first[%d] are the same array; each axis needs its own", other,
                    axis);
        TRY(sdpls_patch_borrow(dim, faces_of(phi->values.box, axis), first[axis],
                               strides ? strides + axis * dim : NULL, &call->out[axis]));
        REQUIRE(!rows_collide(&call->out[axis], dim),
                "the strides of first[%d] make faces overlap in memory; it has one more value than "
                "cells along axis %d",
                axis, axis);
    }
    return SDPLS_OK;
}

static sdpls_status check_step(const struct flux_call *call, const sdpls_grid *grid,
                               const sdpls_velocity *velocity, double t, double dt)
{
    REQUIRE_POINTER(velocity);
    TRY(sdpls_velocity_check_grid(velocity, grid));
    TRY(sdpls_velocity_check_complete(velocity));
    REQUIRE(is_within(t, latest_time), "t is %s; it must be finite", describe_bad_value(t));
    REQUIRE(is_within(dt, latest_time), "dt is %s; it must be finite", describe_bad_value(dt));
    REQUIRE(dt >= 0, "dt = %g; it must not be negative", dt);
    for (int axis = 0; axis < grid->dim && call->out[axis].first; axis++)
        for (int read = 0; read < 2 * grid->dim; read++)
            REQUIRE(call->out[axis].first != velocity->arrays[read % 2].component[read / 2].first,
                    "first[%d] is an array of the velocity; it needs its own", axis);
    return SDPLS_OK;
}

/* The faces that these cells write: their lower ones, and the last of this rank. */
static struct patch output_of(const struct flux_call *call, struct box cells, int axis)
{
    const bool is_last = cells.hi[axis] == call->scan.blocks.cells.hi[axis];
    return patch_part(&call->out[axis], is_last ? faces_of(cells, axis) : cells);
}

static void write_near(const struct flux_call *call, const struct block_shares *block,
                       struct box cells)
{
    const sdpls_grid *grid = call->scan.grid;
    double cut_values[SURROUNDED_CELLS], values[SURROUNDED_CELLS];
    const struct patch cuts = patch_packed(cut_values, box_grow(cells, grid->dim, 1));
    if (call->velocity.grid)
        sdpls_limiter_read(&call->limiter, &cuts);
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct patch out = output_of(call, cells, axis);
        struct patch result = shares_patch(block, grid->dim, cells, axis);
        if (call->velocity.grid) {
            const double *share = result.first;
            double *v = result.first = values;
            sdpls_face_velocity_read(&call->velocity, axis, &result);
            FOR_EACH_CELL (face, result.box) {
                const double cut = patch_at(&cuts, face)[*v > 0 ? -cuts.stride[axis] : 0];
                const double limited = limited_share(*share++, cut);
                *v = limited > 0 ? *v * limited : 0; /* never -0, as in blocks outside */
                v++;
            }
        }
        sdpls_patch_copy(grid->isa, &result, &out);
    }
}

static void fill(enum isa isa, const struct patch *out, int axis, double value)
{
    const struct box starts = box_slice(out->box, axis, out->box.lo[axis], out->box.lo[axis] + 1);
    FOR_EACH_CELL (start, starts)
        KERNEL(fill_row, isa)
    (patch_at(out, start), out->stride[axis], box_length(out->box, axis), value);
}

static void write_uniform(const struct flux_call *call, bool is_inside, struct box cells)
{
    const sdpls_grid *grid = call->scan.grid;
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct patch out = output_of(call, cells, axis);
        if (is_inside && call->velocity.grid)
            sdpls_face_velocity_read(&call->velocity, axis, &out);
        else
            fill(grid->isa, &out, call->row_axis, is_inside);
    }
}

/* Blocks of one phase are written together, in long runs through memory. */
static sdpls_status write_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct flux_call *call = context;
    const struct lattice *blocks = &call->scan.blocks;
    const int axis = call->row_axis;
    int64_t index[3];
    lattice_row_start(blocks, axis, row, index);
    while (index[axis] < blocks->pieces.hi[axis]) {
        const struct block_shares *first = shares_of(&call->scan, lattice_number(blocks, index));
        struct box run = lattice_cells(blocks, index);
        while (++index[axis] < blocks->pieces.hi[axis] && !first->is_near) {
            const struct block_shares *next = shares_of(&call->scan, lattice_number(blocks, index));
            if (next->is_near || next->is_inside != first->is_inside)
                break;
            run.hi[axis] = lattice_cells(blocks, index).hi[axis];
        }
        if (first->is_near)
            write_near(call, first, run);
        else
            write_uniform(call, first->is_inside, run);
    }
    return SDPLS_OK;
}

static sdpls_status write_outputs(struct flux_call *call)
{
    call->row_axis = patch_fastest_axis(&call->out[0], call->scan.grid->dim);
    return sdpls_parallel_for(call->scan.threads, lattice_rows(&call->scan.blocks, call->row_axis),
                              write_row, call);
}

static sdpls_status finish(struct flux_call *call, sdpls_status status)
{
    if (status == SDPLS_OK)
        status = write_outputs(call);
    sdpls_halo_destroy(call->limiter.halo);
    sdpls_face_velocity_close(&call->velocity);
    sdpls_apertures_free(&call->apertures);
    if (call->has_shares)
        sdpls_shares_clear(&call->scan);
    sdpls_scan_close(&call->scan);
    return status;
}

static sdpls_status find_shares(struct flux_call *call, const struct face_velocity *velocity,
                                double dt)
{
    call->has_shares = true;
    return sdpls_ranks_agree(call->scan.grid,
                             sdpls_shares_find(&call->scan, &call->apertures, velocity, dt));
}

static sdpls_status find_fluxes(struct flux_call *call, const sdpls_field *phi,
                                const sdpls_velocity *velocity, double t, double dt,
                                sdpls_status checked)
{
    const sdpls_grid *grid = phi->grid;
    if (checked == SDPLS_OK)
        checked = check_step(call, grid, velocity, t, dt);
    const double settings[] = {t, dt, velocity && velocity->placement == SDPLS_AT_CELLS};
    const sdpls_status agreed = sdpls_ranks_compare(grid, checked, settings, sizeof settings,
                                                    "t, dt or placement of the velocity");
    if (agreed != SDPLS_OK || checked != SDPLS_OK)
        return agreed;
    TRY(sdpls_scan_open(&call->scan, phi, sdpls_shares_plan(), SDPLS_OK));
    if (phi->immersion) {
        TRY(sdpls_apertures_find(&call->apertures, phi));
        TRY(sdpls_apertures_throttle(&call->apertures, call->scan.phi.solid, velocity, t + dt / 2));
        velocity = &call->apertures.velocity;
    }
    TRY(sdpls_face_velocity_open(&call->velocity, grid, velocity, t + dt / 2));
    TRY(sdpls_check_courant(&call->velocity, dt));
    TRY(find_shares(call, &call->velocity, dt));
    call->limiter.scan = &call->scan;
    return sdpls_limiter_run(&call->limiter);
}

sdpls_status sdpls_field_fluxes_at(const sdpls_field *phi, const sdpls_velocity *velocity, double t,
                                   double dt, double *const first[], const ptrdiff_t strides[])
{
    REQUIRE_POINTER(phi);
    struct flux_call call = {0};
    const sdpls_status checked = borrow_outputs(&call, phi, first, strides);
    return TRACE(finish(&call, find_fluxes(&call, phi, velocity, t, dt, checked)));
}

sdpls_status sdpls_field_fluxes(const sdpls_field *phi, const sdpls_velocity *velocity, double dt,
                                double *const first[], const ptrdiff_t strides[])
{
    return TRACE(sdpls_field_fluxes_at(phi, velocity, 0, dt, first, strides));
}

sdpls_status sdpls_field_face_fractions(const sdpls_field *phi, double *const first[],
                                        const ptrdiff_t strides[])
{
    REQUIRE_POINTER(phi);
    struct flux_call call = {0};
    sdpls_status status = borrow_outputs(&call, phi, first, strides);
    status = sdpls_scan_open(&call.scan, phi, sdpls_shares_plan(), status);
    if (status == SDPLS_OK)
        status = sdpls_apertures_find(&call.apertures, phi);
    if (status == SDPLS_OK)
        status = find_shares(&call, NULL, 0);
    return TRACE(finish(&call, status));
}
