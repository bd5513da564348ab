#include "grid/grid.h"
#include "mpi/family.h"
#include "mpi/network.h"

#include <sdpls/mpi.h>

#include <string.h>

/* The core's own FAIL is hidden from this library. */
static sdpls_status refuse(const char *cause)
{
    return sdpls_private_fail(SDPLS_ERROR_ARGUMENT, __func__, cause);
}

static sdpls_status in_name_of(const char *function, sdpls_status status)
{
    return status == SDPLS_OK ? status : sdpls_private_fail(status, function, NULL);
}

static sdpls_status check_process(void)
{
    const char *mismatch = sdpls_mpi_library_mismatch();
    if (mismatch)
        return refuse(mismatch);
    int initialised = 0, finalised = 0;
    MPI_Initialized(&initialised);
    MPI_Finalized(&finalised);
    if (!initialised)
        return refuse("MPI is not initialised; call MPI_Init first");
    if (finalised)
        return refuse("MPI has been finalised");
    if (strcmp(sdpls_version(), SDPLS_VERSION_STRING) != 0)
        return refuse("libsdpls-mpi " SDPLS_VERSION_STRING " needs the libsdpls of that release");
    mismatch = sdpls_mpi_launcher_mismatch();
    return mismatch ? refuse(mismatch) : SDPLS_OK;
}

static sdpls_status check_communicator(MPI_Comm comm)
{
    if (comm == MPI_COMM_NULL)
        return refuse("comm is MPI_COMM_NULL; a rank outside the communicator has no grid");
    /* Open MPI turns an unknown Fortran handle into zero, which no MPI uses for a communicator. */
    if (comm == (MPI_Comm)0)
        return refuse("comm is not a communicator");
    int is_inter = 0;
    if (MPI_Comm_test_inter(comm, &is_inter) != MPI_SUCCESS || is_inter)
        return refuse("comm is not an intracommunicator");
    return SDPLS_OK;
}

static sdpls_status open_network(MPI_Comm comm, struct comm *transport, sdpls_grid **out)
{
    if (out)
        *out = NULL;
    sdpls_status status = check_process();
    if (status == SDPLS_OK)
        status = check_communicator(comm);
    return status == SDPLS_OK ? sdpls_network_open(comm, transport) : status;
}

sdpls_status sdpls_mpi_grid_create(MPI_Comm comm, int dim, const int64_t cells[],
                                   const double lower[], const double upper[],
                                   const int64_t first[], const int64_t local_cells[],
                                   sdpls_grid **out)
{
    struct comm transport;
    sdpls_status status = open_network(comm, &transport, out);
    if (status == SDPLS_OK)
        status = sdpls_private_grid_create(&transport, dim, cells, lower, upper, first, local_cells,
                                           out);
    return in_name_of(__func__, status);
}

sdpls_status sdpls_mpi_grid_create_rectilinear(MPI_Comm comm, int dim, const int64_t cells[],
                                               const double *const faces[], const int64_t first[],
                                               const int64_t local_cells[], sdpls_grid **out)
{
    struct comm transport;
    sdpls_status status = open_network(comm, &transport, out);
    if (status == SDPLS_OK)
        status = sdpls_private_grid_create_rectilinear(&transport, dim, cells, faces, first,
                                                       local_cells, out);
    return in_name_of(__func__, status);
}

/* Converting a handle needs a running MPI; without one, the next call says so. */
static MPI_Comm from_fortran(int comm)
{
    return check_process() == SDPLS_OK ? MPI_Comm_f2c((MPI_Fint)comm) : MPI_COMM_NULL;
}

static sdpls_status refuse_null_comm(const char *function, sdpls_grid **out)
{
    if (out)
        *out = NULL;
    return in_name_of(function, refuse("comm is NULL"));
}

/* NULL stays NULL, and a wrong dim reads nothing, so that both are refused on all ranks. */
static const int64_t *widen(int dim, const int narrow[], int origin, int64_t wide[3])
{
    for (int axis = 0; narrow && dim <= 3 && axis < dim; axis++)
        wide[axis] = (int64_t)narrow[axis] - origin;
    return narrow ? wide : NULL;
}

sdpls_status sdpls_mpi_grid_create_f90(int comm, int dim, const int cells[], const double lower[],
                                       const double upper[], const int first[],
                                       const int local_cells[], sdpls_grid **out)
{
    int64_t wide[3][3] = {{0}};
    return sdpls_mpi_grid_create(from_fortran(comm), dim, widen(dim, cells, 0, wide[0]), lower,
                                 upper, widen(dim, first, 1, wide[1]),
                                 widen(dim, local_cells, 0, wide[2]), out);
}

sdpls_status sdpls_mpi_grid_create_f08(const int *comm, int dim, const int cells[],
                                       const double lower[], const double upper[],
                                       const int first[], const int local_cells[], sdpls_grid **out)
{
    if (comm)
        return sdpls_mpi_grid_create_f90(*comm, dim, cells, lower, upper, first, local_cells, out);
    return refuse_null_comm(__func__, out);
}

sdpls_status sdpls_mpi_grid_create_rectilinear_f90(int comm, int dim, const int cells[],
                                                   const double faces[], const int first[],
                                                   const int local_cells[], sdpls_grid **out)
{
    const double *starts[3] = {faces, NULL, NULL};
    for (int axis = 1; faces && cells && dim <= 3 && axis < dim && cells[axis - 1] > 0; axis++)
        starts[axis] = starts[axis - 1] + cells[axis - 1] + 1;
    int64_t wide[3][3] = {{0}};
    return sdpls_mpi_grid_create_rectilinear(from_fortran(comm), dim, widen(dim, cells, 0, wide[0]),
                                             starts, widen(dim, first, 1, wide[1]),
                                             widen(dim, local_cells, 0, wide[2]), out);
}

sdpls_status sdpls_mpi_grid_create_rectilinear_f08(const int *comm, int dim, const int cells[],
                                                   const double faces[], const int first[],
                                                   const int local_cells[], sdpls_grid **out)
{
    if (comm)
        return sdpls_mpi_grid_create_rectilinear_f90(*comm, dim, cells, faces, first, local_cells,
                                                     out);
    return refuse_null_comm(__func__, out);
}

sdpls_status sdpls_mpi_grid_get_traffic(const sdpls_grid *grid, int64_t *messages, int64_t *bytes,
                                        int64_t *collectives)
{
    if (!grid)
        return in_name_of(__func__, refuse("grid is NULL"));
    const struct network *network = sdpls_network_of(grid->comm);
    if (!network)
        return in_name_of(__func__, refuse("the grid is not from sdpls_mpi_grid_create"));
    if (messages)
        *messages = network->messages;
    if (bytes)
        *bytes = network->bytes;
    if (collectives)
        *collectives = network->collectives;
    return SDPLS_OK;
}
