#include "mpi/family.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>

/* Only a known stranger is refused, since vendors rename the MPI that they build on. */
#if defined OPEN_MPI
#define OURS "Open MPI"
#define THEIRS "MPICH"
static const char *const their_names[] = {"MPICH", "MVAPICH", "Intel(R) MPI", NULL};
static const char *const their_rank_count = "MPI_LOCALNRANKS";
#elif defined MPICH_VERSION
#define OURS "MPICH"
#define THEIRS "Open MPI"
static const char *const their_names[] = {"Open MPI", "Spectrum MPI", NULL};
static const char *const their_rank_count = "OMPI_COMM_WORLD_SIZE";
#else
#define OURS "one MPI"
#define THEIRS "another"
static const char *const their_names[] = {NULL};
static const char *const their_rank_count = NULL;
#endif

/* MPICH's limit, which is the larger. The running MPI fills the text, so ours alone does not do. */
enum { LONGEST_VERSION = 8192 };

const char *sdpls_mpi_library_mismatch(void)
{
    char version[LONGEST_VERSION + MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length;
    MPI_Get_library_version(version, &length);
    /* Later lines quote build options, which may name anything. */
    version[strcspn(version, ",\n")] = '\0';
    for (const char *const *name = their_names; *name; name++)
        if (strstr(version, *name))
            return "libsdpls-mpi was built with " OURS ", but this program runs " THEIRS
                   "; configure libsdpls with MPICC set to the program's mpicc";
    return NULL;
}

/* Our flags, placed before those of the other MPI's compiler, turn its host into one of ours. The
 * other launcher then starts copies that each take themselves for the only rank. */
const char *sdpls_mpi_launcher_mismatch(void)
{
    const char *started = their_rank_count ? getenv(their_rank_count) : NULL;
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks > 1 || !started || strtol(started, NULL, 10) <= 1)
        return NULL;
    return "libsdpls-mpi was built with " OURS ", but the launcher of " THEIRS
           " started this program, so its ranks cannot see each other; use the mpiexec of " OURS
           ", or configure libsdpls with MPICC set to the other mpicc";
}
