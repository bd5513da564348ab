/* Reads a group's part of the host's arrays, and brings it to the centres. */
#include "stepper/flow/group.h"

#include "grid/slab.h"
#include "simd/copy.h"
#include "stepper/flow/continuation.h"
#include "stepper/kernels/filter.h"

#include <stdio.h>

static bool is_on_faces(const struct sampler *sampler)
{
    return sampler->velocity->placement == SDPLS_AT_FACES;
}

/* The host's values that the centres in and around a box depend on. */
static inline struct box inputs_of(const struct sampler *sampler, int component, struct box box)
{
    box = box_grow(box, sampler->layout.dim, GROUP_LAYERS);
    FOR_EACH_AXIS (axis)
        if (axis == component && is_on_faces(sampler)) {
            box.lo[axis] -= 1;
            box.hi[axis] += 2;
        }
    return box;
}

static const struct patch *host_array(const struct tile_group *group, int component)
{
    return &group->sampler->velocity->arrays[group->set].component[component];
}

/* Ghosts beyond a side, faces from centres, and a transposition all need several planes. */
bool sdpls_group_can_stream(const struct sampler *sampler, int set, struct box whole)
{
    const sdpls_grid *grid = sampler->grid;
    if (grid->dim == 2 || (sampler->layout.on_faces && !is_on_faces(sampler)))
        return false;
    const struct box inputs = inputs_of(sampler, 2, whole);
    return patch_fastest_axis(&sampler->velocity->arrays[set].component[0], 3) != 2 &&
           (grid_is_periodic(grid, 2) || (inputs.lo[2] >= 0 && inputs.hi[2] <= grid->domain.hi[2]));
}

/* The planes that the interpolation along z needs beyond those of its results. */
static int64_t extra_planes(const struct tile_group *group, int component)
{
    return component == 2 && is_on_faces(group->sampler) ? FILTER_POINTS - 1 : 0;
}

struct plane_ring sdpls_group_ring(const struct tile_group *group, int component, double *first)
{
    const struct box box = inputs_of(group->sampler, component, group->whole);
    const int64_t row = (box_length(box, 0) + ROW_MULTIPLE - 1) / ROW_MULTIPLE * ROW_MULTIPLE;
    if (!group->streams)
        return (struct plane_ring){first, row, row * box_length(box, 1), box_length(box, 2)};
    return (struct plane_ring){first, row, row * box_length(box, 1) + FILTER_EXCESS,
                               SMOOTHING_POINTS + extra_planes(group, component)};
}

static sdpls_status report_bad_value(const struct tile_group *group, int component,
                                     const struct patch *own, const struct patch *read)
{
    const sdpls_grid *grid = group->sampler->grid;
    const int axis = host_axis(grid, component);
    char name[64];
    (void)snprintf(name, sizeof name, "%svelocity component %d (%c)", group->set ? "end " : "",
                   axis, "xyz"[axis]);
    /* The search of the host's array names the cell itself, not a periodic image. */
    TRY(sdpls_check_host_values(grid, own, LARGEST_VALUE, name));
    return sdpls_check_host_values(grid, read, LARGEST_VALUE, name);
}

static sdpls_status read_values(const struct tile_group *group, int component,
                                const struct patch *values)
{
    const sdpls_grid *grid = group->sampler->grid;
    const int face_axis = is_on_faces(group->sampler) ? component : AT_CENTRES;
    const struct patch own = patch_part(
        host_array(group, component), sdpls_owned_values(grid, lattice_local_box(grid), face_axis));
    struct patch padded = *values;
    padded.box.hi[0] = padded.box.lo[0] + padded.stride[1];
    const int64_t count = box_cells(padded.box);
    if (!box_covers(own.box, padded.box)) {
        /* The halo has all that lies within the domain and its images. */
        const struct box reached = box_grow(lattice_local_box(grid), grid->dim, VELOCITY_HALO);
        if (!box_covers(grid_clip(grid, reached), padded.box))
            memset(padded.first, 0, (size_t)count * sizeof(double));
        sdpls_halo_read(group->halos[component], &padded);
    }
    memset(padded.first + count, 0, FILTER_EXCESS * sizeof(double));
    sdpls_patch_copy(grid->isa, &own, &padded);
    if (!KERNEL(all_within, grid->isa)(padded.first, (ptrdiff_t[]){1, 0, 0},
                                       (int64_t[]){count, 1, 1}, LARGEST_VALUE))
        return report_bad_value(group, component, &own, &padded);
    return SDPLS_OK;
}

/* The result starts at `to`, which may be where the values do, and has fewer layers. */
static struct patch filtered(const struct sampler *sampler, enum filter filter, int axis,
                             const struct patch *values, const struct filter_points *from,
                             double *to)
{
    struct patch result = *values;
    result.first = to;
    result.box.lo[axis] += 1;
    result.box.hi[axis] -= filter == CENTRES_TO_FACES ? 0 : 2;
    if (metric_is_stretched(sampler->grid, axis)) {
        const struct tile_metric metric = tables_at(sampler->tables, result.box.lo);
        const int64_t length[3] = {box_length(result.box, 0), box_length(result.box, 1),
                                   box_length(result.box, 2)};
        KERNEL(interpolate, sampler->grid->isa)
        (filter, &metric, axis, from, to, result.stride, length);
        return result;
    }
    const int64_t last[3] = {result.box.hi[0] - 1, result.box.hi[1] - 1, result.box.hi[2] - 1};
    KERNEL(filter, sampler->grid->isa)(filter, from, to, patch_at(&result, last) + 1 - to);
    return result;
}

static struct filter_points points_along(const struct patch *values, int axis)
{
    struct filter_points points = {.first = values->first};
    for (int k = 0; k < FILTER_POINTS; k++)
        points.offset[k] = k * values->stride[axis];
    return points;
}

static void deliver_faces(const struct tile_group *group, int component, const struct patch *from)
{
    for (int i = 0; i < group->count; i++) {
        const struct box *cells = &group->samples[i].cells;
        if (cells->lo[2] >= from->box.hi[2] || cells->hi[2] < from->box.lo[2])
            continue;
        const struct patch to =
            velocity_patch(group->sampler->layout, group->samples[i], component);
        sdpls_patch_copy(group->sampler->grid->isa, from, &to);
    }
}

/* The side may lie just beyond the group. */
static void deliver_side(const struct tile_group *group, int side, const struct patch *values)
{
    const ptrdiff_t below = values->stride[side / 2];
    for (int i = 0; needs_side(group->sampler, group->cells, side) && i < group->count; i++) {
        const struct patch to = side_patch(group->sampler, group->samples[i], side);
        const struct box faces = box_intersect(to.box, values->box);
        FOR_EACH_CELL (face, faces) {
            const double *at = patch_at(values, face);
            *patch_at(&to, face) = is_on_faces(group->sampler) ? at[0] : 0.5 * (at[0] + at[-below]);
        }
    }
}

static void continue_centres(const struct tile_group *group, int component,
                             const struct patch *values)
{
    const sdpls_grid *grid = group->sampler->grid;
    const struct patch centres =
        patch_part(values, box_grow(group->cells, grid->dim, GROUP_LAYERS));
    sdpls_continue_centres(grid, component, &centres);
}

/* `position` is that of the first plane of the values in their ring. */
static void take_faces(const struct tile_group *group, int component, struct patch values,
                       int64_t position)
{
    const struct sampler *sampler = group->sampler;
    const struct plane_ring *ring = &group->rings[component];
    for (int side = 2 * component; side < 2 * component + 2; side++)
        deliver_side(group, side, &values);
    if (sampler->layout.on_faces)
        deliver_faces(group, component, &values);
    const struct patch faces = patch_part(&values, inputs_of(sampler, component, group->cells));
    sdpls_continue_faces(sampler->grid, component, &faces);
    struct filter_points points = points_along(&values, component);
    if (group->streams && component == 2) {
        const int64_t oldest = position - extra_planes(group, component);
        if (oldest < 0)
            return;
        values.box.lo[2] -= extra_planes(group, component);
        points.first = values.first = ring_plane(ring, oldest);
        for (int k = 0; k < FILTER_POINTS; k++)
            points.offset[k] = ring_plane(ring, oldest + k) - points.first;
    }
    values = filtered(sampler, FACES_TO_CENTRES, component, &values, &points, values.first);
    continue_centres(group, component, &values);
}

static void take_centres(const struct tile_group *group, int component, struct patch values)
{
    continue_centres(group, component, &values);
    for (int side = 2 * component; side < 2 * component + 2; side++)
        deliver_side(group, side, &values);
    if (!group->sampler->layout.on_faces)
        return;
    const struct filter_points points = points_along(&values, component);
    const struct patch faces =
        filtered(group->sampler, CENTRES_TO_FACES, component, &values, &points, group->spare);
    deliver_faces(group, component, &faces);
}

static sdpls_status read_planes(const struct tile_group *group, int component, int64_t position,
                                int64_t count)
{
    const struct plane_ring *ring = &group->rings[component];
    const struct box inputs = inputs_of(group->sampler, component, group->whole);
    const int64_t first = inputs.lo[2] + position;
    const struct patch values = {ring_plane(ring, position),
                                 {1, ring->row, ring->plane},
                                 box_slice(inputs, 2, first, first + count)};
    TRY(read_values(group, component, &values));
    if (is_on_faces(group->sampler))
        take_faces(group, component, values, position);
    else
        take_centres(group, component, values);
    return SDPLS_OK;
}

sdpls_status sdpls_group_read(const struct tile_group *group, int component, int64_t position)
{
    const int64_t extra = extra_planes(group, component);
    if (!group->streams)
        return position == 0 ? read_planes(group, component, 0, group->rings[component].count)
                             : SDPLS_OK;
    for (int64_t next = position == 0 ? 0 : position + extra; next <= position + extra; next++)
        TRY(read_planes(group, component, next, 1));
    return SDPLS_OK;
}

struct rows_ahead sdpls_group_next_rows(const struct tile_group *group, int component,
                                        int64_t position)
{
    const struct patch *array = host_array(group, component);
    if (!group->streams || array->stride[0] != 1)
        return (struct rows_ahead){(uintptr_t)group->rings[component].first, 0};
    struct box next = inputs_of(group->sampler, component, group->whole);
    next.lo[2] += position + extra_planes(group, component) + 1;
    ptrdiff_t offset = 0;
    for (int axis = 0; axis < 3; axis++)
        offset += (next.lo[axis] - array->box.lo[axis]) * array->stride[axis];
    return (struct rows_ahead){(uintptr_t)array->first + (uintptr_t)offset * sizeof(double),
                               (uintptr_t)array->stride[1] * sizeof(double)};
}
