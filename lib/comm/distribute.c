/* Makes a grid of the ranks' boxes, once they are known to hold each cell exactly once. */
#include "base/memory.h"
#include "comm/ranks.h"
#include "grid/lattice.h"
#include "grid/metric.h"
#include "grid/slab.h"

#include <inttypes.h>

static sdpls_status take_box(sdpls_grid *grid, const int64_t first[], const int64_t local_cells[])
{
    REQUIRE_POINTER(first);
    REQUIRE_POINTER(local_cells);
    bool empty = false;
    for (int axis = 0; axis < grid->dim; axis++) {
        REQUIRE(local_cells[axis] >= 0, "local_cells[%d] = %" PRId64 " is negative", axis,
                local_cells[axis]);
        empty = empty || local_cells[axis] == 0;
    }
    struct box box = empty ? (struct box){{0, 0, 0}, {0, 0, 0}} : grid->domain;
    for (int axis = 0; !empty && axis < grid->dim; axis++) {
        int64_t cells = grid->domain.hi[axis];
        REQUIRE(first[axis] >= 0 && local_cells[axis] <= cells - first[axis],
                "the box leaves the grid: along axis %d it has %" PRId64 " cells from cell %" PRId64
                " on, and the grid has the cells 0 to %" PRId64,
                axis, local_cells[axis], first[axis], cells - 1);
        box = box_slice(box, axis, first[axis], first[axis] + local_cells[axis]);
    }
    lattice_set_local_box(grid, box);
    return SDPLS_OK;
}

static sdpls_status compare_with_rank_0(const sdpls_grid *grid)
{
    struct {
        int64_t dim;
        struct box domain;
        double lower[3], upper[3];
    } root = {.dim = grid->dim, .domain = grid->domain};
    memcpy(root.lower, grid->lower, sizeof root.lower);
    memcpy(root.upper, grid->upper, sizeof root.upper);
    TRY(sdpls_ranks_broadcast(grid, 0, &root, sizeof root));
    REQUIRE(grid->dim == root.dim, "the ranks disagree: dim is %d on rank 0, but %d", (int)root.dim,
            grid->dim);
    for (int axis = 0; axis < grid->dim; axis++) {
        REQUIRE(grid->domain.hi[axis] == root.domain.hi[axis],
                "the ranks disagree: cells[%d], the whole grid's count, is %" PRId64
                " on rank 0, but %" PRId64,
                axis, root.domain.hi[axis], grid->domain.hi[axis]);
        REQUIRE(grid->lower[axis] == root.lower[axis] && grid->upper[axis] == root.upper[axis],
                "the ranks disagree: lower[%d] and upper[%d], the whole grid's faces 0 and %" PRId64
                ", are %.17g and %.17g on rank 0, but %.17g and %.17g",
                axis, axis, grid->domain.hi[axis], root.lower[axis], root.upper[axis],
                grid->lower[axis], grid->upper[axis]);
    }
    return SDPLS_OK;
}

/* The ranks are known to agree on the cells and the corners. */
static sdpls_status compare_faces_with_rank_0(const sdpls_grid *grid)
{
    enum { BATCH = 512 };
    int64_t stretched[3];
    for (int axis = 0; axis < 3; axis++)
        stretched[axis] = metric_is_stretched(grid, axis);
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, stretched, 3));
    sdpls_status status = SDPLS_OK;
    for (int axis = 0; axis < grid->dim; axis++)
        for (int64_t start = 1; stretched[axis] && start < grid->domain.hi[axis]; start += BATCH) {
            const int64_t count = smaller_index(BATCH, grid->domain.hi[axis] - start);
            double root[BATCH];
            for (int64_t i = 0; i < count; i++)
                root[i] = metric_face(grid, axis, start + i);
            TRY(sdpls_ranks_broadcast(grid, 0, root, (size_t)count * sizeof *root));
            for (int64_t i = 0; i < count && status == SDPLS_OK; i++)
                if (root[i] != metric_face(grid, axis, start + i))
                    status = FAIL(SDPLS_ERROR_ARGUMENT,
                                  "the ranks disagree: faces[%d][%" PRId64
                                  "], of the whole grid, is %.17g on rank 0, but %.17g",
                                  axis, start + i, root[i], metric_face(grid, axis, start + i));
        }
    return status;
}

static sdpls_status check_overlaps(const sdpls_grid *grid)
{
    for (int peer = 0; peer < grid->rank_count; peer++) {
        struct box shared = box_intersect(lattice_local_box(grid), grid->rank_boxes[peer]);
        REQUIRE(peer == grid->rank || box_is_empty(shared),
                "the boxes of ranks %d and %d overlap at cell %s; leave ghost cells out of them",
                grid->rank, peer, sdpls_name_cell(grid->dim, shared.lo).text);
    }
    return SDPLS_OK;
}

/* The boxes must be known not to overlap. */
static int64_t cells_missing(const sdpls_grid *grid, struct box box)
{
    int64_t missing = box_cells(box);
    for (int rank = 0; rank < grid->rank_count; rank++)
        missing -= box_cells(box_intersect(box, grid->rank_boxes[rank]));
    return missing;
}

static sdpls_status check_gaps(const sdpls_grid *grid)
{
    struct box box = grid->domain;
    int64_t missing = cells_missing(grid, box);
    if (missing == 0)
        return SDPLS_OK;
    for (int axis = 0; axis < grid->dim; axis++)
        while (box_length(box, axis) > 1) {
            int64_t middle = box.lo[axis] + box_length(box, axis) / 2;
            struct box half = box_slice(box, axis, box.lo[axis], middle);
            box = cells_missing(grid, half) ? half : box_slice(box, axis, middle, box.hi[axis]);
        }
    return FAIL(SDPLS_ERROR_ARGUMENT,
                "the boxes leave a gap: no rank holds cell %s; %" PRId64 " are missing in all",
                sdpls_name_cell(grid->dim, box.lo).text, missing);
}

/* Kernels differ in their rounding, so unlike processors all run those of the plainest. */
static sdpls_status share_instruction_set(sdpls_grid *grid)
{
    int64_t negated = -(int64_t)grid->isa;
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, &negated, 1));
    grid->isa = (enum isa)(-negated);
    return SDPLS_OK;
}

static int64_t gap_between(const sdpls_grid *grid, struct box a, struct box b)
{
    int64_t gap = box_is_empty(a) || box_is_empty(b) ? INT64_MAX : 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        const int64_t direct = larger_index(a.lo[axis] - b.hi[axis], b.lo[axis] - a.hi[axis]);
        const int64_t around =
            grid->domain.hi[axis] - box_length(a, axis) - box_length(b, axis) - direct;
        gap = larger_index(gap, smaller_index(direct, around));
    }
    return gap;
}

static int by_gap(const void *a, const void *b)
{
    const struct peer *first = a, *second = b;
    return first->gap != second->gap ? (first->gap > second->gap ? 1 : -1)
                                     : first->rank - second->rank;
}

/* Done once, so that planning a halo looks only at the ranks that it can reach. */
static void sort_peers(sdpls_grid *grid)
{
    for (int rank = 0; rank < grid->rank_count; rank++)
        grid->peers[rank] =
            (struct peer){gap_between(grid, lattice_local_box(grid), grid->rank_boxes[rank]), rank};
    qsort(grid->peers, (size_t)grid->rank_count, sizeof *grid->peers, by_gap);
}

static sdpls_status join(sdpls_grid *grid)
{
    TRY(sdpls_ranks_agree(grid, compare_with_rank_0(grid)));
    TRY(sdpls_ranks_agree(grid, compare_faces_with_rank_0(grid)));
    grid->rank_boxes[grid->rank] = lattice_local_box(grid);
    TRY(sdpls_ranks_reduce(grid, REDUCE_SUM_INT64, grid->rank_boxes,
                           grid->rank_count * (int64_t)(sizeof(struct box) / sizeof(int64_t))));
    TRY(sdpls_ranks_agree(grid, check_overlaps(grid)));
    TRY(check_gaps(grid));
    sort_peers(grid);
    TRY(share_instruction_set(grid));
    sdpls_slab_update_twin(grid);
    return SDPLS_OK;
}

static void release_comm(sdpls_grid *grid)
{
    free(grid->peers);
    free(grid->rank_boxes);
    grid->comm->destroy(grid->comm->context);
    free(grid->comm);
}

/* Once grid->comm is set, destroying the grid destroys the comm. */
static sdpls_status adopt(sdpls_grid *grid, const struct comm *comm)
{
    ALLOCATE(grid->comm, 1, "a grid");
    *grid->comm = *comm;
    grid->release_comm = release_comm;
    grid->rank = comm->rank;
    grid->rank_count = comm->size;
    ALLOCATE(grid->rank_boxes, comm->size, "the ranks' boxes");
    ALLOCATE(grid->peers, comm->size, "the ranks' boxes");
    return sdpls_slab_distribute_twin(grid);
}

/* Takes the outcome of creating the whole grid, which is NULL if that failed. */
static sdpls_status distribute(const struct comm *comm, sdpls_grid *grid, sdpls_status status,
                               const int64_t first[], const int64_t local_cells[], sdpls_grid **out)
{
    if (grid)
        status = take_box(grid, first, local_cells);
    if (grid && status == SDPLS_OK)
        status = adopt(grid, comm);
    /* A rank that has no grid must still tell the others. */
    struct comm lent = *comm;
    status = sdpls_ranks_agree(
        &(sdpls_grid){.rank = comm->rank, .rank_count = comm->size, .comm = &lent}, status);
    if (grid && status == SDPLS_OK)
        status = join(grid);
    if (!grid || !grid->comm)
        comm->destroy(comm->context);
    if (status != SDPLS_OK)
        sdpls_grid_destroy(grid);
    if (out)
        *out = status == SDPLS_OK ? grid : NULL;
    return status;
}

sdpls_status sdpls_private_grid_create(const struct comm *comm, int dim, const int64_t cells[],
                                       const double lower[], const double upper[],
                                       const int64_t first[], const int64_t local_cells[],
                                       sdpls_grid **out)
{
    sdpls_grid *grid = NULL;
    sdpls_status status = sdpls_grid_create(dim, cells, lower, upper, out ? &grid : NULL);
    return TRACE(distribute(comm, grid, status, first, local_cells, out));
}

sdpls_status sdpls_private_grid_create_rectilinear(const struct comm *comm, int dim,
                                                   const int64_t cells[],
                                                   const double *const faces[],
                                                   const int64_t first[],
                                                   const int64_t local_cells[], sdpls_grid **out)
{
    sdpls_grid *grid = NULL;
    sdpls_status status = sdpls_grid_create_rectilinear(dim, cells, faces, out ? &grid : NULL);
    return TRACE(distribute(comm, grid, status, first, local_cells, out));
}
