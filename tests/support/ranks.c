#include "support/ranks.h"

#include "comm/comm.h"
#include "support/faces.h"

#include <pthread.h>

struct letter {
    struct letter *next;
    int64_t number, count;
    double values[];
};

struct world {
    pthread_barrier_t barrier;
    pthread_mutex_t lock;
    pthread_cond_t posted;
    const void *offered[TEST_RANKS];
    struct letter *queue[TEST_RANKS][TEST_RANKS]; /* from, to */
    /* As in MPI, a receive gets the letter of its place in the order of posting, not of waiting. */
    int64_t sends[TEST_RANKS][TEST_RANKS], receives[TEST_RANKS][TEST_RANKS];
    const sdpls_grid *whole;
    const sdpls_boundary *boundaries;
    void (*function)(sdpls_grid *part, int rank, void *context);
    void *context;
};

struct member {
    struct world *world;
    int rank;
    pthread_t thread;
};

union number {
    double real;
    int64_t whole;
};

static union number combined(enum reduction reduction, union number a, union number b)
{
    if (reduction == REDUCE_MAX_DOUBLE)
        return a.real > b.real ? a : b;
    if (reduction == REDUCE_MAX_INT64)
        return a.whole > b.whole ? a : b;
    if (reduction == REDUCE_SUM_DOUBLE)
        return (union number){.real = a.real + b.real};
    return (union number){.whole = a.whole + b.whole};
}

static sdpls_status reduce(void *context, enum reduction reduction, void *values, int64_t count)
{
    const struct member *self = context;
    struct world *world = self->world;
    union number *own = malloc((size_t)count * sizeof *own + 1), *result = values;
    if (!own)
        abort();
    world->offered[self->rank] = memcpy(own, values, (size_t)count * sizeof *own);
    pthread_barrier_wait(&world->barrier);
    for (int rank = 0; rank < TEST_RANKS; rank++) {
        const union number *offered = world->offered[rank];
        for (int64_t i = 0; i < count; i++)
            result[i] = rank == 0 ? offered[i] : combined(reduction, result[i], offered[i]);
    }
    pthread_barrier_wait(&world->barrier);
    free(own);
    return SDPLS_OK;
}

static sdpls_status broadcast(void *context, int root, void *bytes, size_t size)
{
    const struct member *self = context;
    self->world->offered[self->rank] = bytes;
    pthread_barrier_wait(&self->world->barrier);
    if (self->rank != root)
        memcpy(bytes, self->world->offered[root], size);
    pthread_barrier_wait(&self->world->barrier);
    return SDPLS_OK;
}

static sdpls_status post(void *context, struct message *message)
{
    const struct member *self = context;
    if (!message->outgoing) {
        message->request[0] = self->world->receives[message->peer][self->rank]++;
        return SDPLS_OK;
    }
    size_t size = (size_t)message->count * sizeof(double);
    struct letter *letter = calloc(1, sizeof *letter + size);
    if (!letter)
        abort();
    letter->number = self->world->sends[self->rank][message->peer]++;
    letter->count = message->count;
    memcpy(letter->values, message->values, size);
    pthread_mutex_lock(&self->world->lock);
    struct letter **end = &self->world->queue[self->rank][message->peer];
    while (*end)
        end = &(*end)->next;
    *end = letter;
    pthread_cond_broadcast(&self->world->posted);
    pthread_mutex_unlock(&self->world->lock);
    return SDPLS_OK;
}

static sdpls_status await(void *context, struct message *message)
{
    const struct member *self = context;
    if (message->outgoing)
        return SDPLS_OK;
    pthread_mutex_lock(&self->world->lock);
    struct letter **first = &self->world->queue[message->peer][self->rank];
    while (!*first || (*first)->number != message->request[0])
        if (*first)
            first = &(*first)->next;
        else
            pthread_cond_wait(&self->world->posted, &self->world->lock);
    struct letter *letter = *first;
    *first = letter->next;
    pthread_mutex_unlock(&self->world->lock);
    bool fits = letter->count <= message->count;
    if (fits)
        memcpy(message->values, letter->values, (size_t)letter->count * sizeof(double));
    free(letter);
    return fits ? SDPLS_OK : SDPLS_ERROR_COMMUNICATION;
}

static void leave(void *context)
{
    (void)context;
}

/* The cuts go across the first axis and the last, or across the middle one in place of a thin one.
 */
static void choose_box(int dim, const int64_t cells[3], int rank, int64_t first[3],
                       int64_t local[3])
{
    const int along = dim == 3 && cells[0] < 6 ? 1 : 0;
    const int last = dim == 3 && along == 0 && cells[2] < 6 ? 1 : dim - 1;
    const int64_t x = 2 * cells[along] / 5, split = cells[last] / 2 + 1;
    const int64_t range[TEST_RANKS][2] = {
        {0, 0}, {0, x}, {x, x + 1}, {x + 1, cells[along]}, {x + 1, cells[along]}};
    memcpy(local, cells, 3 * sizeof *local);
    first[along] = range[rank][0];
    local[along] = range[rank][1] - first[along];
    if (rank >= 3) {
        first[last] = rank == 3 ? 0 : split;
        local[last] = rank == 3 ? split : cells[last] - split;
    }
}

static void *play_rank(void *context)
{
    struct member *self = context;
    const struct world *world = self->world;
    int dim, radial_axis;
    int64_t cells[3] = {1, 1, 1}, first[3] = {0}, local[3];
    double *faces[3] = {NULL};
    OK(sdpls_grid_get_dim(world->whole, &dim));
    OK(sdpls_grid_get_extent(world->whole, cells, NULL, NULL, NULL));
    OK(sdpls_grid_get_axisymmetric(world->whole, &radial_axis));
    for (int axis = 0; axis < dim; axis++)
        faces[axis] = faces_of(world->whole, axis);
    choose_box(dim, cells, self->rank, first, local);
    struct comm comm = {self, self->rank, TEST_RANKS, reduce, broadcast, post, await, leave};
    sdpls_grid *part;
    OK(sdpls_private_grid_create_rectilinear(&comm, dim, cells, (const double *const *)faces, first,
                                             local, &part));
    for (int axis = 0; axis < dim; axis++)
        free(faces[axis]);
    for (int side = 0; world->boundaries && side < 2 * dim; side++)
        OK(sdpls_grid_set_boundary(part, (sdpls_side)side, world->boundaries[side]));
    if (radial_axis >= 0)
        OK(sdpls_grid_set_axisymmetric(part, radial_axis));
    world->function(part, self->rank, world->context);
    sdpls_grid_destroy(part);
    return NULL;
}

void run_on_ranks(const sdpls_grid *whole, const sdpls_boundary boundaries[6],
                  void (*function)(sdpls_grid *part, int rank, void *context), void *context)
{
    struct world world = {.lock = PTHREAD_MUTEX_INITIALIZER,
                          .posted = PTHREAD_COND_INITIALIZER,
                          .whole = whole,
                          .boundaries = boundaries,
                          .function = function,
                          .context = context};
    struct member members[TEST_RANKS];
    ck_assert_int_eq(pthread_barrier_init(&world.barrier, NULL, TEST_RANKS), 0);
    for (int rank = 0; rank < TEST_RANKS; rank++) {
        members[rank] = (struct member){.world = &world, .rank = rank};
        ck_assert_int_eq(pthread_create(&members[rank].thread, NULL, play_rank, &members[rank]), 0);
    }
    for (int rank = 0; rank < TEST_RANKS; rank++)
        pthread_join(members[rank].thread, NULL);
    pthread_barrier_destroy(&world.barrier);
}

sdpls_field *part_of(sdpls_grid *part, const sdpls_field *whole)
{
    int64_t first[3] = {0};
    ptrdiff_t strides[3] = {0};
    double *values;
    sdpls_field *field;
    OK(sdpls_grid_get_local_box(part, first, NULL));
    OK(sdpls_field_get_data(whole, &values, strides));
    values += first[0] * strides[0] + first[1] * strides[1] + first[2] * strides[2];
    OK(sdpls_field_wrap(part, values, strides, &field));
    return field;
}
