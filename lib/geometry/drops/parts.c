/* Labels one rank's cells: a flood of bits fills each fragment, and a union-find joins them. */
#include "geometry/drops/parts.h"

#include "base/list.h"

static const char purpose[] = "the labels of connected cells";

static struct cell_mask with_neighbours(const struct cell_mask *cells,
                                        enum connectivity connectivity)
{
    struct cell_mask grown = *cells;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        const struct cell_mask wide =
            mask_widened(connectivity == BY_CORNERS ? &grown : cells, axis);
        mask_join(&grown, &wide);
    }
    return grown;
}

/* Takes the fragment with the first cell out of `left`. */
static struct cell_mask take_fragment(struct cell_mask *left, enum connectivity connectivity)
{
    struct cell_mask fragment = {{0}}, front = {{0}};
    mask_add(&front, mask_next(left, 0));
    while (masks_meet(&front, left)) {
        for (int k = 0; k < MASK_EDGE; k++) {
            fragment.plane[k] |= front.plane[k] & left->plane[k];
            left->plane[k] &= ~front.plane[k];
        }
        front = with_neighbours(&fragment, connectivity);
    }
    return fragment;
}

/* Until the parts are numbered, a fragment's `part` is a fragment that it is joined to. */
static sdpls_status find_fragments(struct components *components)
{
    struct fragment_list *list = &components->fragment_list;
    list->count = 0;
    for (int64_t block = 0; block < components->block_count; block++) {
        struct cell_mask left = components->blocks[block].cells;
        while (!mask_is_empty(&left)) {
            const struct fragment fragment = {take_fragment(&left, components->connectivity),
                                              list->count};
            LIST_APPEND(list, fragment, purpose);
        }
        components->first_fragment[block + 1] = list->count;
    }
    components->fragments = list->items;
    components->fragment_count = list->count;
    return SDPLS_OK;
}

static int64_t find_root(struct fragment *fragments, int64_t at)
{
    while (fragments[at].part != at)
        at = fragments[at].part = fragments[fragments[at].part].part;
    return at;
}

/* Joins a fragment to those of a block that have one of the cells. */
static void join_in_block(struct components *components, int64_t fragment, const int64_t index[3],
                          const struct cell_mask *cells)
{
    struct fragment *fragments = components->fragments;
    const int64_t block = components->block_at[lattice_number(&components->lattice, index)] - 1;
    if (block < 0)
        return;
    for (int64_t other = components->first_fragment[block];
         other < components->first_fragment[block + 1]; other++)
        if (masks_meet(&fragments[other].cells, cells)) {
            const int64_t a = find_root(fragments, fragment), b = find_root(fragments, other);
            fragments[larger_index(a, b)].part = smaller_index(a, b);
        }
}

/* Steps to the blocks around, one axis at a time from the last, and carries along the cells that
 * the fragment touches there. Each pair of blocks is met once, from the lower. */
static void join_around(struct components *components, int64_t fragment, const int64_t from[3],
                        const struct cell_mask *cells, int axis, bool has_left)
{
    if (axis < 0) {
        if (has_left)
            join_in_block(components, fragment, from, cells);
        return;
    }
    const bool corners = components->connectivity == BY_CORNERS;
    for (int step = has_left && corners ? -1 : 0; step <= (corners || !has_left); step++) {
        int64_t index[3] = {from[0], from[1], from[2]};
        index[axis] += step;
        if (index[axis] < 0 || index[axis] >= components->lattice.pieces.hi[axis])
            continue;
        const struct cell_mask touched = step != 0 ? mask_moved(cells, axis, -7 * step)
                                         : corners ? mask_widened(cells, axis)
                                                   : *cells;
        if (!mask_is_empty(&touched))
            join_around(components, fragment, index, &touched, axis - 1, has_left || step != 0);
    }
}

/* A fragment is joined to an earlier one, which has its number by then. */
static void number_parts(struct components *components)
{
    struct fragment *fragments = components->fragments;
    components->part_count = 0;
    for (int64_t i = 0; i < components->fragment_count; i++)
        fragments[i].part =
            fragments[i].part == i ? components->part_count++ : fragments[fragments[i].part].part;
}

static void name_parts(struct components *components)
{
    for (int64_t part = 0; part < components->part_count; part++)
        components->parts[part].name = INT64_MAX;
    for (int64_t block = 0; block < components->block_count; block++) {
        const struct box box = lattice_cells(&components->lattice, components->blocks[block].index);
        for (int64_t i = components->first_fragment[block];
             i < components->first_fragment[block + 1]; i++) {
            const int first = mask_next(&components->fragments[i].cells, 0);
            int64_t cell[3], *name = &components->parts[components->fragments[i].part].name;
            for (int axis = 0; axis < 3; axis++)
                cell[axis] = box.lo[axis] + offset_along(first, axis);
            *name = smaller_index(*name, cell_name_of(components->grid, cell));
        }
    }
}

sdpls_status sdpls_find_parts(struct components *components)
{
    const struct marked_block *blocks = components->blocks;
    free(components->first_fragment);
    ALLOCATE(components->first_fragment, components->block_count + 1, purpose);
    memset(components->block_at, 0,
           (size_t)lattice_count(&components->lattice) * sizeof *components->block_at);
    for (int64_t block = 0; block < components->block_count; block++)
        components->block_at[lattice_number(&components->lattice, blocks[block].index)] =
            (int32_t)block + 1;
    TRY(find_fragments(components));
    for (int64_t block = 0; block < components->block_count; block++)
        for (int64_t i = components->first_fragment[block];
             i < components->first_fragment[block + 1]; i++)
            join_around(components, i, blocks[block].index, &components->fragments[i].cells,
                        components->grid->dim - 1, false);
    number_parts(components);
    free(components->parts);
    ALLOCATE(components->parts, components->part_count + 1, purpose);
    name_parts(components);
    return SDPLS_OK;
}

static void read_block(const struct components *components, int64_t block, const struct patch *to)
{
    const struct box box = lattice_cells(&components->lattice, components->blocks[block].index);
    const struct box wanted = box_intersect(box, to->box);
    for (int64_t i = components->first_fragment[block]; i < components->first_fragment[block + 1];
         i++)
        FOR_EACH_CELL (cell, wanted)
            if (mask_has(&components->fragments[i].cells, offset_in_block(box, cell)))
                *patch_at(to, cell) = (double)(components->fragments[i].part + 1);
}

void sdpls_components_read(const struct components *components, const struct patch *to)
{
    const struct box covered = lattice_covering(&components->lattice, to->box);
    sdpls_patch_fill(to, 0);
    FOR_EACH_CELL (index, covered)
        if (components->block_at[lattice_number(&components->lattice, index)])
            read_block(components,
                       components->block_at[lattice_number(&components->lattice, index)] - 1, to);
}
