#include "bench/lone_rank.h"

#include "comm/comm.h"
#include "grid/box.h"

#include <errno.h>
#include <stdlib.h>

struct rank_costs rank_costs;

struct letter {
    struct letter *next;
    int64_t count;
    double values[];
};

struct mock {
    int per_axis, rank;
    struct letter *from[27]; /* a queue per neighbour */
};

/* Replaces the library's allocator. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int posix_memalign(void **memory, size_t alignment, size_t size)
{
    rank_costs.allocations++;
    rank_costs.bytes_allocated += (int64_t)size;
    *memory = aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
    return *memory ? 0 : ENOMEM;
}

static struct box box_of_rank(const struct mock *mock, int rank)
{
    struct box box;
    for (int axis = 0; axis < 3; axis++, rank /= mock->per_axis) {
        box.lo[axis] = rank % mock->per_axis * RANK_CELLS;
        box.hi[axis] = box.lo[axis] + RANK_CELLS;
    }
    return box;
}

/* A sum with several numbers per rank gathers a table: of the boxes, or else of equal rows. */
static sdpls_status reduce(void *context, enum reduction reduction, void *values, int64_t count)
{
    const struct mock *mock = context;
    const int ranks = mock->per_axis * mock->per_axis * mock->per_axis;
    const int64_t row = count % ranks == 0 ? count / ranks : 0;
    rank_costs.messages++;
    rank_costs.bytes_received += count * (int64_t)sizeof(double);
    for (int rank = 0; row > 1 && rank < ranks; rank++)
        if (reduction == REDUCE_SUM_INT64 && row == sizeof(struct box) / sizeof(int64_t))
            ((struct box *)values)[rank] = box_of_rank(mock, rank);
        else if (reduction == REDUCE_SUM_DOUBLE)
            memmove((double *)values + rank * row, (double *)values + mock->rank * row,
                    (size_t)row * sizeof(double));
    return SDPLS_OK;
}

static sdpls_status broadcast(void *context, int root, void *bytes, size_t size)
{
    (void)bytes;
    if (root != ((struct mock *)context)->rank) {
        rank_costs.messages++;
        rank_costs.bytes_received += (int64_t)size;
    }
    return SDPLS_OK;
}

/* From 0 to 26, so that opposite ones add up to 26; -1 for a rank that is further away. */
static int neighbour_of(const struct mock *mock, int rank)
{
    const int n = mock->per_axis, x = rank % n, y = rank / n % n, z = rank / n / n;
    return x < 3 && y < 3 && z < 3 ? x + 3 * y + 9 * z : -1;
}

static sdpls_status post(void *context, struct message *message)
{
    struct mock *mock = context;
    const int neighbour = neighbour_of(mock, message->peer);
    if (neighbour < 0)
        return SDPLS_ERROR_COMMUNICATION;
    if (!message->outgoing)
        return SDPLS_OK;
    const size_t size = (size_t)message->count * sizeof(double);
    struct letter **end = &mock->from[26 - neighbour], *letter = malloc(sizeof *letter + size);
    if (!letter)
        return SDPLS_ERROR_MEMORY;
    *letter = (struct letter){NULL, message->count};
    memcpy(letter->values, message->values, size);
    while (*end)
        end = &(*end)->next;
    *end = letter;
    return SDPLS_OK;
}

static sdpls_status await(void *context, struct message *message)
{
    struct mock *mock = context;
    if (message->outgoing)
        return SDPLS_OK;
    struct letter **first = &mock->from[neighbour_of(mock, message->peer)], *letter = *first;
    if (!letter || letter->count > message->count)
        return SDPLS_ERROR_COMMUNICATION;
    *first = letter->next;
    memcpy(message->values, letter->values, (size_t)letter->count * sizeof(double));
    rank_costs.messages++;
    rank_costs.bytes_received += letter->count * (int64_t)sizeof(double);
    free(letter);
    return SDPLS_OK;
}

sdpls_status lone_rank_create(int per_axis, sdpls_grid **grid, sdpls_field **phi)
{
    struct mock *mock = calloc(1, sizeof *mock);
    if (!mock)
        return SDPLS_ERROR_MEMORY;
    *mock = (struct mock){.per_axis = per_axis, .rank = 1 + per_axis + per_axis * per_axis};
    const struct comm comm = {
        mock, mock->rank, per_axis * per_axis * per_axis, reduce, broadcast, post, await, free};
    const int64_t n = per_axis * RANK_CELLS, own[] = {RANK_CELLS, RANK_CELLS, RANK_CELLS};
    sdpls_status status =
        sdpls_private_grid_create(&comm, 3, (int64_t[]){n, n, n}, (double[]){0, 0, 0},
                                  (double[]){per_axis, per_axis, per_axis}, own, own, grid);
    if (status == SDPLS_OK)
        status = sdpls_grid_set_threads(*grid, 1);
    if (status == SDPLS_OK)
        status = sdpls_field_create(*grid, phi);
    if (status == SDPLS_OK)
        status = sdpls_field_set_sphere(*phi, (double[]){1.51, 1.49, 1.5}, 0.3);
    return status;
}
