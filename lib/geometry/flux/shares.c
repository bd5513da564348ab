#include "geometry/flux/shares.h"

#include "base/memory.h"
#include "geometry/drops/cell_mask.h"
#include "geometry/flux/swept.h"
#include "geometry/pass.h"
#include "geometry/solid/fluid_cut.h"

struct share_search {
    const struct range_scan *scan;
    const struct apertures *apertures;
    const struct face_velocity *velocity;
    double dt;
};

/* One block's work. */
struct share_visit {
    const struct block *block;
    const struct share_search *search;
    struct patch velocity[3], shares[3]; /* each starts at the block's first cell */
    /* Per axis and face of the block: the real cells below and above it, as steps from the face. */
    int below[3][BLOCK + 1], above[3][BLOCK + 1];
    double per_width[3];            /* dt over the mean width */
    double per_volume[3][BLOCK][2]; /* dt times area_per_volume */
};

static void find_tables(struct share_visit *visit)
{
    const struct block *block = visit->block;
    const sdpls_grid *grid = block->grid;
    for (int axis = 0; axis < grid->dim; axis++) {
        visit->per_width[axis] = visit->search->dt / metric_uniform_width(grid, axis);
        for (int i = 0; i <= block->shape.length[axis]; i++) {
            const int64_t index = block->box.lo[axis] + i;
            visit->below[axis][i] = (int)(nearest_real_index(grid, axis, index - 1) - index);
            visit->above[axis][i] = (int)(nearest_real_index(grid, axis, index) - index);
            for (int upper = 0; upper < 2 && i < block->shape.length[axis]; upper++)
                visit->per_volume[axis][i][upper] =
                    visit->search->dt * area_per_volume(grid, 2 * axis + upper, index);
        }
    }
}

static inline double *value_at(const struct patch *patch, const int index[3])
{
    return patch->first + index[0] + index[1] * patch->stride[1] + index[2] * patch->stride[2];
}

/* The other components are means of the four faces around this one. Beyond a side nothing is known,
 * so what enters there is taken from the side itself. */
static void find_travel(const struct share_visit *visit, int axis, const int face[3],
                        double travel[3])
{
    const double normal = *value_at(&visit->velocity[axis], face);
    const int below = visit->below[axis][face[axis]], above = visit->above[axis][face[axis]];
    if (normal > 0 ? below == -1 : above == 0)
        travel[axis] = normal * visit->per_width[axis];
    for (int other = 0; other < visit->block->shape.dim; other++) {
        if (other == axis)
            continue;
        const struct patch *v = &visit->velocity[other];
        const double *low = value_at(v, face) + below * v->stride[axis],
                     *high = value_at(v, face) + above * v->stride[axis];
        travel[other] = ((low[0] + low[v->stride[other]]) + (high[0] + high[v->stride[other]])) *
                        (visit->per_width[other] / 4);
    }
}

/* Of the cells in a row, and one beyond either end: those within one cell of a sign change. Bit 1
 * is the block's first. */
static unsigned mixed_in_row(const struct block *block, int j, int k)
{
    return block->near[mark_row(j, k)] >> (BLOCK - 1) & ((4U << block->shape.length[0]) - 1);
}

/* Only a face between two cells that may be cut can sweep both phases. */
static void find_row_of_shares(const struct share_visit *visit, int axis, int j, int k)
{
    const struct block *block = visit->block;
    const int length = block->shape.length[0] + (axis == 0);
    int face[3] = {0, j, k}, below[3] = {0, j, k}, above[3] = {0, j, k};
    if (axis > 0) {
        below[axis] += visit->below[axis][face[axis]];
        above[axis] += visit->above[axis][face[axis]];
    }
    const unsigned lower = mixed_in_row(block, below[1], below[2]),
                   upper = mixed_in_row(block, above[1], above[2]);
    const double *phi = block->phi + padded_offset(0, above[1], above[2]);
    double *share = value_at(&visit->shares[axis], face);
    for (int i = 0; i < length; i++) {
        const int low = i + (axis == 0 ? visit->below[0][i] : 0),
                  high = i + (axis == 0 ? visit->above[0][i] : 0);
        share[i] = phi[high] < 0;
        if (!(lower >> (low + 1) & upper >> (high + 1) & 1))
            continue;
        double travel[3] = {0};
        face[0] = i;
        if (visit->search->velocity)
            find_travel(visit, axis, face, travel);
        share[i] =
            sdpls_swept_share(block->phi, block->spacing, block->shape.dim, axis, face, travel);
    }
}

/* A velocity has the open share as a factor already; without one, the shares get it. */
static void keep_to_fluid(const struct share_visit *visit, int axis)
{
    const struct block *block = visit->block;
    const int64_t *first = block->box.lo;
    FOR_EACH_CELL (face, visit->shares[axis].box) {
        const int index[3] = {(int)(face[0] - first[0]), (int)(face[1] - first[1]),
                              (int)(face[2] - first[2])};
        const double open = *patch_at(&visit->search->apertures->open[axis], face);
        const double *phi = block->phi + padded_offset(index[0], index[1], index[2]);
        double *share = value_at(&visit->shares[axis], index), travel[3] = {0};
        if (visit->search->velocity && open > 0 && open < 1)
            find_travel(visit, axis, index, travel);
        *share = open == 0
                     ? 0
                     : sdpls_solid_face_share(block->solid, axis, face, phi, travel, *share, open);
        *share *= visit->search->velocity ? 1 : open;
    }
}

static bool is_short(const struct share_visit *visit, int offset, struct short_cell *found)
{
    const struct block *block = visit->block;
    const int index[3] = {offset_along(offset, 0), offset_along(offset, 1),
                          offset_along(offset, 2)};
    double inflow[6], share[6], demand[2] = {0, 0};
    for (int axis = 0, face = 0; axis < block->shape.dim; axis++) {
        const struct patch *v = &visit->velocity[axis], *shares = &visit->shares[axis];
        for (int upper = 0; upper < 2; upper++, face++) {
            const double outward = (2 * upper - 1) * value_at(v, index)[upper * v->stride[axis]] *
                                   visit->per_volume[axis][index[axis]][upper];
            share[face] = value_at(shares, index)[upper * shares->stride[axis]];
            inflow[face] = larger(-outward, 0);
            demand[0] += larger(outward, 0) * share[face];
            demand[1] += larger(outward, 0) * (1 - share[face]);
        }
    }
    const int64_t cell[3] = {block->box.lo[0] + index[0], block->box.lo[1] + index[1],
                             block->box.lo[2] + index[2]};
    const double open = block->solid ? open_fraction(block->solid, cell) : 1;
    const double held[2] = {block->out[0][offset], open - block->out[0][offset]};
    for (int phase = 0; phase < 2; phase++) {
        if (demand[phase] <= held[phase] || held[phase] == open)
            continue;
        *found = (struct short_cell){
            .sign = 1 - 2 * phase, .held = held[phase], .demand = demand[phase]};
        memcpy(found->cell, cell, sizeof cell);
        for (int face = 0; face < 2 * block->shape.dim; face++)
            found->supply[face] = inflow[face] * (phase ? 1 - share[face] : share[face]);
        return true;
    }
    return false;
}

static void find_short_cells(const struct share_visit *visit, struct block_shares *result)
{
    const struct block *block = visit->block;
    cell_marks cut[MARK_ROWS];
    struct cell_mask mixed = {{0}}, short_cells = {{0}};
    FOR_EACH_ROW (j, k, &block->shape) {
        const unsigned row = mixed_in_row(block, j, k) >> 1 & ((1U << block->shape.length[0]) - 1);
        cut[mark_row(j, k)] = row << BLOCK;
        mixed.plane[k] |= (uint64_t)row << BLOCK * j;
    }
    (void)sdpls_cut_fluid(block->grid, block->solid, block->box, block->phi, cut, CUT_VOLUME,
                          block->spacing, block->out[0]);
    struct short_cell found;
    FOR_EACH_IN_MASK (offset, &mixed)
        if (is_short(visit, offset, &found)) {
            mask_add(&short_cells, offset);
            result->short_count++;
        }
    if (result->short_count > 0)
        result->short_cells =
            sdpls_allocate(result->short_count, sizeof *result->short_cells, "shares");
    struct short_cell *next = result->short_cells;
    if (next)
        FOR_EACH_IN_MASK (offset, &short_cells)
            (void)is_short(visit, offset, next++);
}

/* A failed allocation leaves its pointer NULL, for sdpls_shares_find to see. */
static void visit_near(const struct block *block, void *context)
{
    const sdpls_grid *grid = block->grid;
    struct share_visit visit = {.block = block, .search = context};
    struct block_shares *result = shares_of(visit.search->scan, block->number);
    result->is_near = true;
    result->shares =
        sdpls_allocate(grid->dim * faces_per_block(grid->dim), sizeof(double), "shares");
    if (!result->shares)
        return;
    double velocity[3][SURROUNDED_CELLS];
    for (int axis = 0; visit.search->velocity && axis < grid->dim; axis++) {
        visit.velocity[axis] = patch_packed(velocity[axis], box_grow(block->box, grid->dim, 1));
        sdpls_face_velocity_read(visit.search->velocity, axis, &visit.velocity[axis]);
        visit.velocity[axis] = patch_part(&visit.velocity[axis], block->box);
    }
    find_tables(&visit);
    for (int axis = 0; axis < grid->dim; axis++) {
        visit.shares[axis] = shares_patch(result, grid->dim, block->box, axis);
        for (int k = 0; k < block->shape.length[2] + (axis == 2); k++)
            for (int j = 0; j < block->shape.length[1] + (axis == 1); j++)
                find_row_of_shares(&visit, axis, j, k);
        if (block->solid)
            keep_to_fluid(&visit, axis);
    }
    if (visit.search->velocity)
        find_short_cells(&visit, result);
}

static void visit_inside(const struct block *block, void *context)
{
    shares_of(((const struct share_search *)context)->scan, block->number)->is_inside = true;
}

struct scan_plan sdpls_shares_plan(void)
{
    return (struct scan_plan){.limit = LARGEST_MEASURED,
                              .ghosts_count = true,
                              .width = 3,
                              .summary_size = sizeof(struct block_shares)};
}

sdpls_status sdpls_shares_find(const struct range_scan *scan, const struct apertures *apertures,
                               const struct face_velocity *velocity, double dt)
{
    /* The limiter may change any face of a cell that is cut, so its neighbours count as near. */
    sdpls_pass(scan,
               &(struct pass){.reach = {1, 1, 1},
                              .ghost_layer = 1,
                              .depth = 2,
                              .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                              .visit = visit_near,
                              .visit_inside = visit_inside,
                              .context = &(struct share_search){scan, apertures, velocity, dt}});
    for (int64_t number = 0; number < lattice_count(&scan->blocks); number++) {
        const struct block_shares *block = shares_of(scan, number);
        if ((block->is_near && !block->shares) || (block->short_count > 0 && !block->short_cells))
            return FAIL(SDPLS_ERROR_MEMORY, "out of memory for the faces near the interface");
    }
    return SDPLS_OK;
}

void sdpls_shares_clear(const struct range_scan *scan)
{
    for (int64_t number = 0; scan->summaries && number < lattice_count(&scan->blocks); number++) {
        free(shares_of(scan, number)->shares);
        free(shares_of(scan, number)->short_cells);
    }
}
