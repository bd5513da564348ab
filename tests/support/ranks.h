/* Ranks played by threads of one process, so that distributed grids are tested without MPI. */
#ifndef TESTS_SUPPORT_RANKS_H
#define TESTS_SUPPORT_RANKS_H

#include "support/support.h"

enum { TEST_RANKS = 5 };

/* Runs the function on each rank's part of a grid, with these boundary kinds (or NULL). The parts
 * are uneven and not aligned; that of rank 0 is empty, and that of rank 2 is one cell thick. They
 * have the faces and the axisymmetry of the whole. */
void run_on_ranks(const sdpls_grid *whole, const sdpls_boundary boundaries[6],
                  void (*function)(sdpls_grid *part, int rank, void *context), void *context);

/* Views this rank's cells of a packed field of the whole grid. */
sdpls_field *part_of(sdpls_grid *part, const sdpls_field *whole);

#endif
