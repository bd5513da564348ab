/* Passes on the volume that a piece cannot keep. Such pieces are few, so all ranks hear of them,
 * and each offers the nearest cell that it has of a piece that still seeks. */
#include "stepper/conserve/conserver.h"

#include "comm/ranks.h"

/* Each is an array with an entry per donor of any rank. Distances and cells are negated, since the
 * ranks can find a largest value. */
struct gifts {
    int64_t count;
    int64_t *name, *volume_bits;
    int64_t *nearness, *cell;           /* of this rank's offer */
    int64_t *taker;                     /* the part that has that cell */
    int64_t *best_nearness, *best_cell; /* of all offers */
};

enum { COLUMNS = 7 };
static const int64_t no_offer = INT64_MIN;

static bool is_donor(const struct conserver *conserver, int64_t part)
{
    const struct piece *piece = &conserver->pieces[part];
    return part_is_root(&conserver->components.parts[part]) && piece->role == PIECE_RESIGNED &&
           !piece_is_settled(piece);
}

/* The square of the way from a cell to the nearest of a box, in cells. */
static int64_t square_distance(const sdpls_grid *grid, const int64_t cell[3], struct box box)
{
    int64_t square = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        const int64_t below = box.lo[axis] - cell[axis], above = cell[axis] - (box.hi[axis] - 1);
        int64_t gap = larger_index(larger_index(below, above), 0);
        if (gap > 0 && grid_is_periodic(grid, axis))
            gap = smaller_index(gap, grid->domain.hi[axis] + smaller_index(below, above));
        square += gap * gap;
    }
    return square;
}

static void offer_fragment(const struct conserver *conserver, const struct volume_block *block,
                           const struct fragment *fragment, const int64_t from[3],
                           struct gifts *gifts, int64_t gift)
{
    FOR_EACH_IN_MASK (offset, &fragment->cells) {
        int64_t cell[3];
        cell_at_offset(block, offset, cell);
        const int64_t nearness = -square_distance(conserver->grid, from, box_of_cell(cell));
        const int64_t name = -cell_name_of(conserver->grid, cell);
        if (nearness > gifts->nearness[gift] ||
            (nearness == gifts->nearness[gift] && name > gifts->cell[gift])) {
            gifts->nearness[gift] = nearness;
            gifts->cell[gift] = name;
            gifts->taker[gift] = fragment->part;
        }
    }
}

/* A donor is where its first cell is. The blocks nearby come first, so that few cells are looked
 * at. */
static void make_offer(const struct conserver *conserver, struct gifts *gifts, int64_t gift)
{
    const struct components *components = &conserver->components;
    const int64_t *cells = conserver->grid->domain.hi, name = gifts->name[gift];
    const int64_t from[3] = {name % cells[0], name / cells[0] % cells[1],
                             name / cells[0] / cells[1]};
    gifts->nearness[gift] = gifts->cell[gift] = no_offer;
    for (int near_only = 1; near_only >= 0 && gifts->nearness[gift] < -BLOCK * BLOCK; near_only--)
        for (int64_t item = 0; item < conserver->marked.count; item++) {
            const struct volume_block *block = conserver->marked.items[item];
            const int64_t nearness = -square_distance(conserver->grid, from, block->cells);
            if (nearness < gifts->nearness[gift] || (near_only && nearness < -BLOCK * BLOCK))
                continue;
            for (int64_t i = components->first_fragment[item];
                 i < components->first_fragment[item + 1]; i++)
                if (conserver->pieces[components->fragments[i].part].role == PIECE_SEEKING)
                    offer_fragment(conserver, block, &components->fragments[i], from, gifts, gift);
        }
}

/* A donor's excess becomes its due, and the taker's debt. */
static void publish(struct conserver *conserver, struct gifts *gifts, int64_t gift)
{
    for (int64_t part = 0; part < conserver->components.part_count; part++)
        if (is_donor(conserver, part)) {
            const double excess = piece_excess(&conserver->pieces[part]);
            exact_sum_add(&conserver->tallies[part].received, excess);
            gifts->name[gift] = conserver->pieces[part].name;
            memcpy(&gifts->volume_bits[gift++], &excess, sizeof excess);
        }
}

static sdpls_status find_takers(const struct conserver *conserver, struct gifts *gifts)
{
    for (int64_t gift = 0; gift < gifts->count; gift++) {
        make_offer(conserver, gifts, gift);
        gifts->best_nearness[gift] = gifts->nearness[gift];
    }
    TRY(sdpls_ranks_reduce(conserver->grid, REDUCE_MAX_INT64, gifts->best_nearness, gifts->count));
    for (int64_t gift = 0; gift < gifts->count; gift++)
        gifts->best_cell[gift] =
            gifts->nearness[gift] == gifts->best_nearness[gift] ? gifts->cell[gift] : no_offer;
    return sdpls_ranks_reduce(conserver->grid, REDUCE_MAX_INT64, gifts->best_cell, gifts->count);
}

static sdpls_status pass_gifts(struct conserver *conserver, struct gifts *gifts, int64_t first)
{
    publish(conserver, gifts, first);
    TRY(sdpls_ranks_reduce(conserver->grid, REDUCE_SUM_INT64, gifts->name, 2 * gifts->count));
    TRY(find_takers(conserver, gifts));
    struct exact_sum handed_over = {0}, unplaced = {0};
    for (int64_t gift = 0; gift < gifts->count; gift++) {
        double excess;
        memcpy(&excess, &gifts->volume_bits[gift], sizeof excess);
        if (gifts->best_cell[gift] == no_offer) {
            exact_sum_add(&unplaced, -excess);
            continue;
        }
        exact_sum_add(&handed_over, fabs(excess));
        if (gifts->best_cell[gift] == gifts->cell[gift])
            exact_sum_add(&conserver->tallies[gifts->taker[gift]].received, -excess);
    }
    struct remainders *remainders = &conserver->stepper->conservation.pending;
    const double *along = conserver->blocks.unit.along, unit = along[0] * along[1] * along[2];
    remainders->handed_over += exact_sum_value(handed_over) * unit;
    remainders->unplaced += exact_sum_value(unplaced) * unit;
    return SDPLS_OK;
}

sdpls_status sdpls_hand_over(struct conserver *conserver)
{
    int64_t count = 0, first;
    for (int64_t part = 0; part < conserver->components.part_count; part++)
        count += is_donor(conserver, part);
    TRY(sdpls_ranks_count_before(conserver->grid, count, &first));
    TRY(sdpls_ranks_reduce(conserver->grid, REDUCE_SUM_INT64, &count, 1));
    int64_t *table =
        sdpls_allocate_zeros(COLUMNS * count, sizeof *table, "the volume to hand over");
    sdpls_status status = sdpls_ranks_agree(conserver->grid, table ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    if (status == SDPLS_OK) {
        struct gifts gifts = {count,
                              table,
                              table + count,
                              table + 2 * count,
                              table + 3 * count,
                              table + 4 * count,
                              table + 5 * count,
                              table + 6 * count};
        status = pass_gifts(conserver, &gifts, first);
    }
    free(table);
    return status;
}
