/* Tells whether the process runs the MPI that this library was compiled for. The handles of Open
 * MPI are pointers and those of MPICH are integers, so a mixture crashes at the first use of one.
 */
#ifndef SDPLS_MPI_FAMILY_H
#define SDPLS_MPI_FAMILY_H

/* Each returns the cause of a mismatch, or NULL. The first passes no handle to MPI; the second
 * needs a running MPI of our family. */
const char *sdpls_mpi_library_mismatch(void);
const char *sdpls_mpi_launcher_mismatch(void);

#endif
