/* The host's storage: a staggered (MAC) grid of square cells in a closed box.
 *
 * All arrays have one padded shape, so one index serves them all. Index c is a cell, the face on
 * its lower side along either axis, and its lower left corner. */
#ifndef TWO_PHASE_MAC_H
#define TWO_PHASE_MAC_H

#include <stddef.h>

enum { MAC_GHOSTS = 2, MAC_MOST_CELLS = 1 << 24 };

struct mac {
    int cells[2];
    double h;
    ptrdiff_t step[2]; /* from an index to its neighbour along x and y */
};

struct mac mac_layout(int nx, int ny, double h);

/* An array of zeros. The pointer is to cell (0, 0), so ghosts have negative indices. */
void mac_allocate(const struct mac *mac, double **array);
void mac_free(const struct mac *mac, double **array);

/* Mirrors a cell array into its ghosts. */
void mac_mirror_cells(const struct mac *mac, double *array);

/* Fills the ghosts of the velocity along `axis`. At the two walls that it runs along, it vanishes
 * if `no_slip` is set, and has no shear otherwise. */
void mac_mirror_velocity(const struct mac *mac, double *velocity, int axis, int no_slip);

/* Adds factor * from to `to`, on the inner faces normal to `axis`. */
void mac_add(const struct mac *mac, int axis, double factor, const double *from, double *to);

/* Visits the indices c of i0 <= i < i1, j0 <= j < j1. */
#define FOR_RANGE(c, mac, i0, i1, j0, j1)                                                          \
    for (ptrdiff_t row = (j0) * (mac)->step[1]; row < (j1) * (mac)->step[1];                       \
         row += (mac)->step[1])                                                                    \
        for (ptrdiff_t c = row + (i0); (c) < row + (i1); (c)++)

#define FOR_CELLS(c, mac) FOR_RANGE (c, mac, 0, (mac)->cells[0], 0, (mac)->cells[1])
#define FOR_CORNERS(c, mac) FOR_RANGE (c, mac, 0, (mac)->cells[0] + 1, 0, (mac)->cells[1] + 1)

/* The faces normal to `axis` that have a cell on both sides. */
#define FOR_INNER_FACES(c, mac, axis)                                                              \
    FOR_RANGE (c, mac, (axis) == 0, (mac)->cells[0], (axis) == 1, (mac)->cells[1])

#endif
