/** @file
 *  Grids that are spread over MPI ranks. These calls are in `libsdpls-mpi`; link with
 *  `pkg-config --libs sdpls-mpi`.
 *
 *  Everything else is the serial API, on this rank's cells. All ranks of the communicator make the
 *  calls marked *Collective*, in the same order, and all get the same status. A NULL handle is the
 *  exception: it names no communicator, so it is refused on its own rank only. MPI is called from
 *  the calling thread alone. */
#ifndef SDPLS_MPI_H
#define SDPLS_MPI_H

#include <mpi.h>
#include <sdpls.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Creates a grid of which this rank holds one box. The boxes may have any sizes, but together
 *  they must hold each cell once. Collective, and so is the release of the grid's last handle,
 *  unless MPI has been finalised by then.
 *  @param comm         the ranks that share the grid; duplicated, so the caller may free it
 *  @param dim          2 or 3; as the next three, the same on all ranks
 *  @param cells        the whole grid's cells along each axis
 *  @param lower        the whole grid's least corner
 *  @param upper        its greatest corner
 *  @param first        the index of this rank's first cell, counted from 0
 *  @param local_cells  this rank's cells along each axis; with a 0 among them it holds none
 *  @param out          receives the grid, or NULL on failure; release it with
 *                      sdpls_grid_destroy() */
SDPLS_API sdpls_status sdpls_mpi_grid_create(MPI_Comm comm, int dim, const int64_t cells[],
                                             const double lower[], const double upper[],
                                             const int64_t first[], const int64_t local_cells[],
                                             sdpls_grid **out);

/** What the Fortran module calls for sdpls_mpi_grid_create(): `comm` is the integer handle of
 *  `use mpi`, and `first` counts from 1. Collective. */
SDPLS_API sdpls_status sdpls_mpi_grid_create_f90(int comm, int dim, const int cells[],
                                                 const double lower[], const double upper[],
                                                 const int first[], const int local_cells[],
                                                 sdpls_grid **out);

/** As sdpls_mpi_grid_create_f90(), where `comm` points to a `type(MPI_Comm)` of `use mpi_f08`.
 *  Collective. */
SDPLS_API sdpls_status sdpls_mpi_grid_create_f08(const int *comm, int dim, const int cells[],
                                                 const double lower[], const double upper[],
                                                 const int first[], const int local_cells[],
                                                 sdpls_grid **out);

/** As sdpls_mpi_grid_create(), for the grid of sdpls_grid_create_rectilinear(). Every rank passes
 *  the faces of the whole grid, with the same bits. Collective. */
SDPLS_API sdpls_status sdpls_mpi_grid_create_rectilinear(
    MPI_Comm comm, int dim, const int64_t cells[], const double *const faces[],
    const int64_t first[], const int64_t local_cells[], sdpls_grid **out);

/** What the Fortran module calls for sdpls_mpi_grid_create_rectilinear(). It is as
 *  sdpls_mpi_grid_create_f90(), and `faces` holds those of each axis in turn. Collective. */
SDPLS_API sdpls_status sdpls_mpi_grid_create_rectilinear_f90(int comm, int dim, const int cells[],
                                                             const double faces[],
                                                             const int first[],
                                                             const int local_cells[],
                                                             sdpls_grid **out);

/** As sdpls_mpi_grid_create_rectilinear_f90(), where `comm` points to a `type(MPI_Comm)` of
 *  `use mpi_f08`. Collective. */
SDPLS_API sdpls_status sdpls_mpi_grid_create_rectilinear_f08(
    const int *comm, int dim, const int cells[], const double faces[], const int first[],
    const int local_cells[], sdpls_grid **out);

/** Counts what this rank has sent for a grid and its objects so far. Any output may be NULL.
 *  @param grid         one from a call of this header
 *  @param messages     receives the number of messages sent to neighbours
 *  @param bytes        receives the bytes in those messages
 *  @param collectives  receives the number of reductions and broadcasts */
SDPLS_API sdpls_status sdpls_mpi_grid_get_traffic(const sdpls_grid *grid, int64_t *messages,
                                                  int64_t *bytes, int64_t *collectives);

#ifdef __cplusplus
}
#endif

#endif
