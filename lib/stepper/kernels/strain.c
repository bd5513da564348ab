#include "stepper/kernels/strain.h"

#include "simd/prefetch.h"
#include "stepper/kernels/tables.h"

/* Symmetric in its rounding too, and keeps a constant exactly constant. */
INLINE vec binomial(vec a, vec b, vec c, vec d, vec e)
{
    return v_fma(b + d, v_set(4), v_fma(c, v_set(6), a + e));
}

INLINE vec smoothed_at(const double *at, ptrdiff_t step)
{
    return binomial(v_load(at), v_load(at + step), v_load(at + 2 * step), v_load(at + 3 * step),
                    v_load(at + 4 * step));
}

INLINE vec smoothed_in_z(int dim, const double *at, ptrdiff_t step)
{
    return dim == 3 ? smoothed_at(at, step) : v_load(at);
}

/* Along z and y, for LANES columns of one plane. */
INLINE void smooth_columns(int dim, const struct smoothing *job, const double *at, double *to,
                           ptrdiff_t to_row, uintptr_t next)
{
    const ptrdiff_t row = job->from_stride[0], plane = job->from_stride[1];
    const uintptr_t next_row = (uintptr_t)job->next_stride[0] * sizeof(double);
    vec window[4];
    UNROLLED_FOR (int j = 0; j < 4; j++, at += row, next += next_row) {
        prefetch_address(next);
        window[j] = smoothed_in_z(dim, at, plane);
    }
#pragma GCC unroll 2
    for (ptrdiff_t j = job->length[1]; j > 0; j--, at += row, to += to_row, next += next_row) {
        prefetch_address(next);
        const vec last = smoothed_in_z(dim, at, plane);
        v_store(to, binomial(window[0], window[1], window[2], window[3], last));
        UNROLLED_FOR (int k = 0; k < 3; k++)
            window[k] = window[k + 1];
        window[3] = last;
    }
}

INLINE void smooth(int dim, struct smoothing job)
{
    const ptrdiff_t row = job.to_stride[0] + SMOOTHED_RUN;
    const ptrdiff_t columns = (job.length[0] + LANES - 1) / LANES * LANES;
    const uintptr_t next_plane = (uintptr_t)job.next_stride[1] * sizeof(double);
    for (ptrdiff_t k = 0; k < job.length[2]; k++) {
        const uintptr_t next = job.next + (uintptr_t)k * next_plane;
        for (ptrdiff_t i = 0; i < columns + 2 * SMOOTHING_REACH; i += LANES)
            smooth_columns(dim, &job, job.from + k * job.from_stride[1] + i, job.plane + i, row,
                           next + (uintptr_t)i * sizeof(double));
        double *to = job.to + k * job.to_stride[1];
        /* The host's box has more planes than there are results. */
        const uintptr_t later = next + (uintptr_t)job.length[2] * next_plane;
        const uintptr_t step = k < 2 * SMOOTHING_REACH + 2 && dim == 3 ? sizeof(double) : 0;
        for (ptrdiff_t j = 0; j < job.length[1]; j++, to += job.to_stride[0]) {
            for (ptrdiff_t i = 0; step && i < columns; i += CACHE_LINE_VALUES)
                prefetch_address(later + (uintptr_t)(j * job.next_stride[0] + i) * step);
#pragma GCC unroll 2
            for (ptrdiff_t i = 0; i < columns; i += LANES)
                v_store(to + i, smoothed_at(job.plane + j * row + i, 1));
        }
    }
}

void KERNEL_NAME(smooth_velocity)(int dim, const struct smoothing *smoothing)
{
    if (dim == 2)
        smooth(2, *smoothing);
    else
        smooth(3, *smoothing);
}

/* A run is a cache line. */
struct run {
    vec part[RUN_CELLS / LANES];
};

INLINE void write_run(bool bypass_cache, double *to, struct run run)
{
    UNROLLED_FOR (int p = 0; p < RUN_CELLS / LANES; p++)
        if (bypass_cache)
            v_stream(to + p * LANES, run.part[p]);
        else
            v_store(to + p * LANES, run.part[p]);
}

INLINE vec write_velocity(struct flow_layout layout, bool bypass_cache,
                          const struct tile_metric *metric, const struct tile_samples *samples,
                          int cell, vec largest)
{
    struct run rate = {0};
    UNROLLED_FOR (int axis = 0; axis < layout.dim; axis++) {
        struct run speed;
        const int first = flow_velocity(layout, axis) + cell;
        UNROLLED_FOR (int p = 0; p < RUN_CELLS / LANES; p++) {
            speed.part[p] = v_load(samples->velocity + first + p * LANES);
            rate.part[p] = v_fma(v_abs(speed.part[p]),
                                 table_at(layout.dim, metric, axis, TABLE_RATE, cell + p * LANES),
                                 rate.part[p]);
        }
        write_run(bypass_cache, samples->flow + first, speed);
    }
    UNROLLED_FOR (int p = 0; p < RUN_CELLS / LANES; p++)
        largest = v_max(largest, rate.part[p]);
    return largest;
}

/* The share of one component's derivative along an axis in an entry of the strain. */
INLINE vec strain_part(int dim, const struct tile_metric *metric,
                       const struct tile_samples *samples, int component, int axis, int cell,
                       ptrdiff_t offset)
{
    const double gain = SMOOTHING_GAIN * SMOOTHING_GAIN * (dim == 3 ? SMOOTHING_GAIN : 1);
    const double *at = samples->smoothed[component] + offset;
    const ptrdiff_t step = axis == 0 ? 1 : samples->stride[axis - 1];
    return (v_load(at + step) - v_load(at - step)) *
           (table_at(dim, metric, axis, TABLE_STRAIN, cell) *
            ((axis == component ? 1 : 0.5) / gain));
}

INLINE void write_strain(struct flow_layout layout, bool bypass_cache,
                         const struct tile_metric *metric, const struct tile_samples *samples,
                         int cell)
{
    const int dim = layout.dim;
    const unsigned rows = (unsigned)cell / (unsigned)tile_edge(dim, 0),
                   edge = (unsigned)tile_edge(dim, 1);
    const ptrdiff_t offset = (unsigned)cell % (unsigned)tile_edge(dim, 0) +
                             rows % edge * samples->stride[0] + rows / edge * samples->stride[1];
    UNROLLED_FOR (int a = 0; a < dim; a++)
        UNROLLED_FOR (int b = 0; b <= a; b++) {
            struct run entry;
            UNROLLED_FOR (int p = 0; p < RUN_CELLS / LANES; p++) {
                entry.part[p] =
                    strain_part(dim, metric, samples, b, a, cell + p * LANES, offset + p * LANES);
                if (a != b)
                    entry.part[p] += strain_part(dim, metric, samples, a, b, cell + p * LANES,
                                                 offset + p * LANES);
            }
            write_run(bypass_cache, samples->flow + flow_strain(layout, a, b) + cell, entry);
        }
}

INLINE double write_samples(int dim, bool bypass_cache, bool on_faces, struct tile_metric metric,
                            struct tile_samples samples)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    vec rate = {0};
    for (uint64_t runs = samples.runs; runs; runs &= runs - 1) {
        const int cell = RUN_CELLS * __builtin_ctzll(runs);
        if (samples.velocity)
            rate = write_velocity((struct flow_layout){.dim = dim}, bypass_cache, &metric, &samples,
                                  cell, rate);
        if (samples.smoothed[0])
            write_strain(layout, bypass_cache, &metric, &samples, cell);
    }
    if (bypass_cache)
        end_streaming();
    return v_largest(rate);
}

double KERNEL_NAME(write_samples)(struct flow_layout layout, const struct tile_metric *metric,
                                  const struct tile_samples *samples)
{
    if (layout.dim == 2)
        return write_samples(2, false, layout.on_faces, *metric, *samples);
    return samples->bypass_cache ? write_samples(3, true, layout.on_faces, *metric, *samples)
                                 : write_samples(3, false, layout.on_faces, *metric, *samples);
}
