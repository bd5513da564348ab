/* A piece is a control volume. In a step its inside volume changes by
 *     what flows in from full neighbours + the wetted share of what flows in through a side
 *     + sum(alpha div v V),
 * and by nothing from empty neighbours. All terms of that budget are in this file, with the test
 * that tells a real change from the noise of a velocity that is meant to have no divergence. */
#include "stepper/conserve/faces.h"

#include "base/threads.h"
#include "comm/ranks.h"

enum term {
    INFLOW,    /* net, through the outer faces */
    EXPANSION, /* sum(alpha div v V) */

    GROSS_INFLOW,     /* the same faces, each by its size */
    SIDE_FLOW,        /* the size of the flow through the sides, wetted or not */
    DIVERGENCE,       /* sum(|div v| V) */
    REAL_DIVERGENCE,  /* what of it neither sampling nor a pressure solver explains */
    SOLVER_ALLOWANCE, /* what a pressure solver would explain */

    CELLS,
    VOLUME,
    ENCLOSED, /* see enclosed_cells */
    CHANGE,   /* of the inside volume, by the stages */
    RESPONSE, /* the volume that a shift of one least width would remove */
    TERMS
};

/* The largest of each. */
enum extreme { DEPTH_INSIDE, DEPTH_OUTSIDE, RISE, EXTREMES };

struct account {
    struct exact_sum sums[TERMS];
    double extremes[EXTREMES];
    int64_t open_rows; /* see enclosed_cells */
    int64_t sides;     /* a bit for each that it touches; both of an axis that it wraps around */
};

struct audit {
    struct face_flow flow;
    int long_axis;
    struct account *of_fragment, *of_piece;
};

size_t sdpls_budget_size(void)
{
    return sizeof(struct account);
}

static void merge_accounts(void *into, const void *from)
{
    struct account *account = into;
    const struct account *other = from;
    for (int term = 0; term < TERMS; term++)
        exact_sum_merge(&account->sums[term], other->sums[term]);
    for (int i = 0; i < EXTREMES; i++)
        account->extremes[i] = larger(account->extremes[i], other->extremes[i]);
    account->open_rows += other->open_rows;
    account->sides |= other->sides;
}

/* A cell of a piece, and its own terms. */
struct entry {
    const struct volume_block *block;
    const struct part *part;
    int offset;
    int64_t cell[3];
    unsigned full; /* a bit for each face with a full cell of no piece across it */
    double terms[TERMS];
};

/* The full cells that a piece encloses are the sum of x n_x over its faces to them, with x counted
 * in cells along the long axis. Rows of them that end at a side instead stay open. */
static void count_rows(const struct audit *audit, struct entry *entry, struct account *account)
{
    const int axis = audit->long_axis;
    const int64_t below = entry->full >> 2 * axis & 1, above = entry->full >> (2 * axis + 1) & 1;
    const int64_t x = entry->cell[axis] +
                      entry->part->winding[axis] * audit->flow.conserver->grid->domain.hi[axis];
    entry->terms[ENCLOSED] =
        entry->block->before[entry->offset] + (double)(below * x - above * (x + 1));
    account->open_rows += below - above;
}

/* The third difference of the four faces nearest to a cell's two. */
static double roughness(const struct patch *faces, int axis, const double *lower, int64_t index)
{
    if (box_length(faces->box, axis) < 4)
        return 0;
    const ptrdiff_t stride = faces->stride[axis];
    const int64_t first =
        smaller_index(larger_index(index - 1, faces->box.lo[axis]), faces->box.hi[axis] - 4);
    const double *v = lower + (first - index) * stride;
    return fabs((v[3 * stride] - v[0]) - 3 * (v[2 * stride] - v[stride]));
}

/* Beyond any stable step; it keeps a singular formula from overflowing the sums. */
static const double most_flux = 1e6;

static void enter_flow(const struct audit *audit, const struct patch faces[3], struct entry *entry,
                       struct account *account)
{
    const struct conserver *conserver = audit->flow.conserver;
    const sdpls_grid *grid = conserver->grid;
    const struct volume_block *block = entry->block;
    const double scale = audit->flow.duration * conserver->per_volume;
    double *terms = entry->terms, divergence = 0, through = 0, sampling = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        const double *lower = patch_at(&faces[axis], entry->cell);
        double area = 0;
        for (int upper = 0, side = 2 * axis; upper < 2; upper++, side++) {
            area = metric_face_area(grid, axis, entry->cell, upper) * scale;
            const double inflow = clamp_between(
                (upper ? -lower[faces[axis].stride[axis]] : *lower) * area, -most_flux, most_flux);
            double share = entry->full >> side & 1;
            if (entry->cell[axis] == (upper ? grid->domain.hi[axis] - 1 : 0) &&
                !grid_is_periodic(grid, axis)) {
                share = block->on_side[side_face(grid->dim, side, entry->offset)];
                terms[SIDE_FLOW] += fabs(inflow);
                account->sides |= 1 << side;
            }
            terms[INFLOW] += share * inflow;
            terms[GROSS_INFLOW] += share * fabs(inflow);
            divergence -= inflow;
            through += fabs(inflow) / 2;
        }
        sampling += roughness(&faces[axis], axis, lower, entry->cell[axis]) * fabs(area);
    }
    terms[EXPANSION] =
        (block->before[entry->offset] + block->fraction[entry->offset]) / 2 * divergence;
    terms[DIVERGENCE] = fabs(divergence);
    terms[SOLVER_ALLOWANCE] =
        SOLVER_FLOW_TOLERANCE * through + SOLVER_VOLUME_TOLERANCE * terms[VOLUME];
    terms[REAL_DIVERGENCE] =
        larger(fabs(divergence) - SAMPLING_ERROR * sampling - terms[SOLVER_ALLOWANCE], 0);
}

static void enter_shape(const struct audit *audit, double phi, struct entry *entry,
                        struct account *account)
{
    const struct volume_block *block = entry->block;
    const int offset = entry->offset;
    const double after = block->fraction[offset];
    const double volume = volume_in_units(audit->flow.conserver, entry->cell);
    entry->terms[CELLS] = 1;
    entry->terms[VOLUME] = volume;
    entry->terms[CHANGE] = (after - block->before[offset]) * volume;
    /* On average, a cut cell's fraction falls from 1 to 0 while phi goes through its rise. */
    const double before = block->before[offset];
    const int times_cut = (before > 0 && before < 1) + (after > 0 && after < 1);
    if (block->is_shifted)
        entry->terms[RESPONSE] =
            times_cut * volume / 2 *
            smaller((double)block->weights.weight[offset] / block->rise[offset], 1e6);
    double *extremes = account->extremes;
    extremes[DEPTH_INSIDE] = larger(extremes[DEPTH_INSIDE], -phi);
    extremes[DEPTH_OUTSIDE] = larger(extremes[DEPTH_OUTSIDE], phi);
    extremes[RISE] = larger(extremes[RISE], block->rise[offset]);
}

/* For each face, the block's cells that have a cell of any piece across it. */
static void find_pieces_beside(const struct conserver *conserver, const struct volume_block *block,
                               struct cell_mask beside[6])
{
    const struct cell_mask own = sdpls_seeded_cells(conserver, block->number);
    const int64_t *count = conserver->blocks.lattice.pieces.hi;
    for (int64_t axis = 0, stride = 1; axis < conserver->grid->dim; stride *= count[axis++])
        for (int way = -1; way <= 1; way += 2) {
            const struct cell_mask other =
                sdpls_seeded_cells(conserver, block->number + way * stride);
            const struct cell_mask across = mask_moved(&other, (int)axis, way * (BLOCK - 1));
            struct cell_mask *cells = &beside[2 * axis + (way > 0)];
            *cells = mask_moved(&own, (int)axis, -way);
            mask_join(cells, &across);
        }
}

static unsigned full_neighbours(const sdpls_grid *grid, const struct entry *entry,
                                const struct cell_mask beside[6])
{
    unsigned full = entry->block->inside_beside[entry->offset];
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        const bool is_ghost = !grid_is_periodic(grid, axis) &&
                              entry->cell[axis] == (side % 2 ? grid->domain.hi[axis] - 1 : 0);
        full &= ~((unsigned)(is_ghost | mask_has(&beside[side], entry->offset)) << side);
    }
    return full;
}

static sdpls_status audit_block(void *context, int64_t item, int thread)
{
    const struct audit *audit = context;
    const struct conserver *conserver = audit->flow.conserver;
    const struct components *components = &conserver->components;
    const struct volume_block *block = conserver->marked.items[item];
    const struct patch phi = sdpls_block_phi(conserver->blocks.tiles, block->cells, NULL);
    struct patch faces[3];
    struct cell_mask beside[6];
    sdpls_read_faces(&audit->flow, block, thread, faces);
    find_pieces_beside(conserver, block, beside);
    for (int64_t i = components->first_fragment[item]; i < components->first_fragment[item + 1];
         i++) {
        const struct fragment *fragment = &components->fragments[i];
        struct account account = {0};
        FOR_EACH_IN_MASK (offset, &fragment->cells) {
            struct entry entry = {block, &components->parts[fragment->part], offset, {0}, 0, {0}};
            cell_at_offset(block, offset, entry.cell);
            entry.full = full_neighbours(conserver->grid, &entry, beside);
            enter_shape(audit, *patch_at(&phi, entry.cell), &entry, &account);
            enter_flow(audit, faces, &entry, &account);
            count_rows(audit, &entry, &account);
            for (int term = 0; term < TERMS; term++)
                exact_sum_add(&account.sums[term], entry.terms[term]);
        }
        for (int axis = 0; axis < 3; axis++)
            account.sides |= (components->parts[fragment->part].wraps >> axis & 1) * 3 << 2 * axis;
        audit->of_fragment[i] = account;
    }
    return SDPLS_OK;
}

static double total(const struct account *account, enum term term)
{
    return exact_sum_value(account->sums[term]);
}

static bool has_open_side(const sdpls_grid *grid)
{
    for (int side = 0; side < 2 * grid->dim; side++)
        if (grid->sides[side].kind == SDPLS_BOUNDARY_OPEN)
            return true;
    return false;
}

/* Where the piece's own cells expand, the budget is what the velocity says. Where they do not, a
 * net inflow is the sum of the divergence in all that the piece encloses. It is real, from a source
 * or a side, only if it exceeds what the piece's own noise would add up to there. */
static double budget_of(const sdpls_grid *grid, const struct account *account)
{
    const double inflow = total(account, INFLOW), divergence = total(account, DIVERGENCE);
    if (total(account, REAL_DIVERGENCE) > divergence / 2)
        return inflow + total(account, EXPANSION);
    /* This is 20 times the cells that a circle or a sphere encloses per cell of its own. */
    const int64_t *cells = grid->domain.hi;
    const bool is_flat = smaller_index(smaller_index(cells[0], cells[1]), cells[2]) <= 4;
    const double depth = is_flat ? total(account, CELLS) : sqrt(total(account, CELLS));
    double noise = depth * divergence;
    if (account->sides && has_open_side(grid))
        noise = smaller(noise, divergence + MOST_FLUX_NOISE * total(account, GROSS_INFLOW));
    return fabs(inflow) > noise + total(account, SOLVER_ALLOWANCE) ? inflow : 0;
}

/* What the piece enclosed before the stages, in cells: positive for a drop, negative for a bubble,
 * and infinite if it reaches from side to side. A side that it touches closes its open rows. */
static double enclosed_cells(const struct audit *audit, const struct account *account)
{
    const int64_t sides = account->sides >> 2 * audit->long_axis & 3;
    if (sides == 3 || (sides == 0 && account->open_rows != 0))
        return INFINITY;
    struct exact_sum enclosed = account->sums[ENCLOSED];
    if (sides == 2)
        enclosed.whole -=
            account->open_rows * audit->flow.conserver->grid->domain.hi[audit->long_axis];
    return exact_sum_value(enclosed);
}

/* Gives its size in cells. */
static double plan_piece(const struct audit *audit, const struct account *account,
                         struct piece *piece)
{
    const struct conserver *conserver = audit->flow.conserver;
    const double width = metric_least_width(conserver->grid);
    const double rise = account->extremes[RISE] * width, volume = total(account, VOLUME);
    const double per_cell = volume / total(account, CELLS);
    const double enclosed = enclosed_cells(audit, account);
    piece->budget = budget_of(conserver->grid, account);
    piece->meets_flow =
        total(account, SIDE_FLOW) > total(account, SOLVER_ALLOWANCE) / total(account, CELLS);
    piece->size = is_finite(enclosed) ? larger(volume, fabs(enclosed) * per_cell) : volume;
    piece->move.limit = MOST_SHIFT * rise;
    piece->slope = total(account, RESPONSE) > 0 ? total(account, RESPONSE) / width
                                                : LEAST_WEIGHT * volume / rise;
    /* One that was born in this step is what it has become. */
    const bool is_drop = 2 * enclosed + total(account, CHANGE) / per_cell > 0;
    const double removal =
        account->extremes[is_drop ? DEPTH_INSIDE : DEPTH_OUTSIDE] + SPECK_CLEARANCE * rise;
    piece->removal = is_drop ? removal : -removal;
    const double cells = fabs(enclosed + piece->budget / per_cell);
    const double least = larger(conserver->stepper->conservation.least_piece, NO_VOLUME);
    if (piece->meets_flow)
        piece->role = cells < 1 ? PIECE_FREE : PIECE_SEEKING;
    else
        piece->role = cells < least ? PIECE_SPECK : PIECE_SEEKING;
    return cells;
}

static sdpls_status open_accounts(struct audit *audit, struct conserver *conserver, double t,
                                  double dt)
{
    const struct components *components = &conserver->components;
    const int64_t *cells = conserver->grid->domain.hi;
    for (int axis = 1; axis < conserver->grid->dim; axis++)
        if (cells[axis] > cells[audit->long_axis])
            audit->long_axis = axis;
    TRY(sdpls_prepare_faces(&audit->flow, conserver, t, dt));
    ALLOCATE(audit->of_piece, conserver->piece_count + components->fragment_count + 1,
             "the budgets of the pieces");
    audit->of_fragment = audit->of_piece + conserver->piece_count;
    TRY(sdpls_parallel_for(conserver->stepper->call.threads, conserver->marked.count, audit_block,
                           audit));
    for (int64_t i = 0; i < components->fragment_count; i++)
        merge_accounts(&audit->of_piece[components->fragments[i].part], &audit->of_fragment[i]);
    for (int64_t i = 0; i < components->part_count; i++)
        conserver->tallies[i].change = audit->of_piece[i].sums[CHANGE];
    return SDPLS_OK;
}

/* A speck stays if no larger piece could take its volume. */
static sdpls_status close_accounts(struct audit *audit, struct conserver *conserver)
{
    TRY(sdpls_merge_pieces(conserver, audit->of_piece, sizeof *audit->of_piece, merge_accounts));
    int64_t has_taker = 0;
    for (int64_t i = 0; i < conserver->piece_count; i++) {
        struct piece *piece = &conserver->pieces[i];
        piece->has_volume = plan_piece(audit, &audit->of_piece[i], piece) >= NO_VOLUME;
        has_taker |= piece->role == PIECE_SEEKING;
    }
    TRY(sdpls_ranks_reduce(conserver->grid, REDUCE_MAX_INT64, &has_taker, 1));
    for (int64_t i = 0; !has_taker && i < conserver->piece_count; i++)
        if (conserver->pieces[i].role == PIECE_SPECK && conserver->pieces[i].has_volume)
            conserver->pieces[i].role = PIECE_SEEKING;
    return SDPLS_OK;
}

sdpls_status sdpls_find_budgets(struct conserver *conserver, sdpls_status status, double t,
                                double dt)
{
    struct audit audit = {0};
    if (status == SDPLS_OK)
        status = open_accounts(&audit, conserver, t, dt);
    status = sdpls_ranks_agree(conserver->grid, status);
    if (status == SDPLS_OK)
        status = close_accounts(&audit, conserver);
    free(audit.of_piece);
    return status;
}
