#include "mpi/network.h"

#include "base/number.h"
#include "base/status.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* MPI keeps the order of messages between two ranks, and both post theirs in the same order. */
enum { TAG = 0 };

_Static_assert(sizeof(MPI_Request) <= sizeof((struct message){0}.request),
               "a message has no room for this MPI's request");

#define TRY_MPI(call)                                                                              \
    do {                                                                                           \
        int code = (call);                                                                         \
        if (code != MPI_SUCCESS)                                                                   \
            return explain(code);                                                                  \
    } while (0)

static sdpls_status explain(int code)
{
    char words[MPI_MAX_ERROR_STRING] = "", cause[MPI_MAX_ERROR_STRING + 32];
    int length;
    MPI_Error_string(code, words, &length);
    (void)snprintf(cause, sizeof cause, "MPI failed: %s", words);
    return sdpls_private_fail(SDPLS_ERROR_COMMUNICATION, __func__, cause);
}

/* After MPI_Finalize, any other call of MPI would end the host's process. */
static bool is_finalised(void)
{
    int finalised = 0;
    MPI_Finalized(&finalised);
    return finalised;
}

static sdpls_status too_late(void)
{
    return sdpls_private_fail(
        SDPLS_ERROR_COMMUNICATION, __func__,
        "MPI has been finalised; a distributed grid can now only be destroyed");
}

static sdpls_status reduce(void *context, enum reduction reduction, void *values, int64_t count)
{
    struct network *network = context;
    if (is_finalised())
        return too_late();
    bool real = reduction == REDUCE_MAX_DOUBLE || reduction == REDUCE_SUM_DOUBLE;
    bool sum = reduction == REDUCE_SUM_DOUBLE || reduction == REDUCE_SUM_INT64;
    network->collectives++;
    for (int64_t done = 0; done < count; done += network->largest_count) {
        void *piece = real ? (void *)((double *)values + done) : (void *)((int64_t *)values + done);
        TRY_MPI(MPI_Allreduce(
            MPI_IN_PLACE, piece, (int)smaller_index(count - done, network->largest_count),
            real ? MPI_DOUBLE : MPI_INT64_T, sum ? MPI_SUM : MPI_MAX, network->comm));
    }
    return SDPLS_OK;
}

static sdpls_status broadcast(void *context, int root, void *bytes, size_t size)
{
    struct network *network = context;
    if (is_finalised())
        return too_late();
    network->collectives++;
    for (int64_t done = 0; done < (int64_t)size; done += network->largest_count)
        TRY_MPI(MPI_Bcast((char *)bytes + done,
                          (int)smaller_index((int64_t)size - done, network->largest_count),
                          MPI_BYTE, root, network->comm));
    return SDPLS_OK;
}

static int post_as(const struct network *network, struct message *message, int count,
                   MPI_Datatype type)
{
    MPI_Request request = MPI_REQUEST_NULL;
    int code =
        message->outgoing
            ? MPI_Isend(message->values, count, type, message->peer, TAG, network->comm, &request)
            : MPI_Irecv(message->values, count, type, message->peer, TAG, network->comm, &request);
    memcpy(message->request, &request, sizeof(MPI_Request));
    return code;
}

/* A message has one request, so a long one is a single element: whole pieces, then the rest. */
static int post_long(const struct network *network, struct message *message)
{
    int64_t rest = message->count % network->largest_count;
    int lengths[] = {(int)(message->count / network->largest_count), (int)rest};
    MPI_Aint offsets[] = {0, (MPI_Aint)(message->count - rest) * (MPI_Aint)sizeof(double)};
    MPI_Datatype parts[] = {MPI_DATATYPE_NULL, MPI_DOUBLE}, whole = MPI_DATATYPE_NULL;
    int code = MPI_Type_contiguous(network->largest_count, MPI_DOUBLE, &parts[0]);
    if (code != MPI_SUCCESS)
        return code;
    code = MPI_Type_create_struct(2, lengths, offsets, parts, &whole);
    MPI_Type_free(&parts[0]);
    if (code != MPI_SUCCESS)
        return code;
    code = MPI_Type_commit(&whole);
    if (code == MPI_SUCCESS)
        code = post_as(network, message, 1, whole);
    MPI_Type_free(&whole);
    return code;
}

static sdpls_status post(void *context, struct message *message)
{
    struct network *network = context;
    if (is_finalised())
        return too_late();
    if (message->count > network->largest_count)
        TRY_MPI(post_long(network, message));
    else
        TRY_MPI(post_as(network, message, (int)message->count, MPI_DOUBLE));
    if (message->outgoing) {
        network->messages++;
        network->bytes += message->count * (int64_t)sizeof(double);
    }
    return SDPLS_OK;
}

static sdpls_status wait_for(void *context, struct message *message)
{
    (void)context;
    MPI_Request request;
    memcpy(&request, message->request, sizeof(MPI_Request));
    TRY_MPI(MPI_Wait(&request, MPI_STATUS_IGNORE));
    return SDPLS_OK;
}

static void destroy(void *context)
{
    struct network *network = context;
    if (!is_finalised())
        MPI_Comm_free(&network->comm);
    free(network);
}

static sdpls_status describe(MPI_Comm own, struct network *network, struct comm *transport)
{
    TRY_MPI(MPI_Comm_set_errhandler(own, MPI_ERRORS_RETURN));
    int all_allocated = network != NULL;
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &all_allocated, 1, MPI_INT, MPI_MIN, own));
    if (!network || !all_allocated)
        return sdpls_private_fail(SDPLS_ERROR_MEMORY, __func__, "out of memory on some rank");
    *network = (struct network){.comm = own, .largest_count = INT_MAX};
    *transport = (struct comm){.reduce = reduce,
                               .broadcast = broadcast,
                               .post = post,
                               .wait = wait_for,
                               .destroy = destroy};
    TRY_MPI(MPI_Comm_rank(own, &transport->rank));
    TRY_MPI(MPI_Comm_size(own, &transport->size));
    return SDPLS_OK;
}

sdpls_status sdpls_network_open(MPI_Comm comm, struct comm *transport)
{
    MPI_Comm own;
    TRY_MPI(MPI_Comm_dup(comm, &own));
    struct network *network = malloc(sizeof *network);
    sdpls_status status = describe(own, network, transport);
    if (status == SDPLS_OK) {
        transport->context = network;
    } else {
        MPI_Comm_free(&own);
        free(network);
    }
    return status;
}

struct network *sdpls_network_of(const struct comm *transport)
{
    return transport && transport->destroy == destroy ? transport->context : NULL;
}
