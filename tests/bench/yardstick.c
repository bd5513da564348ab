#include "bench/yardstick.h"

#include "bench/runs.h"
#include "bench/timing.h"

#include <math.h>
#include <stdlib.h>

enum { REPEATS = 7, GHOSTS = 3 };

struct triad {
    long length;
    double *a, *b, *c;
};

static double *ones(long count)
{
    double *values = new_values((size_t)count);
    for (long i = 0; i < count; i++)
        values[i] = 1;
    return values;
}

static void run_triad(void *context)
{
    const struct triad triad = *(struct triad *)context;
    double *restrict a = triad.a;
    /* In pairs, which is what -O2 makes of a loop of known length. */
    for (long i = 0; i + 1 < triad.length; i += 2) {
        const double first = triad.b[i] + 3 * triad.c[i];
        const double second = triad.b[i + 1] + 3 * triad.c[i + 1];
        a[i] = first;
        a[i + 1] = second;
    }
}

double triad_bandwidth(long length)
{
    struct triad triad = {length, ones(length), ones(length), ones(length)};
    const double seconds = best_seconds(REPEATS, run_triad, &triad);
    free(triad.a);
    free(triad.b);
    free(triad.c);
    return 24 * (double)length / seconds;
}

struct textbook {
    long cells, row;
    double *phi, *next, *velocity[3], *derivative[3];
};

static double squared(double x)
{
    return x * x;
}

/* Jiang and Peng's weights, for five slopes that start upwind. */
static double weno5(const double v[5])
{
    double largest = squared(v[0]);
#pragma GCC unroll 4
    for (int k = 1; k < 5; k++)
        largest = squared(v[k]) > largest ? squared(v[k]) : largest;
    const double epsilon = 1e-6 * largest + 1e-99, bend = 13.0 / 12;
    const double rough[3] = {
        bend * squared(v[0] - 2 * v[1] + v[2]) + 0.25 * squared(v[0] - 4 * v[1] + 3 * v[2]),
        bend * squared(v[1] - 2 * v[2] + v[3]) + 0.25 * squared(v[1] - v[3]),
        bend * squared(v[2] - 2 * v[3] + v[4]) + 0.25 * squared(3 * v[2] - 4 * v[3] + v[4])};
    const double alpha[3] = {0.1 / squared(rough[0] + epsilon), 0.6 / squared(rough[1] + epsilon),
                             0.3 / squared(rough[2] + epsilon)};
    return (alpha[0] * (2 * v[0] - 7 * v[1] + 11 * v[2]) + alpha[1] * (5 * v[2] + 2 * v[3] - v[1]) +
            alpha[2] * (2 * v[2] + 5 * v[3] - v[4])) /
           (6 * (alpha[0] + alpha[1] + alpha[2]));
}

static long row_start(const struct textbook *run, long row)
{
    return ((row / run->cells + GHOSTS) * run->row + row % run->cells + GHOSTS) * run->row + GHOSTS;
}

static void run_textbook(void *context)
{
    const struct textbook run = *(struct textbook *)context;
    const long rows = run.cells * run.cells;
    long stride = 1;
    for (int axis = 0; axis < 3; axis++, stride *= run.row)
        for (long row = 0; row < rows; row++)
            for (long i = row_start(&run, row), end = i + run.cells; i < end; i++) {
                const long sign = run.velocity[axis][i] > 0 ? 1 : -1;
                double slopes[5];
#pragma GCC unroll 5
                for (int k = 0; k < 5; k++)
                    slopes[k] =
                        run.phi[i + (k - 2) * sign * stride] - run.phi[i + (k - 3) * sign * stride];
                run.derivative[axis][i] = (double)(sign * run.cells) * weno5(slopes);
            }
    for (long row = 0; row < rows; row++)
        for (long i = row_start(&run, row), end = i + run.cells; i < end; i++)
            run.next[i] = run.phi[i] - 1e-3 * (run.velocity[0][i] * run.derivative[0][i] +
                                               run.velocity[1][i] * run.derivative[1][i] +
                                               run.velocity[2][i] * run.derivative[2][i]);
}

double textbook_weno5_speed(long cells)
{
    const long row = cells + 2 * GHOSTS, count = row * row * row;
    struct textbook run = {cells,
                           row,
                           ones(count),
                           ones(count),
                           {ones(count), ones(count), ones(count)},
                           {ones(count), ones(count), ones(count)}};
    for (long i = 0; i < count; i++) {
        const long index[3] = {i % row, i / row % row, i / row / row};
        double x[3], v[3], square = 0;
        for (int axis = 0; axis < 3; axis++) {
            x[axis] = ((double)(index[axis] - GHOSTS) + 0.5) / (double)cells;
            square += squared(x[axis] - DROP_CENTRE);
        }
        run.phi[i] = sqrt(square) - DROP_RADIUS;
        deformation_value(NULL, 0, 1, x, v);
        for (int axis = 0; axis < 3; axis++)
            run.velocity[axis][i] = v[axis];
    }
    const double seconds = best_seconds(REPEATS, run_textbook, &run);
    free(run.phi);
    free(run.next);
    for (int axis = 0; axis < 3; axis++) {
        free(run.velocity[axis]);
        free(run.derivative[axis]);
    }
    return (double)(cells * cells * cells) / seconds;
}
