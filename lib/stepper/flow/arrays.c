/* Samples a velocity that is given by the host's arrays, one component of one brick at a time. */
#include "stepper/flow/sample.h"

#include "grid/sides.h"
#include "simd/copy.h"
#include "stepper/kernels/filter.h"

#include <stdio.h>

struct brick {
    const struct sampler *sampler;
    const struct sample *samples;
    int count;
    struct box cells; /* bounds the samples */
    struct box whole; /* the same, rounded up to whole tiles */
    int rim;          /* layers of cells that are needed around them */
    int component;
    /* Filters run over it from end to end, so the gaps between its rows hold finite values too. */
    struct patch values;
};

static void bound_samples(struct brick *brick)
{
    const int dim = brick->sampler->layout.dim;
    brick->cells = brick->whole = brick->samples[0].cells;
    for (int i = 0; i < brick->count; i++)
        for (int axis = 0; axis < dim; axis++) {
            const struct box *cells = &brick->samples[i].cells;
            brick->cells.lo[axis] = smaller_index(brick->cells.lo[axis], cells->lo[axis]);
            brick->cells.hi[axis] = larger_index(brick->cells.hi[axis], cells->hi[axis]);
            brick->whole.lo[axis] = brick->cells.lo[axis];
            brick->whole.hi[axis] =
                larger_index(brick->whole.hi[axis], cells->lo[axis] + tile_edge(dim, axis));
        }
}

static bool is_on_faces(const struct brick *brick)
{
    return brick->sampler->velocity->placement == SDPLS_AT_FACES;
}

/* The host's values that the centres in and around a box depend on. */
static struct box inputs_of(const struct brick *brick, struct box box)
{
    box = box_grow(box, brick->sampler->layout.dim, brick->rim);
    if (is_on_faces(brick)) {
        box.lo[brick->component] -= 1;
        box.hi[brick->component] += 2;
    }
    return box;
}

static sdpls_status report_bad_value(const struct brick *brick, int set, const struct patch *own,
                                     const struct patch *read)
{
    const sdpls_grid *grid = brick->sampler->grid;
    char name[64];
    (void)snprintf(name, sizeof name, "%svelocity component %d (%c)", set ? "end " : "",
                   brick->component, "xyz"[brick->component]);
    /* The search of the host's array names the cell itself, not a periodic image. */
    TRY(sdpls_patch_check(grid->isa, grid->dim, own, LARGEST_VALUE, name));
    return sdpls_patch_check(grid->isa, grid->dim, read, LARGEST_VALUE, name);
}

static sdpls_status read_component(struct brick *brick, int set, const struct halo *halo,
                                   double *scratch)
{
    const sdpls_grid *grid = brick->sampler->grid;
    const struct box box = inputs_of(brick, brick->whole);
    const int face_axis = is_on_faces(brick) ? brick->component : AT_CENTRES;
    const struct patch own =
        patch_part(&brick->sampler->velocity->arrays[set].component[brick->component],
                   sdpls_owned_values(grid, grid->own, face_axis));
    const int64_t row = (box_length(box, 0) + 3) / 4 * 4;
    const struct patch padded =
        patch_packed(scratch, box_slice(box, 0, box.lo[0], box.lo[0] + row));
    const int64_t count = box_cells(padded.box);
    brick->values = patch_part(&padded, box);
    if (!box_covers(own.box, padded.box)) {
        memset(scratch, 0, (size_t)count * sizeof *scratch);
        sdpls_halo_read(halo, &brick->values);
    }
    memset(scratch + count, 0, FILTER_EXCESS * sizeof *scratch);
    sdpls_patch_copy(grid->isa, &own, &padded);
    if (!KERNEL(all_within, grid->isa)(scratch, (ptrdiff_t[]){1, 0, 0}, (int64_t[]){count, 1, 1},
                                       LARGEST_VALUE))
        return report_bad_value(brick, set, &own, &padded);
    return SDPLS_OK;
}

static void continue_layer(const struct brick *brick, const double weight[], struct box edge,
                           ptrdiff_t inward, int ghost)
{
    const int64_t length[3] = {box_length(edge, 0), box_length(edge, 1), box_length(edge, 2)};
    KERNEL(continue_layer, brick->sampler->grid->isa)
    (weight, patch_at(&brick->values, edge.lo), inward, -ghost * inward, brick->values.stride,
     length);
}

/* Adds the one face beyond each side that the boundary cells' interpolation reads. */
static void extend_faces(const struct brick *brick)
{
    static const double odd[CONTINUATION_TERMS] = {1, -1}, cubic[] = {1, -6, 4, -1};
    const sdpls_grid *grid = brick->sampler->grid;
    const int axis = brick->component;
    const struct box inputs = inputs_of(brick, brick->cells);
    for (int upper = 0; upper < 2 && !grid_is_periodic(grid, axis); upper++) {
        const int64_t face = upper ? grid->domain.hi[axis] : 0;
        const bool mirrored = grid->sides[2 * axis + upper].kind == SDPLS_BOUNDARY_SYMMETRY;
        if (face > inputs.lo[axis] && face < inputs.hi[axis] - 1)
            continue_layer(brick, mirrored ? odd : cubic, box_slice(inputs, axis, face, face + 1),
                           upper ? -brick->values.stride[axis] : brick->values.stride[axis], 1);
    }
}

/* Other than at a mirror, a line is turned about its last value and bent to a parabola, for a
 * strain of second order. The bend is a mean of two second differences, in which a sawtooth
 * cancels. */
static void extend_centres(const struct brick *brick)
{
    const sdpls_grid *grid = brick->sampler->grid;
    const struct patch centres =
        patch_part(&brick->values, box_grow(brick->cells, grid->dim, brick->rim));
    for (int side = 0; side < 2 * grid->dim; side++) {
        struct side_lines lines;
        if (!sdpls_side_lines(grid, &centres, side, &lines))
            continue;
        for (int ghost = 1; ghost <= lines.depth; ghost++) {
            const double bend = 0.5 * ghost * ghost, sign = side / 2 == brick->component ? -1 : 1;
            double parabola[] = {1, -bend, -bend, bend}, mirror[CONTINUATION_TERMS] = {sign};
            parabola[ghost] -= 1;
            mirror[ghost - 1] = sign;
            continue_layer(brick,
                           grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY ? mirror : parabola,
                           lines.edge.box, lines.inward, ghost);
        }
    }
}

/* The result starts at `to`, which may be where the values do, and has fewer layers. */
static struct patch filtered(const struct brick *brick, enum filter filter, int axis, double *to)
{
    struct patch result = brick->values;
    result.first = to;
    result.box.lo[axis] += filter == SMOOTH ? 2 : 1;
    result.box.hi[axis] -= filter == CENTRES_TO_FACES ? 0 : 2;
    const int64_t last[3] = {result.box.hi[0] - 1, result.box.hi[1] - 1, result.box.hi[2] - 1};
    KERNEL(filter, brick->sampler->grid->isa)
    (filter, brick->values.first, result.stride[axis], to, patch_at(&result, last) + 1 - to);
    return result;
}

static void filter_values(struct brick *brick, enum filter filter, int axis)
{
    brick->values = filtered(brick, filter, axis, brick->values.first);
}

static void deliver_velocity(const struct brick *brick, const struct patch *from)
{
    for (int i = 0; i < brick->count; i++) {
        struct patch to =
            velocity_patch(brick->sampler->layout, brick->samples[i], brick->component);
        sdpls_patch_copy(brick->sampler->grid->isa, from, &to);
    }
}

/* The side may lie just beyond the brick. */
static void deliver_sides(const struct brick *brick)
{
    const ptrdiff_t below = brick->values.stride[brick->component];
    for (int i = 0; i < 2 * brick->count; i++) {
        struct patch to =
            side_patch(brick->sampler, brick->samples[i / 2], 2 * brick->component + i % 2);
        FOR_EACH_CELL (face, to.box) {
            const double *at = patch_at(&brick->values, face);
            *patch_at(&to, face) = is_on_faces(brick) ? at[0] : 0.5 * (at[0] + at[-below]);
        }
    }
}

/* A compact strain would feed grid-scale velocity into phi, and surface tension would feed it back.
 * Smoothing the velocity before the differences is the same as smoothing them, with less work. */
static void deliver_strain(struct brick *brick)
{
    const sdpls_grid *grid = brick->sampler->grid;
    double gain = 2, scale[3] = {0};
    for (int axis = grid->dim - 1; axis >= 0; axis--) {
        filter_values(brick, SMOOTH, axis);
        gain *= 16;
    }
    for (int axis = 0; axis < grid->dim; axis++)
        scale[axis] = 1 / (gain * grid->spacing[axis]);
    for (int i = 0; i < brick->count; i++) {
        const double *velocity = patch_at(&brick->values, brick->samples[i].cells.lo);
        KERNEL(add_to_strain, grid->isa)
        (brick->sampler->layout, brick->component, velocity, brick->values.stride, scale,
         brick->samples[i].flow);
    }
}

static void deliver_component(struct brick *brick)
{
    const struct flow_layout layout = brick->sampler->layout;
    const int axis = brick->component;
    if (is_on_faces(brick)) {
        deliver_sides(brick);
        if (layout.on_faces)
            deliver_velocity(brick, &brick->values);
        extend_faces(brick);
        filter_values(brick, FACES_TO_CENTRES, axis);
    }
    extend_centres(brick);
    if (!is_on_faces(brick))
        deliver_sides(brick);
    if (!layout.on_faces) {
        deliver_velocity(brick, &brick->values);
    } else if (!is_on_faces(brick)) {
        const struct patch faces =
            filtered(brick, CENTRES_TO_FACES, axis, brick->values.first + SAMPLE_SCRATCH / 2);
        deliver_velocity(brick, &faces);
    }
    if (layout.with_strain && !brick->sampler->skip_strain)
        deliver_strain(brick);
}

sdpls_status sdpls_sample_arrays(const struct sampler *sampler, int set, struct halo *const halos[],
                                 const struct sample samples[], int count, double *scratch)
{
    /* Smoothing and differences reach three cells, and so do the sides that a tile needs. */
    struct brick brick = {.sampler = sampler, .samples = samples, .count = count, .rim = 3};
    bound_samples(&brick);
    for (; brick.component < sampler->layout.dim; brick.component++) {
        TRY(read_component(&brick, set, halos[brick.component], scratch));
        deliver_component(&brick);
    }
    return SDPLS_OK;
}
