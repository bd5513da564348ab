#include "stepper/kernels/commit.h"

#include "simd/prefetch.h"
#include "simd/simd.h"

/* The lines of cells that are fetched ahead, on both sides. */
enum { LINES_AHEAD = 8 };

INLINE ptrdiff_t line_offset(int dim, int line, const ptrdiff_t stride[3])
{
    return line % tile_edge(dim, 1) * stride[1] + line / tile_edge(dim, 1) * stride[2];
}

INLINE void write_tiles(int dim, const struct tile_row *row, const ptrdiff_t stride[3])
{
    const int edge = tile_edge(dim, 0), lines = tile_lines(dim, 0), count = row->count;
    for (int line = 0; line < lines; line++) {
        const int later = line + LINES_AHEAD < lines ? line + LINES_AHEAD : line;
        const ptrdiff_t here = line_offset(dim, line, stride),
                        there = line_offset(dim, later, stride);
        for (int n = 0; n < count; n++) {
            const double *from = row->from[n];
            double *to = row->to[n];
            UNROLLED_FOR (int i = 0; i < edge; i += RUN_CELLS) {
                prefetch(from + later * edge + i);
                prefetch(to + there + i + RUN_CELLS - 1);
                UNROLLED_FOR (int lane = i; lane < i + RUN_CELLS; lane += LANES)
                    v_store(to + here + lane, v_load(from + line * edge + lane));
            }
        }
    }
}

void KERNEL_NAME(write_tiles)(int dim, const struct tile_row *row, const ptrdiff_t stride[3])
{
    if (dim == 2)
        write_tiles(2, row, stride);
    else
        write_tiles(3, row, stride);
}
