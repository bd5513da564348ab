/* Joins the marked cells to pieces, and tells each block which pieces have cells in it. */
#include "stepper/conserve/conserver.h"

#include "comm/ranks.h"

static const char purpose[] = "the pieces that keep their volume";

static sdpls_status list_marks(struct conserver *conserver)
{
    conserver->marks.count = conserver->marked.count = 0;
    for (int64_t i = 0; i < conserver->visited.count; i++) {
        struct volume_block *block = conserver->visited.items[i];
        struct marked_block mark = {.cells = block->marked};
        if (mask_is_empty(&mark.cells))
            continue;
        lattice_index(&conserver->blocks.lattice, block->number, mark.index);
        for (int axis = 0; axis < conserver->grid->dim; axis++)
            mark.index[axis]--;
        LIST_APPEND(&conserver->marks, mark, purpose);
        /* NOLINTNEXTLINE(bugprone-sizeof-expression): the entries are pointers */
        LIST_APPEND(&conserver->marked, block, purpose);
    }
    return SDPLS_OK;
}

static sdpls_status add_seed(struct conserver *conserver, const struct volume_block *block,
                             int64_t piece, const struct cell_mask *cells)
{
    int32_t *first = &conserver->first_seed[block->number];
    for (int32_t i = *first; i; i = conserver->seeds.items[i - 1].next)
        if (conserver->seeds.items[i - 1].piece == piece) {
            mask_join(&conserver->seeds.items[i - 1].cells, cells);
            return SDPLS_OK;
        }
    LIST_APPEND(&conserver->seeds, ((struct seed){*cells, block->number, piece, *first, 0}),
                purpose);
    *first = (int32_t)conserver->seeds.count;
    return SDPLS_OK;
}

static sdpls_status add_guest_cell(struct conserver *conserver, const struct guest_cell *guest)
{
    const struct lattice *lattice = &conserver->blocks.lattice;
    const int64_t piece = conserver->components.part_count + (int64_t)guest->guest;
    int64_t cell[3], index[3];
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = (int64_t)guest->index[axis];
        index[axis] = (cell[axis] - lattice->cells.lo[axis]) / BLOCK;
    }
    const int offset = offset_in_block(lattice_cells(lattice, index), cell);
    TRY(sdpls_use_block(conserver, lattice_number(lattice, index)));
    struct volume_block *block = conserver->blocks.at[lattice_number(lattice, index)];
    if (guest->defect > 0)
        set_defect(block, offset, (float)guest->defect);
    struct cell_mask one = {{0}};
    mask_add(&one, offset);
    conserver->pieces[piece].name = (int64_t)guest->name;
    return add_seed(conserver, block, piece, &one);
}

static sdpls_status list_pieces(struct conserver *conserver)
{
    const struct components *components = &conserver->components;
    conserver->piece_count = components->part_count + conserver->guests.count;
    free(conserver->pieces);
    ALLOCATE(conserver->pieces, conserver->piece_count + 1, purpose);
    free(conserver->tallies);
    ALLOCATE(conserver->tallies, (conserver->stepper->call.threads + 1) * tally_pitch(conserver),
             purpose);
    free(conserver->focus_sums);
    ALLOCATE(conserver->focus_sums, conserver->stepper->call.threads * tally_pitch(conserver),
             purpose);
    for (int64_t part = 0; part < components->part_count; part++)
        conserver->pieces[part].name = components->parts[part].name;
    while (conserver->seeds.count > 0)
        conserver->first_seed[conserver->seeds.items[--conserver->seeds.count].block] = 0;
    for (int64_t item = 0; item < conserver->marked.count; item++)
        for (int64_t i = components->first_fragment[item]; i < components->first_fragment[item + 1];
             i++)
            TRY(add_seed(conserver, conserver->marked.items[item], components->fragments[i].part,
                         &components->fragments[i].cells));
    for (int64_t i = 0; i < conserver->guests.cells[0].count; i++)
        TRY(add_guest_cell(conserver, &conserver->guests.cells[0].items[i]));
    return SDPLS_OK;
}

sdpls_status sdpls_find_pieces(struct conserver *conserver)
{
    TRY(sdpls_ranks_agree(conserver->grid, list_marks(conserver)));
    TRY(sdpls_components_find(&conserver->components, conserver->marks.items,
                              conserver->marks.count));
    TRY(sdpls_guests_invite(&conserver->guests, &conserver->components, conserver->marked.items));
    return sdpls_ranks_agree(conserver->grid, list_pieces(conserver));
}

struct cell_mask sdpls_seeded_cells(const struct conserver *conserver, int64_t number)
{
    struct cell_mask cells = {{0}};
    for (const struct seed *seed = first_seed_of(conserver, number); seed;
         seed = next_seed(conserver, seed))
        mask_join(&cells, &seed->cells);
    return cells;
}

sdpls_status sdpls_merge_pieces(struct conserver *conserver, void *records, size_t size,
                                record_merger merge)
{
    return sdpls_guests_merge(&conserver->guests, &conserver->components, records, size, merge);
}
