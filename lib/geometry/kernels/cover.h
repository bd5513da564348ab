/* Covers the marked cells of a block and its ghost layer with vectors, a plane at a time. */
#ifndef SDPLS_GEOMETRY_KERNELS_COVER_H
#define SDPLS_GEOMETRY_KERNELS_COVER_H

#include "geometry/kernels/differences.h"

/* i + 1 is the bit of a row's cell i. The spare rows and planes let neighbours be read. */
enum { LAYER_ROWS = 16 };
struct layer_marks {
    uint16_t rows[(BLOCK + 4) * LAYER_ROWS];
};

INLINE int layer_row(int j, int k)
{
    return j + 2 + (k + 2) * LAYER_ROWS;
}

enum { MOST_IN_ROW = (BLOCK + 2 + LANES - 1) / LANES, MOST_IN_PLANE = (BLOCK + 2) * MOST_IN_ROW };

/* Lists the first cells, as 16 (j + 1) + i + 1, and gives their number. A row's vectors start at
 * its first mark, so that few lanes are idle. No branch depends on the marks, as none could be
 * predicted. */
INLINE int cover_plane(const struct layer_marks *marks, int k, int rows,
                       uint8_t vectors[MOST_IN_PLANE])
{
    int count = 0;
    for (int row = 0; row < rows; row++) {
        const unsigned marked = marks->rows[layer_row(row - 1, k)];
        const int first = __builtin_ctz(marked | 1U << 15);
        uint8_t *next = vectors + count;
        UNROLLED_FOR (int n = 0; n < MOST_IN_ROW; n++) {
            next[n] = (uint8_t)(16 * row + first + n * LANES);
            count += marked >> first >> n * LANES != 0;
        }
    }
    return count;
}

INLINE void move_in_plane(struct cell_vector *at, unsigned listed, int k)
{
    at->index[0] = (int)(listed % 16) - 1;
    at->index[1] = (int)(listed / 16) - 1;
    at->index[2] = k;
}

#endif
