/* Samples a velocity that is given by the host's arrays, one component of one group at a time. */
#include "stepper/flow/sample.h"

#include "grid/slab.h"
#include "simd/copy.h"
#include "stepper/flow/continuation.h"
#include "stepper/kernels/filter.h"
#include "stepper/kernels/strain.h"

#include <stdio.h>

/* Smoothing and differences reach this far, and so do the sides that a tile needs. */
enum { LAYERS = SMOOTHING_REACH + 1 };

struct group_scratch {
    double values[GROUP_VALUES];
    double smoothed[3][GROUP_SMOOTHED], plane[GROUP_SMOOTHED];
    /* Per tile. A scheme that takes the velocity on faces has one more array of values here. */
    double velocity[GROUP_VALUES];
};

_Static_assert(sizeof(struct group_scratch) <= SAMPLE_SCRATCH * sizeof(double), "scratch");
_Static_assert(GROUP_TILES * 3 * TILE_PITCH <= GROUP_VALUES, "room for the velocities");

struct tile_group {
    const struct sampler *sampler;
    const struct array_set *arrays;
    struct sample *samples;
    int count;
    struct box whole; /* bounds the runs to be sampled, padding included */
    struct box cells; /* its real cells */
    int component;
    /* Filters run over it from end to end, so the gaps between its rows hold finite values too. */
    struct patch values;
    struct patch smoothed[3];
    struct group_scratch *scratch;
};

/* Whole rows along x. */
static struct box box_of_runs(int dim, const struct sample *sample)
{
    const int per_row = tile_edge(dim, 0) / RUN_CELLS, per_plane = per_row * tile_edge(dim, 1);
    uint64_t in_plane = sample->runs;
    for (int half = 32; half >= per_plane; half /= 2)
        in_plane = (in_plane | in_plane >> half) & ((UINT64_C(1) << half) - 1);
    const struct box box = {
        {0, __builtin_ctzll(in_plane) / per_row, __builtin_ctzll(sample->runs) / per_plane},
        {tile_edge(dim, 0), (63 - __builtin_clzll(in_plane)) / per_row + 1,
         (63 - __builtin_clzll(sample->runs)) / per_plane + 1}};
    return box_shift(box, sample->cells.lo, 1);
}

static void bound_samples(struct tile_group *group)
{
    const int dim = group->sampler->layout.dim;
    group->whole = box_of_runs(dim, &group->samples[0]);
    for (int i = 1; i < group->count; i++)
        group->whole = box_join(group->whole, box_of_runs(dim, &group->samples[i]));
    group->cells = box_intersect(group->whole, lattice_local_box(group->sampler->grid));
}

static bool is_on_faces(const struct tile_group *group)
{
    return group->sampler->velocity->placement == SDPLS_AT_FACES;
}

/* The host's values that the centres in and around a box depend on. */
static struct box inputs_of(const struct tile_group *group, struct box box)
{
    box = box_grow(box, group->sampler->layout.dim, LAYERS);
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
    const int axis = host_axis(grid, group->component);
    char name[64];
    (void)snprintf(name, sizeof name, "%svelocity component %d (%c)", set ? "end " : "", axis,
                   "xyz"[axis]);
    /* The search of the host's array names the cell itself, not a periodic image. */
    TRY(sdpls_check_host_values(grid, own, LARGEST_VALUE, name));
    return sdpls_check_host_values(grid, read, LARGEST_VALUE, name);
}

static sdpls_status read_component(struct tile_group *group, int set, const struct halo *halo)
{
    double *scratch = group->scratch->values;
    const sdpls_grid *grid = group->sampler->grid;
    const struct box box = inputs_of(group, group->whole);
    const int face_axis = is_on_faces(group) ? group->component : AT_CENTRES;
    const struct patch own =
        patch_part(&group->arrays->component[group->component],
                   sdpls_owned_values(grid, lattice_local_box(grid), face_axis));
    const int64_t row = (box_length(box, 0) + ROW_MULTIPLE - 1) / ROW_MULTIPLE * ROW_MULTIPLE;
    const struct patch padded =
        patch_packed(scratch, box_slice(box, 0, box.lo[0], box.lo[0] + row));
    const int64_t count = box_cells(padded.box);
    ASSERT(count + FILTER_EXCESS <= GROUP_VALUES);
    group->values = patch_part(&padded, box);
    if (!box_covers(own.box, padded.box)) {
        /* The halo has all that lies within the domain and its images. */
        const struct box reached = box_grow(lattice_local_box(grid), grid->dim, VELOCITY_HALO);
        if (!box_covers(grid_clip(grid, reached), padded.box))
            memset(scratch, 0, (size_t)count * sizeof *scratch);
        sdpls_halo_read(halo, &padded);
    }
    memset(scratch + count, 0, FILTER_EXCESS * sizeof *scratch);
    sdpls_patch_copy(grid->isa, &own, &padded);
    if (!KERNEL(all_within, grid->isa)(scratch, (ptrdiff_t[]){1, 0, 0}, (int64_t[]){count, 1, 1},
                                       LARGEST_VALUE))
        return report_bad_value(group, set, &own, &padded);
    return SDPLS_OK;
}

/* The result starts at `to`, which may be where the values do, and has fewer layers. */
static struct patch filtered(const struct tile_group *group, enum filter filter, int axis,
                             double *to)
{
    struct patch result = group->values;
    result.first = to;
    result.box.lo[axis] += 1;
    result.box.hi[axis] -= filter == CENTRES_TO_FACES ? 0 : 2;
    if (metric_is_stretched(group->sampler->grid, axis)) {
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

/* Velocities at the centres wait in the scratch space, and go to the tiles with the strain. */
static double *waiting_velocity(const struct tile_group *group, int sample)
{
    return group->scratch->velocity + sample * 3 * TILE_PITCH;
}

static void deliver_velocity(const struct tile_group *group, const struct patch *from)
{
    const struct flow_layout layout = group->sampler->layout;
    for (int i = 0; i < group->count; i++) {
        struct sample sample = group->samples[i];
        if (!layout.on_faces)
            sample.flow = waiting_velocity(group, i);
        struct patch to = velocity_patch(layout, sample, group->component);
        if (!layout.on_faces)
            to.box.hi[0] = to.box.lo[0] + tile_edge(layout.dim, 0);
        to = patch_part(&to, layout.on_faces ? to.box : box_of_runs(layout.dim, &sample));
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

/* After the last component, the next group along x is a good guess. */
static void aim_prefetch(const struct tile_group *group, struct smoothing *smoothing)
{
    const int dim = group->sampler->layout.dim, next = (group->component + 1) % dim;
    const struct patch *array = &group->arrays->component[next];
    smoothing->next = (uintptr_t)smoothing->from;
    if (array->stride[0] != 1)
        return;
    ptrdiff_t offset = (next == 0 ? box_length(group->whole, 0) : 0) + LAYERS;
    for (int axis = 0; axis < dim; axis++)
        offset += (group->whole.lo[axis] - LAYERS - array->box.lo[axis]) * array->stride[axis];
    smoothing->next = (uintptr_t)array->first + (uintptr_t)offset * sizeof(double);
    memcpy(smoothing->next_stride, array->stride + 1, sizeof smoothing->next_stride);
}

static void smooth_component(struct tile_group *group)
{
    const sdpls_grid *grid = group->sampler->grid;
    const struct box box = box_grow(group->whole, grid->dim, LAYERS - SMOOTHING_REACH);
    const ptrdiff_t row = (box_length(box, 0) + SMOOTHED_RUN - 1) / SMOOTHED_RUN * SMOOTHED_RUN;
    struct patch *to = &group->smoothed[group->component];
    *to = (struct patch){
        group->scratch->smoothed[group->component], {1, row, row * box_length(box, 1)}, box};
    ASSERT(to->stride[2] * box_length(box, 2) <= GROUP_SMOOTHED);
    struct smoothing smoothing = {
        .from = group->values.first,
        .to = to->first,
        .plane = group->scratch->plane,
        .from_stride = {group->values.stride[1], group->values.stride[2]},
        .to_stride = {to->stride[1], to->stride[2]},
        .length = {box_length(box, 0), box_length(box, 1), box_length(box, 2)}};
    aim_prefetch(group, &smoothing);
    KERNEL(smooth_velocity, grid->isa)(grid->dim, &smoothing);
}

static bool wants_strain(const struct sampler *sampler)
{
    return sampler->layout.with_strain && !sampler->skip_strain;
}

static void write_samples(const struct tile_group *group, int i)
{
    const struct sampler *sampler = group->sampler;
    struct sample *sample = &group->samples[i];
    const struct tile_metric metric = tables_at(sampler->tables, sample->cells.lo);
    struct tile_samples samples = {
        .runs = sample->runs,
        .velocity = sampler->layout.on_faces ? NULL : waiting_velocity(group, i),
        .stride = {group->smoothed[0].stride[1], group->smoothed[0].stride[2]},
        .bypass_cache = sampler->bypass_cache,
        .flow = sample->flow};
    ptrdiff_t offset = 0;
    for (int axis = 0; axis < sampler->layout.dim; axis++)
        offset += (sample->cells.lo[axis] - group->smoothed[0].box.lo[axis]) *
                  group->smoothed[0].stride[axis];
    for (int axis = 0; wants_strain(sampler) && axis < sampler->layout.dim; axis++)
        samples.smoothed[axis] = group->smoothed[axis].first + offset;
    sample->rate = KERNEL(write_samples, sampler->grid->isa)(sampler->layout, &metric, &samples);
}

static void deliver_component(struct tile_group *group)
{
    const struct flow_layout layout = group->sampler->layout;
    const sdpls_grid *grid = group->sampler->grid;
    const int axis = group->component;
    if (is_on_faces(group)) {
        deliver_sides(group);
        if (layout.on_faces)
            deliver_velocity(group, &group->values);
        const struct patch faces = patch_part(&group->values, inputs_of(group, group->cells));
        sdpls_continue_faces(grid, axis, &faces);
        group->values = filtered(group, FACES_TO_CENTRES, axis, group->values.first);
    }
    const struct patch centres =
        patch_part(&group->values, box_grow(group->cells, grid->dim, LAYERS));
    sdpls_continue_centres(grid, axis, &centres);
    if (!is_on_faces(group))
        deliver_sides(group);
    if (!layout.on_faces) {
        deliver_velocity(group, &group->values);
    } else if (!is_on_faces(group)) {
        const struct patch faces =
            filtered(group, CENTRES_TO_FACES, axis, group->scratch->velocity);
        deliver_velocity(group, &faces);
    }
    if (wants_strain(group->sampler))
        smooth_component(group);
}

sdpls_status sdpls_sample_arrays(const struct sampler *sampler, int set, struct halo *const halos[],
                                 struct sample samples[], int count, double *scratch)
{
    struct tile_group group = {.sampler = sampler,
                               .arrays = &sampler->velocity->arrays[set],
                               .samples = samples,
                               .count = count,
                               .scratch = (void *)scratch};
    bound_samples(&group);
    for (; group.component < sampler->layout.dim; group.component++) {
        TRY(read_component(&group, set, halos[group.component]));
        deliver_component(&group);
    }
    for (int i = 0; i < count; i++)
        write_samples(&group, i);
    return SDPLS_OK;
}
