/* Covers the marked cells of a block and its ghost layer with vectors. */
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

/* Some rows of marks, or entries of a list. */
enum { SHORTS = 8 };
typedef uint16_t shorts __attribute__((vector_size(2 * SHORTS)));

INLINE shorts load_shorts(const uint16_t *from)
{
    shorts values;
    memcpy(&values, from, sizeof values);
    return values;
}

INLINE void store_shorts(uint16_t *to, shorts values)
{
    memcpy(to, &values, sizeof values);
}

enum {
    MOST_IN_ROW = (BLOCK + 2 + LANES - 1) / LANES,
    MOST_IN_PLANE = (BLOCK + 2) * MOST_IN_ROW + SHORTS
};

/* Lists a row's vectors by the numbers of their first bits in layer_marks, and gives their count.
 * They start at the first mark, so that few lanes are idle. No branch depends on the marks, as none
 * could be predicted. */
INLINE int cover_row(unsigned marks, int row, uint16_t vectors[SHORTS])
{
    const int first = __builtin_ctz(marks | 1U << 15);
    store_shorts(vectors, (shorts){0, 1, 2, 3, 4, 5, 6, 7} * LANES + (uint16_t)(16 * row + first));
    int count = 0;
    UNROLLED_FOR (int n = 0; n < MOST_IN_ROW; n++)
        count += marks >> first >= 1U << n * LANES;
    return count;
}

INLINE int cover_plane(const struct layer_marks *marks, int k, uint16_t vectors[MOST_IN_PLANE])
{
    int count = 0;
    for (int row = layer_row(-1, k); row <= layer_row(BLOCK, k); row++)
        count += cover_row(marks->rows[row], row, vectors + count);
    return count;
}

INLINE void move_in_plane(struct cell_vector *at, unsigned listed, int k)
{
    at->index[0] = (int)(listed % 16) - 1;
    at->index[1] = (int)(listed / 16 % LAYER_ROWS) - 2;
    at->index[2] = k;
}

INLINE void move_in_block(struct cell_vector *at, unsigned listed)
{
    move_in_plane(at, listed, at->dim == 3 ? (int)(listed / 16 / LAYER_ROWS) - 2 : 0);
}

INLINE unsigned marked_lanes(const struct layer_marks *marks, unsigned listed)
{
    return marks->rows[listed / 16] >> listed % 16 & ALL_LANES;
}

#endif
