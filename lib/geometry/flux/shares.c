#include "geometry/flux/shares.h"

#include "base/memory.h"
#include "geometry/flux/swept.h"
#include "geometry/kernels/cut.h"
#include "geometry/pass.h"

struct search {
    const struct range_scan *scan;
    const struct face_velocity *velocity;
    double dt;
};

/* One block's work. */
struct visit {
    const struct block *block;
    const struct search *search;
    struct patch velocity[3], shares[3];
};

/* Whether the cell is within one cell of a sign change. */
static bool is_mixed(const struct visit *visit, const int64_t cell[3])
{
    const int64_t *first = visit->block->box.lo;
    return visit->block->near[mark_row((int)(cell[1] - first[1]), (int)(cell[2] - first[2]))] >>
               (BLOCK + cell[0] - first[0]) &
           1;
}

/* In cells. The other components are means of the four faces around this one. Beyond a side nothing
 * is known, so what enters there is taken from the side itself. */
static void find_travel(const struct visit *visit, int axis, const int64_t face[3],
                        double travel[3])
{
    const sdpls_grid *grid = visit->block->grid;
    const double dt = visit->search->dt, normal = *patch_at(&visit->velocity[axis], face);
    const int64_t below = nearest_real_index(grid, axis, face[axis] - 1),
                  above = nearest_real_index(grid, axis, face[axis]),
                  donor = face[axis] - (normal > 0);
    if (donor == below || donor == above)
        travel[axis] = dt * normal / metric_width(grid, axis, donor);
    for (int other = 0; other < grid->dim; other++) {
        if (other == axis)
            continue;
        const struct patch *v = &visit->velocity[other];
        const double *low = patch_at(v, face) + (below - face[axis]) * v->stride[axis],
                     *high = patch_at(v, face) + (above - face[axis]) * v->stride[axis];
        travel[other] = dt *
                        ((low[0] + low[v->stride[other]]) + (high[0] + high[v->stride[other]])) /
                        (4 * metric_width(grid, other, face[other]));
    }
}

/* Only a face between two cells that may be cut can sweep both phases. */
static void sweep_faces(const struct visit *visit, int axis)
{
    const struct block *block = visit->block;
    const int dim = block->shape.dim;
    const struct patch phi =
        padded_patch(block, (double *)block->phi, box_grow(block->box, dim, 1));
    double *share = visit->shares[axis].first;
    FOR_EACH_CELL (face, visit->shares[axis].box) {
        int64_t below[3] = {face[0], face[1], face[2]}, above[3] = {face[0], face[1], face[2]};
        below[axis] = nearest_real_index(block->grid, axis, face[axis] - 1);
        above[axis] = nearest_real_index(block->grid, axis, face[axis]);
        if (!is_mixed(visit, below) || !is_mixed(visit, above)) {
            *share++ = *patch_at(&phi, above) < 0;
            continue;
        }
        double travel[3] = {0};
        if (visit->search->velocity)
            find_travel(visit, axis, face, travel);
        *share++ = sdpls_swept_share(patch_at(&phi, face), dim, axis, travel);
    }
}

static bool is_short(const struct visit *visit, const int64_t cell[3], double fraction,
                     struct short_cell *found)
{
    const sdpls_grid *grid = visit->block->grid;
    double inflow[6], share[6], demand[2] = {0, 0};
    for (int face = 0; face < 2 * grid->dim; face++) {
        const int axis = face / 2, upper = face % 2;
        const struct patch *v = &visit->velocity[axis], *shares = &visit->shares[axis];
        const double outward = (upper ? 1 : -1) * visit->search->dt *
                               patch_at(v, cell)[upper * v->stride[axis]] *
                               area_per_volume(grid, face, cell[axis]);
        share[face] = patch_at(shares, cell)[upper * shares->stride[axis]];
        inflow[face] = larger(-outward, 0);
        demand[0] += larger(outward, 0) * share[face];
        demand[1] += larger(outward, 0) * (1 - share[face]);
    }
    const double held[2] = {fraction, 1 - fraction};
    for (int phase = 0; phase < 2; phase++) {
        if (demand[phase] <= held[phase] || held[phase] == 1)
            continue;
        *found = (struct short_cell){.cell = {cell[0], cell[1], cell[2]},
                                     .sign = 1 - 2 * phase,
                                     .held = held[phase],
                                     .demand = demand[phase]};
        for (int face = 0; face < 2 * grid->dim; face++)
            found->supply[face] = inflow[face] * (phase ? 1 - share[face] : share[face]);
        return true;
    }
    return false;
}

/* Counts them, and lists them too unless `list` is NULL. */
static int find_short_cells(const struct visit *visit, struct short_cell *list)
{
    const struct patch fractions = result_patch(visit->block, 0);
    int count = 0;
    struct short_cell found;
    FOR_EACH_CELL (cell, fractions.box)
        if (is_mixed(visit, cell) && is_short(visit, cell, *patch_at(&fractions, cell), &found)) {
            if (list)
                list[count] = found;
            count++;
        }
    return count;
}

/* A failed allocation leaves its pointer NULL, for sdpls_shares_find to see. */
static void visit_near(const struct block *block, void *context)
{
    const sdpls_grid *grid = block->grid;
    struct visit visit = {.block = block, .search = context};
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
    }
    for (int axis = 0; axis < grid->dim; axis++) {
        visit.shares[axis] = shares_patch(result, grid->dim, block->box, axis);
        sweep_faces(&visit, axis);
    }
    if (!visit.search->velocity)
        return;
    cell_marks cut[MARK_ROWS];
    FOR_EACH_ROW (j, k, &block->shape)
        cut[mark_row(j, k)] = block->near[mark_row(j, k)] & ((1u << block->shape.length[0]) - 1)
                                                                << BLOCK;
    (void)KERNEL(cut_cells, grid->isa)(block->phi, &block->shape, cut, CUT_VOLUME, block->spacing,
                                       block->out[0]);
    result->short_count = find_short_cells(&visit, NULL);
    if (result->short_count > 0)
        result->short_cells =
            sdpls_allocate(result->short_count, sizeof *result->short_cells, "shares");
    if (result->short_cells)
        (void)find_short_cells(&visit, result->short_cells);
}

static void visit_inside(const struct block *block, void *context)
{
    shares_of(((const struct search *)context)->scan, block->number)->is_inside = true;
}

struct scan_plan sdpls_shares_plan(void)
{
    return (struct scan_plan){.limit = LARGEST_MEASURED,
                              .ghosts_count = true,
                              .width = 3,
                              .summary_size = sizeof(struct block_shares)};
}

sdpls_status sdpls_shares_find(const struct range_scan *scan, const struct face_velocity *velocity,
                               double dt)
{
    /* The limiter may change any face of a cell that is cut, so its neighbours count as near. */
    sdpls_pass(scan, &(struct pass){.reach = {1, 1, 1},
                                    .ghost_layer = 1,
                                    .depth = 2,
                                    .ghosts = ghosts_of_degree(DEGREE_LIMITED),
                                    .visit = visit_near,
                                    .visit_inside = visit_inside,
                                    .context = &(struct search){scan, velocity, dt}});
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
