/* The host's storage: a staggered (MAC) grid of rectangular cells, which is plane or turns about
 * x = 0. Each axis is periodic, or has two sides whose normal velocity never changes.
 *
 * All arrays have one padded shape, so one index serves them all. Index c is a cell, the face on
 * its lower side along either axis, and its lower left corner. */
#ifndef TWO_PHASE_MAC_H
#define TWO_PHASE_MAC_H

#include <stdbool.h>
#include <stddef.h>

enum { MAC_GHOSTS = 2, MAC_LEAST_CELLS = 6, MAC_MOST_CELLS = 1 << 24 };

struct mac {
    int cells[2];
    bool periodic[2];
    ptrdiff_t step[2]; /* from an index to its neighbour along x and y */
    double *faces[2];  /* the cells + 1 coordinates along each axis */
    double least_width;

    /* The metric, with ghosts. Only these arrays tell the kinds of grid apart. */
    double *centre[2], *width[2], *volume; /* of a cell */
    double *area[2];                       /* of its lower faces */
    double *distance[2];                   /* between the centres on the two sides of those */
    double *girth, *corner_girth;          /* 2 pi x at its centre and corner; 1 on a plane grid */
    double *hoop; /* 1 / x^2 on its lower face along x; 0 on a plane grid */
};

/* Takes over the arrays of faces. Copies of the result share its arrays. */
struct mac mac_create(const int cells[2], double *const faces[2], const bool periodic[2],
                      bool axisymmetric);
void mac_destroy(struct mac *mac);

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

#define FOR_FACES(c, mac, axis)                                                                    \
    FOR_RANGE (c, mac, 0, (mac)->cells[0] + ((axis) == 0), 0, (mac)->cells[1] + ((axis) == 1))

/* The faces normal to `axis` that have a cell on both sides. On a periodic axis, the first face
 * stands for the last. */
#define FOR_INNER_FACES(c, mac, axis)                                                              \
    FOR_RANGE (c, mac, (axis) == 0 && !(mac)->periodic[0], (mac)->cells[0],                        \
               (axis) == 1 && !(mac)->periodic[1], (mac)->cells[1])

#endif
