/* Samples a velocity that is given by the host's arrays, one component of one group at a time. */
#include "stepper/flow/sample.h"

#include "grid/sides.h"
#include "simd/copy.h"
#include "stencil/extrapolate.h"
#include "stepper/kernels/filter.h"

#include <stdio.h>

struct tile_group {
    const struct sampler *sampler;
    const struct sample *samples;
    int count;
    struct box cells; /* bounds the samples */
    struct box whole; /* the same, rounded up to whole tiles */
    int layers;       /* layers of cells that are needed around them */
    int component;
    /* Filters run over it from end to end, so the gaps between its rows hold finite values too. */
    struct patch values;
};

static void bound_samples(struct tile_group *group)
{
    const int dim = group->sampler->layout.dim;
    group->cells = group->whole = group->samples[0].cells;
    for (int i = 0; i < group->count; i++)
        for (int axis = 0; axis < dim; axis++) {
            const struct box *cells = &group->samples[i].cells;
            group->cells.lo[axis] = smaller_index(group->cells.lo[axis], cells->lo[axis]);
            group->cells.hi[axis] = larger_index(group->cells.hi[axis], cells->hi[axis]);
            group->whole.lo[axis] = group->cells.lo[axis];
            group->whole.hi[axis] =
                larger_index(group->whole.hi[axis], cells->lo[axis] + tile_edge(dim, axis));
        }
}

static bool is_on_faces(const struct tile_group *group)
{
    return group->sampler->velocity->placement == SDPLS_AT_FACES;
}

/* The host's values that the centres in and around a box depend on. */
static struct box inputs_of(const struct tile_group *group, struct box box)
{
    box = box_grow(box, group->sampler->layout.dim, group->layers);
    if (is_on_faces(group)) {
        box.lo[group->component] -= 1;
        box.hi[group->component] += 2;
    }
    return box;
}

static sdpls_status report_bad_value(const struct tile_group *group, int set,
                                     const struct patch *own, const struct patch *read)
{
    const sdpls_grid *grid = group->sampler->grid;
    char name[64];
    (void)snprintf(name, sizeof name, "%svelocity component %d (%c)", set ? "end " : "",
                   group->component, "xyz"[group->component]);
    /* The search of the host's array names the cell itself, not a periodic image. */
    TRY(sdpls_patch_check(grid->isa, grid->dim, own, LARGEST_VALUE, name));
    return sdpls_patch_check(grid->isa, grid->dim, read, LARGEST_VALUE, name);
}

static sdpls_status read_component(struct tile_group *group, int set, const struct halo *halo,
                                   double *scratch)
{
    const sdpls_grid *grid = group->sampler->grid;
    const struct box box = inputs_of(group, group->whole);
    const int face_axis = is_on_faces(group) ? group->component : AT_CENTRES;
    const struct patch own =
        patch_part(&group->sampler->velocity->arrays[set].component[group->component],
                   sdpls_owned_values(grid, lattice_local_box(grid), face_axis));
    const int64_t row = (box_length(box, 0) + 3) / 4 * 4;
    const struct patch padded =
        patch_packed(scratch, box_slice(box, 0, box.lo[0], box.lo[0] + row));
    const int64_t count = box_cells(padded.box);
    ASSERT(count + FILTER_EXCESS <= SAMPLE_SCRATCH / 2);
    group->values = patch_part(&padded, box);
    if (!box_covers(own.box, padded.box)) {
        memset(scratch, 0, (size_t)count * sizeof *scratch);
        sdpls_halo_read(halo, &group->values);
    }
    memset(scratch + count, 0, FILTER_EXCESS * sizeof *scratch);
    sdpls_patch_copy(grid->isa, &own, &padded);
    if (!KERNEL(all_within, grid->isa)(scratch, (ptrdiff_t[]){1, 0, 0}, (int64_t[]){count, 1, 1},
                                       LARGEST_VALUE))
        return report_bad_value(group, set, &own, &padded);
    return SDPLS_OK;
}

static void continue_layer(const struct tile_group *group, const double weight[], struct box edge,
                           ptrdiff_t inward, int ghost)
{
    const int64_t length[3] = {box_length(edge, 0), box_length(edge, 1), box_length(edge, 2)};
    KERNEL(continue_layer, group->sampler->grid->isa)
    (weight, patch_at(&group->values, edge.lo), inward, -ghost * inward, group->values.stride,
     length);
}

/* The polynomial through the faces next to a side, on the mirror image of the first one inside. */
static void weigh_outer_face(const sdpls_grid *grid, int side, double weight[CONTINUATION_TERMS])
{
    const int axis = side / 2;
    const int64_t cells = grid->domain.hi[axis];
    const bool mirrored = grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY;
    const int degree = stencil_degree(mirrored ? 1 : CONTINUATION_TERMS - 1, cells + 1);
    const double unit = metric_width(grid, axis, side % 2 ? cells - 1 : 0);
    double at[CONTINUATION_TERMS] = {0};
    for (int k = 1; k <= degree; k++)
        at[k] = at[k - 1] + metric_width(grid, axis, side % 2 ? cells - k : k - 1) / unit;
    for (int k = 1; k <= degree; k++) {
        double product = 1, denominator = 1;
        for (int other = 0; other <= degree; other++) {
            product *= other == k ? 1 : -1 - at[other];
            denominator *= other == k ? 1 : at[k] - at[other];
        }
        weight[k] = product / denominator;
    }
}

/* Adds the one face beyond each side that the boundary cells' interpolation reads. */
static void extend_faces(const struct tile_group *group)
{
    const sdpls_grid *grid = group->sampler->grid;
    const int axis = group->component;
    const struct box inputs = inputs_of(group, group->cells);
    for (int upper = 0; upper < 2 && !grid_is_periodic(grid, axis); upper++) {
        const int64_t face = upper ? grid->domain.hi[axis] : 0;
        if (face <= inputs.lo[axis] || face >= inputs.hi[axis] - 1)
            continue;
        double weight[CONTINUATION_TERMS] = {1};
        weigh_outer_face(grid, 2 * axis + upper, weight);
        continue_layer(group, weight, box_slice(inputs, axis, face, face + 1),
                       upper ? -group->values.stride[axis] : group->values.stride[axis], 1);
    }
}

/* Other than at a mirror, a line is turned about its last value and bent to a parabola, for a
 * strain of second order. The bend is a mean of two second differences, in which a sawtooth
 * cancels. */
static void weigh_parabola(const sdpls_grid *grid, int side, int ghost,
                           double weight[CONTINUATION_TERMS])
{
    const int64_t cells = grid->domain.hi[side / 2];
    const int partner = stencil_degree(ghost, cells);
    double at[CONTINUATION_TERMS], target;
    sdpls_side_offsets(grid, side, 0, CONTINUATION_TERMS, at);
    sdpls_side_offsets(grid, side, -ghost, 1, &target);
    for (int k = 1; k < 3 && cells >= CONTINUATION_TERMS; k++) {
        const double bend = target * (target - at[partner]) / 2 / (at[k + 1] - at[k - 1]);
        const double below = bend / (at[k] - at[k - 1]), above = bend / (at[k + 1] - at[k]);
        weight[k - 1] += below;
        weight[k] -= below + above;
        weight[k + 1] += above;
    }
    if (partner > 0)
        weight[partner] += target / at[partner];
    weight[0] = 1;
}

static void extend_centres(const struct tile_group *group)
{
    const sdpls_grid *grid = group->sampler->grid;
    const struct patch centres =
        patch_part(&group->values, box_grow(group->cells, grid->dim, group->layers));
    for (int side = 0; side < 2 * grid->dim; side++) {
        struct side_lines lines;
        if (!sdpls_side_lines(grid, &centres, side, &lines))
            continue;
        for (int ghost = 1; ghost <= lines.depth; ghost++) {
            double weight[CONTINUATION_TERMS] = {0};
            if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY)
                weight[0] = weight[stencil_degree(ghost - 1, grid->domain.hi[side / 2])] =
                    side / 2 == group->component ? -1 : 1;
            else
                weigh_parabola(grid, side, ghost, weight);
            continue_layer(group, weight, lines.edge.box, lines.inward, ghost);
        }
    }
}

/* The result starts at `to`, which may be where the values do, and has fewer layers. */
static struct patch filtered(const struct tile_group *group, enum filter filter, int axis,
                             double *to)
{
    struct patch result = group->values;
    result.first = to;
    result.box.lo[axis] += filter == SMOOTH ? 2 : 1;
    result.box.hi[axis] -= filter == CENTRES_TO_FACES ? 0 : 2;
    if (filter != SMOOTH && metric_is_stretched(group->sampler->grid, axis)) {
        const struct tile_metric metric = tables_at(group->sampler->tables, result.box.lo);
        const int64_t length[3] = {box_length(result.box, 0), box_length(result.box, 1),
                                   box_length(result.box, 2)};
        KERNEL(interpolate, group->sampler->grid->isa)
        (filter, &metric, axis, group->values.first, to, result.stride, length);
        return result;
    }
    const int64_t last[3] = {result.box.hi[0] - 1, result.box.hi[1] - 1, result.box.hi[2] - 1};
    KERNEL(filter, group->sampler->grid->isa)
    (filter, group->values.first, result.stride[axis], to, patch_at(&result, last) + 1 - to);
    return result;
}

static void filter_values(struct tile_group *group, enum filter filter, int axis)
{
    group->values = filtered(group, filter, axis, group->values.first);
}

static void deliver_velocity(const struct tile_group *group, const struct patch *from)
{
    for (int i = 0; i < group->count; i++) {
        struct patch to =
            velocity_patch(group->sampler->layout, group->samples[i], group->component);
        sdpls_patch_copy(group->sampler->grid->isa, from, &to);
    }
}

/* The side may lie just beyond the group. */
static void deliver_sides(const struct tile_group *group)
{
    const ptrdiff_t below = group->values.stride[group->component];
    for (int i = 0; i < 2 * group->count; i++) {
        struct patch to =
            side_patch(group->sampler, group->samples[i / 2], 2 * group->component + i % 2);
        FOR_EACH_CELL (face, to.box) {
            const double *at = patch_at(&group->values, face);
            *patch_at(&to, face) = is_on_faces(group) ? at[0] : 0.5 * (at[0] + at[-below]);
        }
    }
}

/* A compact strain would feed grid-scale velocity into phi, and surface tension would feed it back.
 * Smoothing the velocity before the differences is the same as smoothing them, with less work. */
static void deliver_strain(struct tile_group *group)
{
    const sdpls_grid *grid = group->sampler->grid;
    double gain = 1;
    for (int axis = grid->dim - 1; axis >= 0; axis--) {
        filter_values(group, SMOOTH, axis);
        gain *= 16;
    }
    for (int i = 0; i < group->count; i++) {
        const double *velocity = patch_at(&group->values, group->samples[i].cells.lo);
        const struct tile_metric metric =
            tables_at(group->sampler->tables, group->samples[i].cells.lo);
        KERNEL(add_to_strain, grid->isa)
        (group->sampler->layout, group->component, velocity, group->values.stride, &metric,
         1 / gain, group->samples[i].flow);
    }
}

static void deliver_component(struct tile_group *group)
{
    const struct flow_layout layout = group->sampler->layout;
    const int axis = group->component;
    if (is_on_faces(group)) {
        deliver_sides(group);
        if (layout.on_faces)
            deliver_velocity(group, &group->values);
        extend_faces(group);
        filter_values(group, FACES_TO_CENTRES, axis);
    }
    extend_centres(group);
    if (!is_on_faces(group))
        deliver_sides(group);
    if (!layout.on_faces) {
        deliver_velocity(group, &group->values);
    } else if (!is_on_faces(group)) {
        const struct patch faces =
            filtered(group, CENTRES_TO_FACES, axis, group->values.first + SAMPLE_SCRATCH / 2);
        deliver_velocity(group, &faces);
    }
    if (layout.with_strain && !group->sampler->skip_strain)
        deliver_strain(group);
}

sdpls_status sdpls_sample_arrays(const struct sampler *sampler, int set, struct halo *const halos[],
                                 const struct sample samples[], int count, double *scratch)
{
    /* Smoothing and differences reach three cells, and so do the sides that a tile needs. */
    struct tile_group group = {.sampler = sampler, .samples = samples, .count = count, .layers = 3};
    bound_samples(&group);
    for (; group.component < sampler->layout.dim; group.component++) {
        TRY(read_component(&group, set, halos[group.component], scratch));
        deliver_component(&group);
    }
    return SDPLS_OK;
}
