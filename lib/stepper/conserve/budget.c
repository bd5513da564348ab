/* A piece is a control volume. In a step its inside volume changes by
 *     what flows in from full neighbours + the wetted share of what flows in through a side
 *     + sum(alpha div v V),
 * and by nothing from empty neighbours. All terms of that budget are in this file, with the test
 * that tells a real change from the noise of a velocity that is meant to have no divergence. */
#include "stepper/conserve/at_solid.h"
#include "stepper/conserve/faces.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "simd/vec.h"

enum term {
    INFLOW,    /* net, through the outer faces */
    EXPANSION, /* sum(alpha div v V) */

    GROSS_INFLOW,     /* half the size of the flow through all outer faces, full or empty */
    SIDE_FLOW,        /* the size of the flow through the sides, wetted or not */
    DIVERGENCE,       /* sum(|div v| V) */
    REAL_DIVERGENCE,  /* what of it neither sampling nor a pressure solver explains */
    SOLVER_ALLOWANCE, /* what a pressure solver would explain */

    VOLUME,
    ENCLOSED, /* see enclosed_cells */
    CHANGE,   /* of the inside volume, by the stages */
    RESPONSE, /* the volume that a shift of one least width would remove */
    BEND,     /* the second derivative of the volume in that shift */
    TERMS
};

_Static_assert((int)TERMS == (int)SPLIT_TERMS, "the kernel adds all terms");

/* So many cells' terms wait to be added together, and so many cells are asked for early. */
enum { BATCH = 32, CELLS_AHEAD = 12 };

/* The largest of each. */
enum extreme { DEPTH_INSIDE, DEPTH_OUTSIDE, RISE, WEIGHT, EXTREMES };

struct account {
    struct exact_sum sums[TERMS];
    double extremes[EXTREMES];
    int64_t cells, open_rows; /* see enclosed_cells for the rows */
    int64_t sides; /* a bit for each that it touches; both of an axis that it wraps around */
};

struct audit {
    struct face_flow flow;
    int long_axis, resolved_axes;
    int64_t thin_cells; /* how many lie behind each other along the axes that set no length */
    struct account *of_fragment, *of_piece;
};

size_t sdpls_budget_size(void)
{
    _Static_assert(sizeof(struct focus_sums) <= sizeof(struct account), "the largest record");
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
    account->cells += other->cells;
    account->open_rows += other->open_rows;
    account->sides |= other->sides;
}

/* What the cells of a block have in common. */
struct audited_block {
    const struct volume_block *block;
    const struct marked_cell *next_marks; /* the next block's, to prefetch */
    struct patch faces[3];
    double duration;
    /* For each face: the cells that have a side across it, and those with a side or a piece. */
    struct cell_mask on_side[6], closed[6];
    /* Per axis and cell: the first of the four faces that give its roughness, from its own lower
     * one, and their areas; these are 0 on an axis that is too short. */
    int first_face[3][BLOCK];
    double third_difference[3][BLOCK][4];
};

/* Beyond any stable step; it keeps a singular formula from overflowing the sums. */
static inline double bounded(double flux)
{
    const double most = 1e6;
    return __builtin_expect(fabs(flux) <= most, 1) ? flux : clamp_between(flux, -most, most);
}

static inline const double *value_at(const struct patch *patch, const int index[3])
{
    return patch->first + index[0] * patch->stride[0] + index[1] * patch->stride[1] +
           index[2] * patch->stride[2];
}

/* From a velocity times its face's factor to the volume that passes in the step. */
static inline double flux_scale(const struct audited_block *audited, int axis, const int index[3])
{
    const struct block_metric *metric = audited->block->metric;
    const int a = (axis + 1) % 3, b = (axis + 2) % 3;
    return audited->duration * (metric->volume[a][index[a]] * metric->volume[b][index[b]]);
}

INLINE double roughness(int dim, const struct audited_block *audited, const int index[3])
{
    double sum = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
        const ptrdiff_t stride = audited->faces[axis].stride[axis];
        const double *weight = audited->third_difference[axis][index[axis]];
        const double *v = value_at(&audited->faces[axis], index) +
                          audited->first_face[axis][index[axis]] * stride;
        if (weight[1] != 0)
            sum += fabs(((v[0] * weight[0] + v[3 * stride] * weight[3]) +
                         (v[stride] * weight[1] + v[2 * stride] * weight[2])) *
                        flux_scale(audited, axis, index));
    }
    return sum;
}

/* `full` has a bit for each face with a full cell of no piece across it, and `closed` for each
 * with a piece or a side. */
INLINE void enter_flow(int dim, const struct audited_block *audited, const struct marked_cell *mark,
                       unsigned full, unsigned closed, double terms[TERMS])
{
    const struct volume_block *block = audited->block;
    const struct block_metric *metric = block->metric;
    const int offset = mark->offset;
    const int index[3] = {offset_along(offset, 0), offset_along(offset, 1),
                          offset_along(offset, 2)};
    static const double share[2] = {0, 1};
    double divergence = 0, through = 0, net = 0, gross = 0, stretching = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
        const int i = index[axis];
        const ptrdiff_t stride = audited->faces[axis].stride[axis];
        const double *lower = value_at(&audited->faces[axis], index);
        const double scale = flux_scale(audited, axis, index);
        const double so_far = divergence;
#pragma GCC unroll 2
        for (int upper = 0; upper < 2; upper++) {
            const double flux =
                lower[upper * stride] * (face_area(metric, axis, i + upper) * scale);
            const double inflow = bounded(upper ? -flux : flux);
            net += share[full >> (2 * axis + upper) & 1] * inflow;
            gross += share[~closed >> (2 * axis + upper) & 1] * fabs(inflow);
            divergence -= inflow;
            through += fabs(inflow);
        }
        stretching += fabs(divergence - so_far);
    }
    terms[INFLOW] = net;
    terms[GROSS_INFLOW] = gross / 2;
    terms[EXPANSION] = (mark->before + mark->after) / 2 * divergence;
    terms[DIVERGENCE] = fabs(divergence);
    terms[SOLVER_ALLOWANCE] =
        SOLVER_FLOW_TOLERANCE / 2 * through + SOLVER_VOLUME_TOLERANCE * terms[VOLUME] +
        smaller(SOLVER_REST_TOLERANCE * terms[VOLUME], SOLVER_STRETCH_SHARE * stretching);
    if (fabs(divergence) > terms[SOLVER_ALLOWANCE])
        terms[REAL_DIVERGENCE] =
            larger(fabs(divergence) - SAMPLING_ERROR * roughness(dim, audited, index) -
                       terms[SOLVER_ALLOWANCE],
                   0);
}

/* At a solid only the open parts of the faces count, and what they leave over has come through the
 * wall, which may move. The library does not know in which sense the host's velocity is free of
 * divergence there, so all of it may be noise. */
static void enter_wall(int dim, const struct audited_block *audited, const struct marked_cell *mark,
                       unsigned full, const double open[6], double terms[TERMS])
{
    const double wetted = (mark->before + mark->after) / 2;
    double inflow = 0, from_wall = 0;
    for (int side = 0; side < 2 * dim; side++) {
        double face[TERMS] = {0};
        enter_flow(dim, audited, mark, 1U << side, 0, face);
        from_wall -= wetted * open[side] * face[INFLOW];
        inflow += (full >> side & 1) * open[side] * face[INFLOW];
        terms[SOLVER_ALLOWANCE] += (full >> side & 1) * fabs(face[INFLOW]);
    }
    terms[INFLOW] = inflow + from_wall;
    terms[SOLVER_ALLOWANCE] += fabs(from_wall);
    terms[EXPANSION] = terms[DIVERGENCE] = terms[REAL_DIVERGENCE] = 0;
}

static void enter_sides(const struct audit *audit, const struct audited_block *audited,
                        const struct marked_cell *mark, const double open[6], double terms[TERMS],
                        struct account *account)
{
    const sdpls_grid *grid = audit->flow.conserver->grid;
    const struct volume_block *block = audited->block;
    const int offset = mark->offset;
    const int index[3] = {offset_along(offset, 0), offset_along(offset, 1),
                          offset_along(offset, 2)};
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2, upper = side % 2;
        if (!mask_has(&audited->on_side[side], offset))
            continue;
        const struct patch *faces = &audited->faces[axis];
        const double area = terms[VOLUME] / block->metric->volume[axis][index[axis]] *
                            face_area(block->metric, axis, index[axis] + upper);
        const double flux =
            value_at(faces, index)[upper * faces->stride[axis]] * area * audited->duration;
        const double inflow = bounded(upper ? -flux : flux);
        const double share = open[side] * block->on_side[side_face(grid->dim, side, offset)];
        terms[INFLOW] += share * inflow;
        terms[GROSS_INFLOW] += fabs(inflow) / 2;
        terms[SIDE_FLOW] += fabs(inflow);
        account->sides |= metric_sets_length(grid, axis) << side;
    }
}

/* Without exact rates, a cut cell's
 * fraction falls on average from 1 to 0 while phi goes through its rise. */
static inline void enter_response(const struct volume_block *block, const struct marked_cell *mark,
                                  double volume, double terms[TERMS])
{
    const double weight = block->weights.weight[mark->offset];
    if (block->has_rates) {
        terms[RESPONSE] = -volume * weight * mark->rates[0];
        terms[BEND] = volume * weight * weight * mark->rates[1];
        return;
    }
    const int times_cut = is_clearly_cut(mark->before) + is_clearly_cut(mark->after);
    terms[RESPONSE] = times_cut * volume / 2 * weight * smaller(1 / mark->rise, MOST_RATE);
}

static inline void enter_shape(const struct audited_block *audited, const struct marked_cell *mark,
                               double terms[TERMS], double extremes[EXTREMES])
{
    const struct volume_block *block = audited->block;
    const int offset = mark->offset;
    const double before = mark->before, after = mark->after;
    const double volume = volume_at(block->metric, offset), open = open_at(block, offset),
                 rise = mark->rise;
    const double phi = mark->phi;
    terms[VOLUME] = volume;
    terms[ENCLOSED] = before;
    terms[CHANGE] = (after - before) * volume * open;
    if (block->is_shifted)
        enter_response(block, mark, volume * open, terms);
    if (block->is_shifted && is_clearly_cut(after))
        extremes[WEIGHT] = larger(extremes[WEIGHT], block->weights.weight[offset]);
    extremes[DEPTH_INSIDE] = larger(extremes[DEPTH_INSIDE], -phi);
    extremes[DEPTH_OUTSIDE] = larger(extremes[DEPTH_OUTSIDE], phi);
    extremes[RISE] = larger(extremes[RISE], rise);
}

/* The full cells that a piece encloses are the sum of x n_x over its faces to them, with x counted
 * in cells along the long axis. Rows of them that end at a side instead stay open. */
static inline void count_rows(unsigned full, int64_t x, struct account *account)
{
    const int64_t below = full & 1, above = full >> 1 & 1;
    account->sums[ENCLOSED].whole += below * x - above * (x + 1);
    account->open_rows += below - above;
    account->cells++;
}

/* The cells of pieces are scattered, and each would else wait for memory in turn. Unless this is
 * inlined, gcc takes it for a function without effect. */
INLINE void prefetch_cell(const struct audited_block *audited, int n)
{
    const struct volume_block *block = audited->block;
    if (n >= block->mark_count)
        return;
    const int offset = block->marks[n].offset;
    const int index[3] = {offset_along(offset, 0), offset_along(offset, 1),
                          offset_along(offset, 2)};
    __builtin_prefetch(block->own_weight + offset);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        if (axis == block->shape.dim)
            break;
        const double *lower = value_at(&audited->faces[axis], index);
        __builtin_prefetch(lower);
        __builtin_prefetch(lower + audited->faces[axis].stride[axis]);
    }
}

static void audit_fragment(const struct audit *audit, const struct audited_block *audited,
                           const struct fragment *fragment, struct account *result)
{
    const sdpls_grid *grid = audit->flow.conserver->grid;
    const struct volume_block *block = audited->block;
    const struct part *part = &audit->flow.conserver->components.parts[fragment->part];
    const int dim = grid->dim, along = audit->long_axis;
    const int64_t first_x = block->cells.lo[along] + part->winding[along] * grid->domain.hi[along];
    struct cell_mask at_side = {{0}};
    for (int side = 0; side < 2 * dim; side++)
        mask_join(&at_side, &audited->on_side[side]);
    struct account account = {0};
    struct split_sums sums = {0};
    double batch[BATCH][TERMS];
    int waiting = 0;
    double open[6] = {1, 1, 1, 1, 1, 1};
    for (int n = 0; n < block->mark_count; n++) {
        const struct marked_cell *mark = &block->marks[n];
        const int offset = mark->offset;
        prefetch_cell(audited, n + CELLS_AHEAD);
        __builtin_prefetch(audited->next_marks + n);
        if (!mask_has(&fragment->cells, offset))
            continue;
        double *terms = batch[waiting];
        terms[SIDE_FLOW] = terms[REAL_DIVERGENCE] = terms[RESPONSE] = terms[BEND] = 0;
        unsigned closed = 0;
#pragma GCC unroll 6
        for (int side = 0; side < 6; side++)
            closed |= (unsigned)mask_has(&audited->closed[side], offset) << side;
        const unsigned full = mark->inside_beside & ~closed;
        enter_shape(audited, mark, terms, account.extremes);
        if (dim == 3)
            enter_flow(3, audited, mark, full, closed, terms);
        else
            enter_flow(2, audited, mark, full, closed, terms);
        if (block->solid && sdpls_open_faces(block, offset, open)) {
            enter_wall(dim, audited, mark, full, open, terms);
            account.sides |= 3 << 2 * along; /* what it encloses is not known */
        }
        if (mask_has(&at_side, offset))
            enter_sides(audit, audited, mark, open, terms, &account);
        count_rows(full >> 2 * along, first_x + offset_along(offset, along), &account);
        if (++waiting == BATCH) {
            KERNEL(add_split, grid->isa)(batch[0], waiting, &sums);
            waiting = 0;
        }
    }
    KERNEL(add_split, grid->isa)(batch[0], waiting, &sums);
    for (int term = 0; term < TERMS; term++) {
        exact_sum_add(&account.sums[term], sums.coarse[term]);
        exact_sum_add(&account.sums[term], sums.fine[term]);
    }
    for (int axis = 0; axis < dim; axis++)
        if (part->wraps >> axis & 1 && metric_sets_length(grid, axis))
            account.sides |= 3 << 2 * axis;
    *result = account;
}

static void find_closed_faces(const struct conserver *conserver, int axis, int64_t stride,
                              struct audited_block *audited)
{
    const struct volume_block *block = audited->block;
    const struct cell_mask own = sdpls_seeded_cells(conserver, block->number);
    for (int upper = 0, way = -1; upper < 2; upper++, way += 2) {
        const int side = 2 * axis + upper;
        const struct cell_mask other = sdpls_seeded_cells(conserver, block->number + way * stride);
        const struct cell_mask across = mask_moved(&other, axis, way * (BLOCK - 1));
        audited->closed[side] = mask_moved(&own, axis, -way);
        mask_join(&audited->closed[side], &across);
        if (box_is_empty(cells_on_side(conserver->grid, block, side)))
            continue;
        int length[3] = {BLOCK, BLOCK, BLOCK};
        length[axis] = 1;
        const struct cell_mask layer = mask_of_extent(length);
        audited->on_side[side] = mask_moved(&layer, axis, upper * (block->shape.length[axis] - 1));
        mask_join(&audited->closed[side], &audited->on_side[side]);
    }
}

/* A cell's roughness is the third difference of the flow through the four faces nearest to it.
 * At a side they lie one way, and show an error of the outermost face only half as well. */
static void find_third_differences(int axis, struct box faces, struct audited_block *audited)
{
    static const double signs[4] = {-1, 3, -3, 1};
    const struct volume_block *block = audited->block;
    for (int i = 0; i < block->shape.length[axis] && box_length(faces, axis) >= 4; i++) {
        const int64_t index = block->cells.lo[axis] + i;
        const int64_t first =
            smaller_index(larger_index(index - 1, faces.lo[axis]), faces.hi[axis] - 4);
        audited->first_face[axis][i] = (int)(first - index);
        const double end_factor = first == index - 1 ? 1 : 2;
        for (int n = 0; n < 4; n++)
            audited->third_difference[axis][i][n] =
                end_factor * signs[n] *
                face_area(block->metric, axis, i + audited->first_face[axis][i] + n);
    }
}

static sdpls_status audit_block(void *context, int64_t item, int thread)
{
    const struct audit *audit = context;
    const struct conserver *conserver = audit->flow.conserver;
    const struct components *components = &conserver->components;
    const struct volume_block *block = conserver->marked.items[item];
    struct audited_block audited = {.block = block, .duration = audit->flow.duration};
    prefetch_block(&conserver->marked, item + 1);
    sdpls_read_faces(&audit->flow, block, thread, audited.faces);
    for (int axis = 0; axis < conserver->grid->dim; axis++) {
        find_third_differences(axis, audited.faces[axis].box, &audited);
        audited.faces[axis] = patch_part(&audited.faces[axis], block->cells);
    }
    for (int n = 0; n < CELLS_AHEAD; n++)
        prefetch_cell(&audited, n);
    const int64_t *count = conserver->blocks.lattice.pieces.hi;
    int64_t stride = 1;
    for (int axis = 0; axis < conserver->grid->dim; stride *= count[axis++])
        find_closed_faces(conserver, axis, stride, &audited);
    audited.next_marks =
        conserver->marked.items[smaller_index(item + 1, conserver->marked.count - 1)]->marks;
    for (int64_t i = components->first_fragment[item]; i < components->first_fragment[item + 1];
         i++)
        audit_fragment(audit, &audited, &components->fragments[i], &audit->of_fragment[i]);
    return SDPLS_OK;
}

static double total(const struct account *account, enum term term)
{
    return exact_sum_value(account->sums[term]);
}

static bool has_open_side(const sdpls_grid *grid)
{
    for (int side = 0; side < 2 * grid->dim; side++)
        if (grid->sides[side].kind == SDPLS_BOUNDARY_OPEN && metric_sets_length(grid, side / 2))
            return true;
    return false;
}

/* Where the piece's own cells expand, the budget is what the velocity says. Where they do not, a
 * net inflow is the sum of the divergence in all that the piece encloses. It is real, from a source
 * or a side, only if it exceeds what the piece's own noise would add up to there. */
static double budget_of(const struct audit *audit, const struct account *account)
{
    const sdpls_grid *grid = audit->flow.conserver->grid;
    const double inflow = total(account, INFLOW) + total(account, EXPANSION),
                 divergence = total(account, DIVERGENCE);
    if (total(account, REAL_DIVERGENCE) > divergence / 2)
        return inflow;
    /* This is 20 times the cells that a circle or a sphere encloses per cell of its own. */
    const double cells = (double)account->cells / (double)audit->thin_cells;
    const double depth = audit->resolved_axes == 3 ? sqrt(cells) : cells;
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

/* Halley's step: with an even weight it finds the shift at once. */
static double first_slope(const struct account *account, double budget)
{
    const double slope = total(account, RESPONSE), excess = total(account, CHANGE) - budget;
    const double change = total(account, BEND) * excess / (2 * slope);
    return fabs(change) < slope / 4 ? slope - change : slope;
}

/* Gives its size in cells. */
static double plan_piece(const struct audit *audit, const struct account *account,
                         struct piece *piece)
{
    const struct conserver *conserver = audit->flow.conserver;
    const double width = metric_least_width(conserver->grid);
    const double rise = account->extremes[RISE] * width, volume = total(account, VOLUME);
    const double per_cell = volume / (double)account->cells;
    const double enclosed = enclosed_cells(audit, account);
    piece->budget = budget_of(audit, account);
    piece->meets_flow =
        total(account, SIDE_FLOW) > total(account, SOLVER_ALLOWANCE) / (double)account->cells;
    piece->size = is_finite(enclosed) ? larger(volume, fabs(enclosed) * per_cell) : volume;
    piece->focus.heaviest = account->extremes[WEIGHT];
    piece->focus.least_cells = LEAST_FOCUS * audit->thin_cells;
    piece->focus.cells[0] = account->cells;
    piece->move.limit = MOST_SHIFT * rise;
    piece->slope = total(account, RESPONSE) > 0 ? first_slope(account, piece->budget) / width
                                                : LEAST_WEIGHT * volume / rise;
    /* One that was born in this step is what it has become. */
    const bool is_drop = 2 * enclosed + total(account, CHANGE) / per_cell > 0;
    const double removal =
        account->extremes[is_drop ? DEPTH_INSIDE : DEPTH_OUTSIDE] + SPECK_CLEARANCE * rise;
    piece->removal = is_drop ? removal : -removal;
    const double cells = fabs(enclosed + piece->budget / per_cell) / (double)audit->thin_cells;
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
    audit->thin_cells = 1;
    for (int axis = 0; axis < conserver->grid->dim; axis++) {
        if (cells[axis] > cells[audit->long_axis])
            audit->long_axis = axis;
        if (metric_sets_length(conserver->grid, axis))
            audit->resolved_axes++;
        else
            audit->thin_cells *= cells[axis];
    }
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
