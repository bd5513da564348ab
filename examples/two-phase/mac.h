/* The host's storage: a staggered (MAC) grid of square cells. Each axis has two walls or is
 * periodic.
 *
 * All arrays have one padded shape, so one index serves them all. Index c is a cell, the face on
 * its lower side along either axis, and its lower left corner. */
#ifndef TWO_PHASE_MAC_H
#define TWO_PHASE_MAC_H

#include <stdbool.h>
#include <stddef.h>

enum { MAC_GHOSTS = 2, MAC_MOST_CELLS = 1 << 24 };

struct mac {
    int cells[2];
    bool periodic[2];
    double h;
    ptrdiff_t step[2]; /* from an index to its neighbour along x and y */
};

struct mac mac_layout(int nx, int ny, double h, const bool periodic[2]);

/* The metric: the volume of cell c, the area of its lower face, and the distance between the
 * centres on the two sides of that face. */
static inline double mac_volume(const struct mac *mac, ptrdiff_t c)
{
    (void)c;
    return mac->h * mac->h;
}

static inline double mac_area(const struct mac *mac, int axis, ptrdiff_t c)
{
    (void)axis, (void)c;
    return mac->h;
}

static inline double mac_distance(const struct mac *mac, int axis, ptrdiff_t c)
{
    (void)axis, (void)c;
    return mac->h;
}

/* The coordinate of the i-th centre along an axis. */
static inline double mac_centre(const struct mac *mac, int axis, int i)
{
    (void)axis;
    return (i + 0.5) * mac->h;
}

/* An array of zeros. The pointer is to cell (0, 0), so ghosts have negative indices. */
void mac_allocate(const struct mac *mac, double **array);
void mac_free(const struct mac *mac, double **array);

/* Fills the ghosts beyond periodic sides only, of an array on cells or on faces. */
void mac_wrap(const struct mac *mac, double *array);

/* Fills all ghosts of a cell array; walls mirror it. */
void mac_fill_cells(const struct mac *mac, double *array);

/* Fills all ghosts of the velocity along `axis`. At walls that it runs along, it vanishes if
 * `no_slip` is set, and has no shear otherwise. */
void mac_fill_velocity(const struct mac *mac, double *velocity, int axis, bool no_slip);

/* The cell beside cell c, below it (-1) or above it (1); -1 if a wall is in between. */
ptrdiff_t mac_neighbour(const struct mac *mac, ptrdiff_t c, int axis, int direction);

/* Visits the indices c of i0 <= i < i1, j0 <= j < j1. */
#define FOR_RANGE(c, mac, i0, i1, j0, j1)                                                          \
    for (ptrdiff_t row = (j0) * (mac)->step[1]; row < (j1) * (mac)->step[1];                       \
         row += (mac)->step[1])                                                                    \
        for (ptrdiff_t c = row + (i0); (c) < row + (i1); (c)++)

#define FOR_CELLS(c, mac) FOR_RANGE (c, mac, 0, (mac)->cells[0], 0, (mac)->cells[1])
#define FOR_CORNERS(c, mac) FOR_RANGE (c, mac, 0, (mac)->cells[0] + 1, 0, (mac)->cells[1] + 1)

/* The faces normal to `axis` that have a cell on both sides. On a periodic axis, the first face
 * stands for the last. */
#define FOR_INNER_FACES(c, mac, axis)                                                              \
    FOR_RANGE (c, mac, (axis) == 0 && !(mac)->periodic[0], (mac)->cells[0],                        \
               (axis) == 1 && !(mac)->periodic[1], (mac)->cells[1])

#endif
