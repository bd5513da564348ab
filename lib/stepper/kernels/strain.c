/* S_ab = (D_a u_b + D_b u_a) / 2, where D is the central difference and u the smoothed velocity. */
#include "stepper/kernels/strain.h"

#include "simd/prefetch.h"
#include "simd/simd.h"

/* A run is a cache line. */
enum { RUN_VECTORS = RUN_CELLS / LANES };

/* Symmetric in its rounding too, and keeps a constant exactly constant. */
INLINE vec binomial(vec a, vec b, vec c, vec d, vec e)
{
    return v_fma(b + d, v_set(4), v_fma(c, v_set(6), a + e));
}

INLINE vec smoothed_in_x(const double *at)
{
    return binomial(v_load(at), v_load(at + 1), v_load(at + 2), v_load(at + 3), v_load(at + 4));
}

INLINE vec smoothed_in_z(int dim, const struct smoothing *job, ptrdiff_t at)
{
    const double *const *from = job->from;
    if (dim == 2)
        return v_load(from[0] + at);
    return binomial(v_load(from[0] + at), v_load(from[1] + at), v_load(from[2] + at),
                    v_load(from[3] + at), v_load(from[4] + at));
}

/* As many vectors side by side as there are registers for. */
enum { WIDTH = LANES == 8 ? 1 : 2 };

/* Along z and y, for some columns. */
INLINE void smooth_columns(int dim, const struct smoothing *job, int column)
{
    uintptr_t next = job->ahead.first + (uintptr_t)column * sizeof(double);
    double *to = job->halfway + column;
    ptrdiff_t at = column;
    vec window[WIDTH][4];
    UNROLLED_FOR (int j = 0; j < 4; j++, at += job->row, next += job->ahead.step) {
        prefetch_address(next);
        UNROLLED_FOR (int p = 0; p < WIDTH; p++)
            window[p][j] = smoothed_in_z(dim, job, at + p * LANES);
    }
#pragma GCC unroll 2
    for (int j = job->rows + 2; j > 0; j--) {
        prefetch_address(next);
        UNROLLED_FOR (int p = 0; p < WIDTH; p++) {
            vec *last = window[p];
            const vec latest = smoothed_in_z(dim, job, at + p * LANES);
            v_store(to + p * LANES, binomial(last[0], last[1], last[2], last[3], latest));
            UNROLLED_FOR (int k = 0; k < 3; k++)
                last[k] = last[k + 1];
            last[3] = latest;
        }
        at += job->row;
        to += SMOOTHED_ROW;
        next += job->ahead.step;
    }
}

/* The vectors at the two ends overlap the others, which can so be aligned. */
INLINE void smooth_row(const double *from, double *to, int columns)
{
    v_store(to - 1, smoothed_in_x(from));
    for (int i = 0; i < columns; i += RUN_CELLS)
        UNROLLED_FOR (int p = 0; p < RUN_CELLS; p += LANES)
            v_store(to + i + p, smoothed_in_x(from + 1 + i + p));
    v_store(to + columns + 1 - LANES, smoothed_in_x(from + columns + 2 - LANES));
}

INLINE void smooth(int dim, struct smoothing job)
{
    const int columns = job.columns + RUN_CELLS;
    for (int i = 0; i < columns; i += WIDTH * LANES)
        smooth_columns(dim, &job, i);
    uintptr_t row_end = job.ahead.first + (uintptr_t)columns * sizeof(double);
    for (int j = 0; j < job.rows + 2 + 2 * SMOOTHING_REACH; j++, row_end += job.ahead.step) {
        prefetch_address(row_end);
        if (j < job.rows + 2)
            smooth_row(job.halfway + j * SMOOTHED_ROW,
                       job.to + SMOOTHED_ORIGIN + (j - 1) * SMOOTHED_ROW, job.columns);
    }
}

void KERNEL_NAME(smooth_velocity)(int dim, const struct smoothing *smoothing)
{
    if (dim == 2)
        smooth(2, *smoothing);
    else
        smooth(3, *smoothing);
}

struct run {
    vec part[RUN_VECTORS];
};

INLINE void write_run(bool bypass_cache, double *to, struct run run)
{
    UNROLLED_FOR (int p = 0; p < RUN_VECTORS; p++)
        if (bypass_cache)
            v_stream(to + p * LANES, run.part[p]);
        else
            v_store(to + p * LANES, run.part[p]);
}

INLINE vec entry_at(const struct plane_samples *plane, int axis, int table, ptrdiff_t x,
                    ptrdiff_t y)
{
    const double *first = metric_table(&plane->metric, axis, table);
    return axis == 0 ? v_load(first + x) : v_set(first[axis == 1 ? y : 0]);
}

INLINE vec write_velocity(int dim, bool bypass_cache, const struct plane_samples *plane,
                          ptrdiff_t x, ptrdiff_t y, double *to, vec largest)
{
    struct run rate = {0};
    UNROLLED_FOR (int axis = 0; axis < dim; axis++) {
        const double *from = plane->velocity[axis] + y * plane->velocity_row[axis] + x;
        struct run speed;
        UNROLLED_FOR (int p = 0; p < RUN_VECTORS; p++) {
            speed.part[p] = v_load(from + p * LANES);
            rate.part[p] = v_fma(v_abs(speed.part[p]),
                                 entry_at(plane, axis, TABLE_RATE, x + p * LANES, y), rate.part[p]);
        }
        write_run(bypass_cache, to + flow_velocity((struct flow_layout){.dim = dim}, axis), speed);
    }
    UNROLLED_FOR (int p = 0; p < RUN_VECTORS; p++)
        largest = v_max(largest, rate.part[p]);
    return largest;
}

/* The share of one component's derivative along an axis in an entry of the strain. */
INLINE vec strain_part(int dim, const struct plane_samples *plane, int component, int axis,
                       ptrdiff_t x, ptrdiff_t y)
{
    const double gain = SMOOTHING_GAIN * SMOOTHING_GAIN * (dim == 3 ? SMOOTHING_GAIN : 1);
    const ptrdiff_t at = component * SMOOTHED_PLANE + SMOOTHED_ORIGIN + y * SMOOTHED_ROW + x;
    const ptrdiff_t step = axis == 0 ? 1 : axis == 1 ? SMOOTHED_ROW : 0;
    const double *below = plane->smoothed[axis == 2 ? 0 : 1] + at - step;
    const double *above = plane->smoothed[axis == 2 ? 2 : 1] + at + step;
    return (v_load(above) - v_load(below)) *
           (entry_at(plane, axis, TABLE_STRAIN, x, y) * ((axis == component ? 1 : 0.5) / gain));
}

INLINE void write_strain(int dim, bool bypass_cache, const struct plane_samples *plane, ptrdiff_t x,
                         ptrdiff_t y, double *to)
{
    const struct flow_layout layout = {.dim = dim};
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = 0; b <= a; b++) {
            struct run entry;
            UNROLLED_FOR (int p = 0; p < RUN_VECTORS; p++) {
                entry.part[p] = strain_part(dim, plane, b, a, x + p * LANES, y);
                if (a != b)
                    entry.part[p] += strain_part(dim, plane, a, b, x + p * LANES, y);
            }
            write_run(bypass_cache, to + (flow_strain(layout, a, b) - flow_strain(layout, 0, 0)),
                      entry);
        }
}

INLINE void write_samples(int dim, bool bypass_cache, int first_strain, struct plane_samples plane)
{
    const unsigned columns = (unsigned)tile_edge(dim, 0), rows = (unsigned)tile_edge(dim, 1);
    for (int i = 0; i < plane.count; i++) {
        const struct tile_plane tile = plane.tiles[i];
        vec rate = v_set(*tile.rate);
        for (uint64_t runs = tile.runs; runs; runs &= runs - 1) {
            const unsigned cell = RUN_CELLS * (unsigned)__builtin_ctzll(runs);
            const int x = tile.x + (int)(cell % columns), y = tile.y + (int)(cell / columns % rows);
            if (plane.velocity[0])
                rate = write_velocity(dim, bypass_cache, &plane, x, y, tile.flow + cell, rate);
            if (plane.smoothed[0])
                write_strain(dim, bypass_cache, &plane, x, y, tile.flow + first_strain + cell);
        }
        *tile.rate = v_largest(rate);
    }
    if (bypass_cache && plane.is_last)
        end_streaming();
}

void KERNEL_NAME(write_samples)(struct flow_layout layout, const struct plane_samples *plane)
{
    const int first_strain = flow_strain(layout, 0, 0);
    if (layout.dim == 2)
        write_samples(2, false, first_strain, *plane);
    else if (plane->bypass_cache)
        write_samples(3, true, first_strain, *plane);
    else
        write_samples(3, false, first_strain, *plane);
}
