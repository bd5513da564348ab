/* Stretched grids for the tests. */
#ifndef TESTS_SUPPORT_FACES_H
#define TESTS_SUPPORT_FACES_H

#include "support/support.h"

/* How the widths go along an axis. The widest cell is `ratio` times the narrowest: exactly in the
 * last two kinds, and in the limit of many cells in the smooth ones. A ratio below 1 exchanges fine
 * and coarse. */
enum stretching {
    EVEN_FACES,
    SMOOTH_FACES,      /* fine in the middle; smooth also across a periodic side or a mirror */
    SMOOTH_WALL_FACES, /* fine at the lower side; smooth also across a mirror */
    GEOMETRIC_FACES,   /* fine at the lower side, and growing by one factor */
    JUMPING_FACES      /* the lower half of the cells is fine, and the rest coarse */
};

/* Writes cells + 1 coordinates from lower to upper. */
void make_faces(enum stretching kind, double ratio, int64_t cells, double lower, double upper,
                double faces[]);

/* A box with a kind of stretching for each axis. */
sdpls_grid *stretched_grid(int dim, const int64_t cells[], const double lower[],
                           const double upper[], const enum stretching kinds[], double ratio);

/* The unit square or cube, with the same faces along each axis. */
sdpls_grid *stretched_unit_grid(int dim, int64_t cells, enum stretching kind, double ratio);

/* The cells + 1 faces of any grid along an axis. The caller frees them. */
double *faces_of(const sdpls_grid *grid, int axis);

#endif
