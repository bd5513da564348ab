#include "grid/ranks.h"

#include <stdio.h>

sdpls_status sdpls_ranks_result(int code)
{
    if (code != 0)
        return FAIL(SDPLS_ERROR_COMMUNICATION, "a message between ranks failed with code %d", code);
    return SDPLS_OK;
}

sdpls_status sdpls_ranks_reduce(const sdpls_grid *grid, enum reduction reduction, void *values,
                                int64_t count)
{
    const struct transport *transport = &grid->transport;
    if (transport->size == 1)
        return SDPLS_OK;
    return sdpls_ranks_result(transport->reduce(transport->context, reduction, values, count));
}

sdpls_status sdpls_ranks_broadcast(const sdpls_grid *grid, int root, void *bytes, size_t size)
{
    const struct transport *transport = &grid->transport;
    if (transport->size == 1)
        return SDPLS_OK;
    return sdpls_ranks_result(transport->broadcast(transport->context, root, bytes, size));
}

sdpls_status sdpls_ranks_share_failure(const sdpls_grid *grid, sdpls_status status)
{
    const struct transport *transport = &grid->transport;
    if (transport->size == 1)
        return status;
    int64_t from_last = status == SDPLS_OK ? 0 : transport->size - transport->rank;
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, &from_last, 1));
    if (from_last == 0)
        return SDPLS_OK;
    int root = transport->size - (int)from_last;
    struct {
        sdpls_status status;
        char cause[MESSAGE_SIZE];
    } failure = {status, ""};
    (void)snprintf(failure.cause, sizeof failure.cause, "%s", sdpls_cause());
    TRY(sdpls_ranks_broadcast(grid, root, &failure, sizeof failure));
    return FAIL(failure.status, "%s (on rank %d)", failure.cause, root);
}
