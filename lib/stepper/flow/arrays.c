/* Samples a velocity that is given by the host's arrays; group.h has the plan. */
#include "stepper/flow/group.h"

#include "stepper/kernels/filter.h"

struct group_scratch {
    double values[3][GROUP_VALUES], spare[GROUP_VALUES];
    double smoothed[3][3][SMOOTHED_PLANE]; /* by plane and component */
    double halfway[SMOOTHED_PLANE];
};

_Static_assert(sizeof(struct group_scratch) <= SAMPLE_SCRATCH * sizeof(double), "scratch");

static int runs_per_plane(int dim)
{
    return tile_stride(dim, 2) / RUN_CELLS;
}

/* Whole rows along x. */
static struct box box_of_runs(int dim, const struct sample *sample)
{
    const int per_row = tile_edge(dim, 0) / RUN_CELLS, per_plane = runs_per_plane(dim);
    uint64_t in_plane = sample->runs;
    for (int half = 32; half >= per_plane; half /= 2)
        in_plane = (in_plane | in_plane >> half) & ((UINT64_C(1) << half) - 1);
    struct box box = {
        {0, __builtin_ctzll(in_plane) / per_row, __builtin_ctzll(sample->runs) / per_plane},
        {tile_edge(dim, 0), (63 - __builtin_clzll(in_plane)) / per_row + 1,
         (63 - __builtin_clzll(sample->runs)) / per_plane + 1}};
    box.hi[2] = smaller_index(box.hi[2], box_length(sample->cells, 2));
    return box_shift(box, sample->cells.lo, 1);
}

static void shape_group(struct tile_group *group, struct group_scratch *scratch)
{
    group->whole = group->samples[0].bounds;
    for (int i = 1; i < group->count; i++)
        group->whole = box_join(group->whole, group->samples[i].bounds);
    group->cells = box_intersect(group->whole, lattice_local_box(group->sampler->grid));
    group->streams = sdpls_group_can_stream(group->sampler, group->set, group->whole);
    for (int axis = 0; axis < group->sampler->layout.dim; axis++)
        group->rings[axis] = sdpls_group_ring(group, axis, scratch->values[axis]);
}

static bool fits_scratch(const struct tile_group *group)
{
    bool fits = true;
    for (int axis = 0; axis < group->sampler->layout.dim; axis++)
        fits = fits &&
               group->rings[axis].count * group->rings[axis].plane + FILTER_EXCESS <= GROUP_VALUES;
    return fits;
}

static double cost_of(const struct tile_group *group, struct box whole)
{
    struct box read = box_grow(whole, group->sampler->layout.dim, GROUP_LAYERS);
    read.hi[0] += ROW_COST;
    return (double)box_cells(read) *
           (sdpls_group_can_stream(group->sampler, group->set, whole) ? 1 : UNSTREAMED_COST);
}

/* Moves the tiles below the middle of an axis to the front, and returns their number. */
static int halve(const struct tile_group *group, int axis, double *cost)
{
    const int64_t middle = (group->whole.lo[axis] + group->whole.hi[axis]) / 2;
    const int half_tile = tile_edge(group->sampler->layout.dim, axis) / 2;
    struct box bounds[2];
    int counts[2] = {0, 0};
    for (int i = 0; i < group->count; i++) {
        const struct sample sample = group->samples[i];
        const bool upper = sample.cells.lo[axis] + half_tile > middle;
        bounds[upper] = counts[upper] ? box_join(bounds[upper], sample.bounds) : sample.bounds;
        if (!upper) {
            group->samples[i] = group->samples[counts[0]];
            group->samples[counts[0]] = sample;
        }
        counts[upper]++;
    }
    *cost =
        counts[0] && counts[1] ? cost_of(group, bounds[0]) + cost_of(group, bounds[1]) : DBL_MAX;
    return counts[0];
}

/* The box around a slanted band is mostly idle. Returns how many tiles to keep in the group. */
static int split(const struct tile_group *group)
{
    double least = fits_scratch(group) ? cost_of(group, group->whole) : DBL_MAX, cost;
    int best = -1;
    for (int axis = 0; axis < group->sampler->layout.dim; axis++) {
        halve(group, axis, &cost);
        if (cost < least) {
            least = cost;
            best = axis;
        }
    }
    return best < 0 ? group->count : halve(group, best, &cost);
}

static bool wants_strain(const struct sampler *sampler)
{
    return sampler->layout.with_strain && !sampler->skip_strain;
}

/* The plane whose stencil ends at this position. */
static void smooth_plane(const struct tile_group *group, int component, int64_t position,
                         struct group_scratch *scratch)
{
    const sdpls_grid *grid = group->sampler->grid;
    const struct plane_ring *ring = &group->rings[component];
    const int points = grid->dim == 3 ? SMOOTHING_POINTS : 1;
    if (position < points - 1)
        return;
    struct smoothing smoothing = {.row = ring->row,
                                  .halfway = scratch->halfway,
                                  .to = scratch->smoothed[position % 3][component],
                                  .columns = (int)box_length(group->whole, 0),
                                  .rows = (int)box_length(group->whole, 1),
                                  .ahead = sdpls_group_next_rows(group, component, position)};
    for (int k = 0; k < points; k++)
        smoothing.from[k] = ring_plane(ring, position + 1 - points + k);
    KERNEL(smooth_velocity, grid->isa)(grid->dim, &smoothing);
}

/* The same for the samples. */
static void write_plane(const struct tile_group *group, int64_t position,
                        const struct group_scratch *scratch)
{
    const struct sampler *sampler = group->sampler;
    const int dim = sampler->layout.dim, layers = dim == 3 ? GROUP_LAYERS : 0;
    if (position < 2 * layers)
        return;
    const int64_t corner[3] = {group->whole.lo[0], group->whole.lo[1],
                               group->whole.lo[2] + position - 2 * layers};
    struct tile_plane tiles[GROUP_EDGE_X * GROUP_EDGE_Y];
    struct plane_samples plane = {.tiles = tiles,
                                  .metric = tables_at(sampler->tables, corner),
                                  .bypass_cache = sampler->bypass_cache,
                                  .is_last = corner[2] + 1 == group->whole.hi[2]};
    for (int axis = 0; !sampler->layout.on_faces && axis < dim; axis++) {
        const struct plane_ring *ring = &group->rings[axis];
        plane.velocity[axis] = ring_plane(ring, position - layers) + GROUP_LAYERS * (1 + ring->row);
        plane.velocity_row[axis] = ring->row;
    }
    for (int k = 0; wants_strain(sampler) && k < 3; k++)
        plane.smoothed[k] = scratch->smoothed[dim == 3 ? (position + 1 + k) % 3 : 0][0];
    const uint64_t first_plane = UINT64_MAX >> (64 - runs_per_plane(dim));
    for (int i = 0; i < group->count; i++) {
        struct sample *sample = &group->samples[i];
        if (corner[2] < sample->bounds.lo[2] || corner[2] >= sample->bounds.hi[2])
            continue;
        ASSERT(plane.count < GROUP_EDGE_X * GROUP_EDGE_Y);
        tiles[plane.count++] = (struct tile_plane){
            .flow = sample->flow,
            .rate = &sample->rate,
            .runs = sample->runs & first_plane
                                       << (corner[2] - sample->cells.lo[2]) * runs_per_plane(dim),
            .x = (int)(sample->cells.lo[0] - corner[0]),
            .y = (int)(sample->cells.lo[1] - corner[1])};
    }
    KERNEL(write_samples, sampler->grid->isa)(sampler->layout, &plane);
}

static sdpls_status sample_group(const struct tile_group *group, struct group_scratch *scratch)
{
    const int dim = group->sampler->layout.dim;
    const int64_t planes = box_length(box_grow(group->whole, dim, GROUP_LAYERS), 2);
    ASSERT(fits_scratch(group) && box_length(group->whole, 0) <= MOST_SMOOTHED_COLUMNS &&
           box_length(group->whole, 1) <= MOST_SMOOTHED_ROWS);
    for (int64_t position = 0; position < planes; position++) {
        for (int component = 0; component < dim; component++) {
            TRY(sdpls_group_read(group, component, position));
            if (wants_strain(group->sampler))
                smooth_plane(group, component, position, scratch);
        }
        write_plane(group, position, scratch);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_sample_arrays(const struct sampler *sampler, int set, struct halo *const halos[],
                                 struct sample samples[], int count, double *room)
{
    struct group_scratch *scratch = (void *)room;
    for (int i = 0; i < count; i++)
        samples[i].bounds = box_of_runs(sampler->layout.dim, &samples[i]);
    /* The sizes of the parts that are left, with the next one last. */
    int parts[GROUP_TILES], left = 0;
    for (parts[left++] = count; left > 0;) {
        struct tile_group group = {.sampler = sampler,
                                   .set = set,
                                   .halos = halos,
                                   .samples = samples,
                                   .count = parts[--left],
                                   .spare = scratch->spare};
        shape_group(&group, scratch);
        const int kept = split(&group);
        if (kept < group.count) {
            parts[left++] = group.count - kept;
            parts[left++] = kept;
        } else {
            TRY(sample_group(&group, scratch));
            samples += group.count;
        }
    }
    return SDPLS_OK;
}
