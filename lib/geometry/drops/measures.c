/* Gives each cell's volume and area to its drop. A cut cell that is no member gives them to the
 * members around it, which may be of several drops and on other ranks. */
#include "base/memory.h"
#include "comm/ranks.h"
#include "geometry/drops/tally.h"
#include "geometry/solid/fluid_cut.h"
#include "geometry/spacing.h"

enum {
    /* What a member tells its neighbours: its label, and its winding along each axis. */
    LABEL = 0,
    WINDING = 1,
    CHANNELS = 4,
    AROUND = BLOCK + 2,
    /* Members of different drops are two cells apart. */
    MOST_DROPS = (AROUND / 2) * (AROUND / 2) * (AROUND / 2)
};

struct entry {
    int64_t label;
    struct tally tally;
};

struct block_entries {
    bool is_near;
    int count;
    struct entry *entries;
};

struct census {
    const sdpls_drops *drops;
    struct halo *halos[CHANNELS]; /* NULL for the winding along an axis that is not periodic */
    struct block_entries *blocks; /* by number */
    struct tally *tallies;        /* by drop */
};

/* One block's work. */
struct visit {
    const struct block *block;
    const sdpls_drops *drops;
    struct patch phi, channels[CHANNELS];
    struct entry entries[MOST_DROPS];
    int count;
};

static double channel_of_part(const sdpls_drops *drops, int channel, double one_plus_part)
{
    const int64_t part = (int64_t)one_plus_part - 1;
    if (part < 0)
        return 0;
    return (double)(channel == LABEL ? drops->label_of_part[part]
                                     : drops->components.parts[part].winding[channel - WINDING]);
}

struct channel {
    const sdpls_drops *drops;
    int number;
};

static void read_channel(const void *context, const struct patch *to)
{
    const struct channel *channel = context;
    sdpls_components_read(&channel->drops->components, to);
    FOR_EACH_CELL (cell, to->box)
        *patch_at(to, cell) = channel_of_part(channel->drops, channel->number, *patch_at(to, cell));
}

static void gather_channels(struct visit *visit, const struct census *census,
                            double (*values)[AROUND * AROUND * AROUND])
{
    const struct box box = visit->phi.box;
    const struct patch parts = patch_packed(values[LABEL], box),
                       own = patch_part(&parts, lattice_local_box(visit->block->grid));
    memset(parts.first, 0, (size_t)box_cells(box) * sizeof *parts.first);
    sdpls_components_read(&visit->drops->components, &own);
    /* The labels come last, since they take the place of the parts. */
    for (int channel = CHANNELS - 1; channel >= 0; channel--) {
        if (!census->halos[channel])
            continue;
        visit->channels[channel] = patch_packed(values[channel], box);
        for (int64_t i = 0; i < box_cells(box); i++)
            values[channel][i] = channel_of_part(visit->drops, channel, parts.first[i]);
        sdpls_halo_read(census->halos[channel], &visit->channels[channel]);
    }
}

static int64_t label_at(const struct visit *visit, const int64_t cell[3])
{
    return (int64_t)*patch_at(&visit->channels[LABEL], cell);
}

/* Adds a cell's holding to the drop of a member, which is the cell or one of its neighbours. */
static void give(struct visit *visit, const int64_t cell[3], const int64_t member[3],
                 const struct holding *holding)
{
    const sdpls_grid *grid = visit->block->grid;
    const int64_t label = label_at(visit, member);
    int64_t winding[3] = {0};
    for (int axis = 0; axis < grid->dim; axis++)
        if (grid_is_periodic(grid, axis) && !(visit->drops->list[label - 1].wraps >> axis & 1))
            winding[axis] = (int64_t)*patch_at(&visit->channels[WINDING + axis], member) +
                            (member[axis] < 0) - (member[axis] >= grid->domain.hi[axis]);
    int found = visit->count - 1;
    while (found >= 0 && visit->entries[found].label != label)
        found--;
    if (found < 0) {
        ASSERT(visit->count < MOST_DROPS);
        visit->entries[found = visit->count++] = (struct entry){.label = label};
    }
    sdpls_tally_cell(&visit->entries[found].tally, grid, cell, winding, holding);
}

/* How far the phase reaches into a cell on the line from a neighbour's centre. Every neighbour has
 * a small claim, since the phase may also come in between those lines. */
static double claim_of(const struct visit *visit, const int64_t cell[3], const int64_t other[3])
{
    const double here = *patch_at(&visit->phi, cell), there = *patch_at(&visit->phi, other);
    if (label_at(visit, other) == 0 || !is_in_phase(visit->drops->phase, there))
        return 0;
    if (is_in_phase(visit->drops->phase, here)) /* and so in a solid */
        return 1;
    return larger(there / (there - here) - 0.5, 1e-6);
}

static void give_to_neighbours(struct visit *visit, const int64_t cell[3], struct holding holding)
{
    const struct box around = box_grow(box_of_cell(cell), visit->block->shape.dim, 1);
    double claims[27], *claim = claims, total = 0;
    FOR_EACH_CELL (other, around)
        total += *claim++ = claim_of(visit, cell, other);
    claim = claims;
    FOR_EACH_CELL (other, around)
        if (*claim++ > 0) {
            struct holding share = holding;
            share.fraction *= claim[-1] / total;
            share.area *= claim[-1] / total;
            give(visit, cell, other, &share);
        }
}

/* A cell is cut as a block of its own, since a block's sums would depend on how the blocks lie. */
static struct holding measure_cell(const struct visit *visit, const int64_t cell[3])
{
    const sdpls_grid *grid = visit->block->grid;
    const struct block_shape shape = {grid->dim, {1, 1, 1}};
    const double *phi = patch_at(&visit->phi, cell);
    cell_marks near[MARK_ROWS];
    near[mark_row(0, 0)] = 1U << BLOCK;
    double *scratch = visit->block->out[0];
    struct spacing spacing;
    sdpls_find_spacing(grid, box_of_cell(cell), &spacing);
    struct cut_sums cut =
        KERNEL(cut_cells, grid->isa)(phi, &shape, near, CUT_AREA, &spacing, scratch);
    const bool inside = visit->drops->phase == SDPLS_PHASE_INSIDE;
    struct holding holding = {.fraction = inside ? *scratch : 1 - *scratch, .area = cut.area};
    if (holding.fraction <= 0 || holding.fraction >= 1)
        return holding;
    cut = KERNEL(cut_cells, grid->isa)(phi, &shape, near, CUT_MOMENTS, &spacing, scratch);
    for (int axis = 0; axis < grid->dim; axis++) {
        const double per_cell = metric_uniform_width(grid, axis) /
                                metric_width(grid, axis, cell[axis]) *
                                (cut_volume_unit(grid) / metric_volume(grid, cell));
        const double moment = (inside ? cut.moment[axis] : -cut.moment[axis]) * per_cell;
        holding.offset[axis] =
            fabs(moment) < holding.fraction / 2 ? moment / holding.fraction : copysign(0.5, moment);
    }
    return holding;
}

static struct holding measure_at_solid(const struct visit *visit, const int64_t cell[3])
{
    const struct block *block = visit->block;
    const struct fluid_cut cut = sdpls_solid_cut_cell(
        block->solid, cell, patch_at(&visit->phi, cell), may_be_cut(block, cell),
        visit->drops->phase == SDPLS_PHASE_INSIDE, CUT_MOMENTS);
    struct holding holding = {cut.fraction,
                              cut.area *
                                  (metric_volume(block->grid, cell) / cut_area_unit(block->grid)),
                              {0}};
    for (int axis = 0; axis < block->shape.dim; axis++)
        holding.offset[axis] = cut.way[axis] / metric_width(block->grid, axis, cell[axis]);
    return holding;
}

/* A failed allocation leaves the entries NULL, for add_up to see. */
static void visit_near(const struct block *block, void *context)
{
    const struct census *census = context;
    double values[CHANNELS][AROUND * AROUND * AROUND];
    struct visit visit = {.block = block,
                          .drops = census->drops,
                          .phi = padded_patch(block, (double *)block->phi,
                                              box_grow(block->box, block->shape.dim, 1))};
    gather_channels(&visit, census, values);
    FOR_EACH_CELL (cell, block->box) {
        const bool is_member = label_at(&visit, cell) != 0;
        const struct holding holding =
            block->solid && open_fraction(block->solid, cell) < 1 ? measure_at_solid(&visit, cell)
            : may_be_cut(block, cell)                             ? measure_cell(&visit, cell)
                                      : (struct holding){.fraction = is_member};
        if (is_member)
            give(&visit, cell, cell, &holding);
        else if (holding.fraction > 0 || holding.area > 0)
            give_to_neighbours(&visit, cell, holding);
    }
    struct block_entries *result = &census->blocks[block->number];
    *result = (struct block_entries){.is_near = true, .count = visit.count};
    if (visit.count > 0)
        result->entries = sdpls_allocate(visit.count, sizeof *visit.entries, "the drops' sums");
    if (result->entries)
        memcpy(result->entries, visit.entries, (size_t)visit.count * sizeof *visit.entries);
}

static sdpls_status add_up(const struct census *census, const struct lattice *blocks)
{
    const sdpls_drops *drops = census->drops;
    for (int64_t number = 0; number < lattice_count(blocks); number++) {
        const struct block_entries *block = &census->blocks[number];
        if (block->count > 0 && !block->entries)
            return FAIL(SDPLS_ERROR_MEMORY, "out of memory for the drops' sums");
        for (int i = 0; i < block->count; i++)
            tally_merge(&census->tallies[block->entries[i].label - 1], &block->entries[i].tally);
    }
    /* A block with members that was not visited is full, and so one fragment. */
    const struct components *components = &drops->components;
    for (int64_t i = 0; i < drops->member_blocks; i++) {
        const int64_t *index = drops->members[i].index;
        const int64_t part = components->fragments[components->first_fragment[i]].part;
        if (!census->blocks[lattice_number(blocks, index)].is_near)
            sdpls_tally_box(&census->tallies[drops->label_of_part[part] - 1], drops->grid,
                            lattice_cells(blocks, index), components->parts[part].winding);
    }
    return SDPLS_OK;
}

static sdpls_status prepare(struct census *census, const struct lattice *blocks)
{
    const sdpls_grid *grid = census->drops->grid;
    ALLOCATE(census->blocks, lattice_count(blocks) + 1, "the drops' sums");
    ALLOCATE(census->tallies, census->drops->count + 1, "the drops' sums");
    for (int channel = 0; channel < WINDING + grid->dim; channel++)
        if (channel == LABEL || grid_is_periodic(grid, channel - WINDING))
            TRY(sdpls_halo_create(grid, 1, WITH_CORNERS, AT_CENTRES, &census->halos[channel]));
    return SDPLS_OK;
}

static sdpls_status take_census(struct census *census, sdpls_drops *drops,
                                const struct range_scan *scan)
{
    TRY(sdpls_ranks_agree(drops->grid, prepare(census, &scan->blocks)));
    for (int channel = 0; channel < CHANNELS; channel++)
        if (census->halos[channel]) {
            TRY(sdpls_halo_start(census->halos[channel], read_channel,
                                 &(struct channel){drops, channel}));
            TRY(sdpls_halo_finish(census->halos[channel]));
        }
    const struct pass pass = pass_over_cuts(visit_near, census);
    sdpls_pass(scan, &pass);
    TRY(sdpls_ranks_agree(drops->grid, add_up(census, &scan->blocks)));
    return sdpls_tally_finish(census->tallies, drops);
}

sdpls_status sdpls_drops_measure(sdpls_drops *drops, const struct range_scan *scan)
{
    struct census census = {.drops = drops};
    const sdpls_status status = take_census(&census, drops, scan);
    for (int channel = 0; channel < CHANNELS; channel++)
        sdpls_halo_destroy(census.halos[channel]);
    for (int64_t number = 0; census.blocks && number < lattice_count(&scan->blocks); number++)
        free(census.blocks[number].entries);
    free(census.blocks);
    free(census.tallies);
    return status;
}
