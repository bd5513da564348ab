/* The unit of transport work: 8 x 8 x 8 cells in 3D and 32 x 16 in 2D, stored with x fastest.
 * Along one axis, a tile appears in three layouts:
 *
 *     tile                 |0 1 ... 7|              a channel
 *     padded            -1 |0 1 ... 7| 8            neighbours.h: one ghost layer per face
 *     lines    -4 -3 -2 -1 |0 1 ... 7| 8 9 10 11    lines.h: that axis slowest
 */
#ifndef SDPLS_STEPPER_KERNELS_TILE_H
#define SDPLS_STEPPER_KERNELS_TILE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TILE_CELLS = 512,
    /* Arrays that are read together lie a cache line more than 4 KiB apart, or they would compete
     * for the same cache sets. */
    TILE_PITCH = TILE_CELLS + 8,
    RUN_CELLS = 8, /* in a row: a cache line, and a byte of a cell_set */
    LONGEST_EDGE = 32,
    MOST_LINES = 64,
    FACE_PITCH = TILE_PITCH + MOST_LINES
};

static inline int tile_edge(int dim, int axis)
{
    return dim == 3 ? 8 : axis == 0 ? 32 : axis == 1 ? 16 : 1;
}

static inline int tile_stride(int dim, int axis)
{
    return (axis > 0 ? tile_edge(dim, 0) : 1) * (axis > 1 ? tile_edge(dim, 1) : 1);
}

/* How many lines of cells run through a tile along an axis. */
static inline int tile_lines(int dim, int axis)
{
    return TILE_CELLS / tile_edge(dim, axis);
}

/* The first cell of a line. */
static inline int line_start(int dim, int axis, int line)
{
    int stride = tile_stride(dim, axis);
    return line % stride + line / stride * stride * tile_edge(dim, axis);
}

/* Where a cell's lower face is, in an array with one more layer along the axis. */
static inline int lower_face(int dim, int axis, int cell)
{
    int stride = tile_stride(dim, axis);
    if (axis == dim - 1)
        return cell;
    return cell + (int)((unsigned)cell / (unsigned)(stride * tile_edge(dim, axis))) * stride;
}

/* Calls an inline function with its first two arguments as constants. */
#define FOR_THIS_AXIS(function, dim, axis, ...)                                                    \
    ((dim) == 2    ? ((axis) == 0 ? function(2, 0, __VA_ARGS__) : function(2, 1, __VA_ARGS__))     \
     : (axis) == 0 ? function(3, 0, __VA_ARGS__)                                                   \
     : (axis) == 1 ? function(3, 1, __VA_ARGS__)                                                   \
                   : function(3, 2, __VA_ARGS__))

/* One bit per cell. */
struct cell_set {
    uint8_t bits[TILE_CELLS / 8];
};

static inline void cell_set_add(struct cell_set *set, int cell, unsigned bits)
{
    set->bits[(unsigned)cell / 8] |= (uint8_t)(bits << (unsigned)cell % 8);
}

/* The bits from `cell` to the end of its byte. */
static inline unsigned cell_set_at(const struct cell_set *set, int cell)
{
    return (unsigned)set->bits[(unsigned)cell / 8] >> (unsigned)cell % 8;
}

static inline bool cell_set_is_full(const struct cell_set *set)
{
    uint8_t common = UINT8_MAX;
    for (int byte = 0; byte < TILE_CELLS / 8; byte++)
        common &= set->bits[byte];
    return common == UINT8_MAX;
}

static inline bool cell_sets_meet(const struct cell_set *a, const struct cell_set *b)
{
    unsigned common = 0;
    for (int byte = 0; byte < TILE_CELLS / 8; byte++)
        common |= a->bits[byte] & b->bits[byte];
    return common != 0;
}

/* The runs that hold a cell of the set, as bits. */
static inline uint64_t cell_set_runs(const struct cell_set *set)
{
    uint64_t runs = 0;
    for (int first = 0; first < TILE_CELLS / RUN_CELLS; first += 8) {
        uint64_t bytes = 0;
#pragma GCC unroll 8
        for (int byte = 0; byte < 8; byte++)
            bytes |= (uint64_t)set->bits[first + byte] << 8 * byte;
        /* Sets the top bit of each byte that is not 0; the product lines those up. */
        const uint64_t low = UINT64_C(0x7f7f7f7f7f7f7f7f);
        const uint64_t tops = (((bytes & low) + low) | bytes) & ~low;
        runs |= tops * UINT64_C(0x0002040810204081) >> 56 << first;
    }
    return runs;
}

/* The lines along an axis that hold a cell of the set, as bits. */
static inline uint64_t cell_set_lines(int dim, int axis, const struct cell_set *set)
{
    const int stride = tile_stride(dim, axis), layer = stride * tile_edge(dim, axis);
    if (dim == 3 && axis == 0)
        return cell_set_runs(set);
    uint64_t lines = 0;
#pragma GCC unroll 64
    for (int cell = 0; cell < TILE_CELLS; cell += 8) {
        const uint64_t bits = set->bits[cell / 8];
        lines |= (axis == 0 ? bits != 0 : bits) << (cell % stride + cell / layer * stride);
    }
    return lines;
}

/* A tile's samples of the flow, as one block: the velocity's components, then the strain's, then
 * for each side of the domain the normal velocity where the tile's lines cross it. */
struct flow_layout {
    int dim;
    bool on_faces; /* else the velocity is at the centres, as the strain always is */
    bool with_strain;
    bool with_sides;
};

static inline int flow_velocity(struct flow_layout layout, int axis)
{
    return axis * (layout.on_faces ? FACE_PITCH : TILE_PITCH);
}

static inline int flow_strain(struct flow_layout layout, int a, int b)
{
    int entry = a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
    return flow_velocity(layout, layout.dim) + entry * TILE_PITCH;
}

static inline int flow_side(struct flow_layout layout, int side)
{
    return flow_strain(layout, layout.with_strain ? layout.dim : 0, 0) + side * MOST_LINES;
}

static inline int flow_size(struct flow_layout layout)
{
    return flow_side(layout, layout.with_sides ? 2 * layout.dim : 0);
}

#endif
