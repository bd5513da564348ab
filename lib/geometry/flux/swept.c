/* Around the face, phi is taken as a quadratic. Each quarter of the face (in 2D, each half) sweeps
 * a slanted box, which is cut by the plane that fits the quadratic there. */
#include "geometry/flux/swept.h"

#include "base/number.h"
#include "geometry/kernels/block.h"

/* In cells, from the face's centre. Direction 0 is the normal, and the others follow in turn. */
struct quadratic {
    double value, slope[3], bend[3][3];
};

/* The mean of two second differences, but at most twice either, so that a kink is not smeared. */
static double limited_mean(double a, double b)
{
    const double low = smaller(larger(a, b), 0), high = larger(smaller(a, b), 0);
    return smaller(larger((a + b) / 2, 2 * low), 2 * high);
}

static double second_difference(const double *at, ptrdiff_t step)
{
    return (at[-step] - at[0]) + (at[step] - at[0]);
}

static double twist(const double *at, ptrdiff_t one, ptrdiff_t other)
{
    return ((at[one + other] - at[one - other]) - (at[other - one] - at[-one - other])) / 4;
}

static struct quadratic fit(const double *above, int dim, const ptrdiff_t step[3])
{
    const double *below = above - step[0];
    struct quadratic q = {.slope = {*above - *below}};
    for (int a = 0; a < dim; a++)
        q.bend[a][a] =
            limited_mean(second_difference(below, step[a]), second_difference(above, step[a]));
    q.value = (*below + *above) / 2 - q.bend[0][0] / 8;
    for (int a = 1; a < dim; a++) {
        const double low = (below[step[a]] - below[-step[a]]) / 2,
                     high = (above[step[a]] - above[-step[a]]) / 2;
        q.slope[a] = (low + high) / 2;
        q.bend[0][a] = q.bend[a][0] = high - low;
    }
    if (dim == 3)
        q.bend[1][2] = q.bend[2][1] =
            limited_mean(twist(below, step[1], step[2]), twist(above, step[1], step[2]));
    return q;
}

/* The integral, up to x, of the share of the unit square where a s + b t < x; a <= b. */
static double integrated_square_share(double x, double a, double b)
{
    if (x <= 0)
        return 0;
    if (x < a)
        return x * (x / a) * (x / b) / 6;
    if (x < b)
        return (x * (x - a) + a * a / 3) / (2 * b);
    const double rest = a + b - x;
    return x - (a + b) / 2 + (rest > 0 && a > 0 ? rest * (rest / a) * (rest / b) / 6 : 0);
}

/* The negative share of a box in which a linear function has this mean, and changes by these
 * magnitudes along the edges. */
static double box_share(double mean, const double change[3])
{
    const double range = change[0] + change[1] + change[2];
    if (2 * fabs(mean) >= range)
        return mean < 0;
    const double low = smaller(change[0], change[1]), high = larger(change[0], change[1]);
    const double a = smaller(low, change[2]) / range, c = larger(high, change[2]) / range,
                 b = larger(low, smaller(high, change[2])) / range, x = 0.5 - fabs(mean) / range;
    const double lesser =
        (integrated_square_share(x, a, b) - integrated_square_share(x - c, a, b)) / c;
    return mean < 0 ? 1 - lesser : lesser;
}

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double share_under(const struct quadratic *q, int dim, const double travel[3])
{
    /* The mean of a quadratic over a box exceeds its central value by e . H e / 24 per edge e. */
    double excess = (q->bend[1][1] + q->bend[2][2]) / 96, sum = 0;
    for (int a = 0; a < dim; a++)
        excess += travel[a] * dot(q->bend[a], travel) / 24;
    const int parts = 1 << (dim - 1);
    for (int part = 0; part < parts; part++) {
        double centre[3] = {-travel[0] / 2}, slope[3] = {0};
        for (int a = 1; a < dim; a++)
            centre[a] = ((part >> (a - 1) & 1) - 0.5 - travel[a]) / 2;
        for (int a = 0; a < dim; a++)
            slope[a] = q->slope[a] + dot(q->bend[a], centre);
        const double change[3] = {fabs(dot(slope, travel)), fabs(slope[1]) / 2, fabs(slope[2]) / 2};
        sum +=
            box_share(q->value + (dot(q->slope, centre) + dot(slope, centre)) / 2 + excess, change);
    }
    return sum / parts;
}

double sdpls_swept_share(const double *phi, int dim, int axis, const double travel[3])
{
    ptrdiff_t step[3] = {0};
    double turned[3] = {0};
    for (int a = 0; a < dim; a++) {
        step[a] = padded_stride((axis + a) % dim);
        turned[a] = travel[(axis + a) % dim];
    }
    const struct quadratic q = fit(phi, dim, step);
    return share_under(&q, dim, turned);
}
