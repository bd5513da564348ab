/* Around the face, phi is taken as a quadratic. Each quarter of the face (in 2D, each half) sweeps
 * a slanted box, which is cut by the plane that fits the quadratic there. */
#include "geometry/flux/swept.h"

#include "base/number.h"
#include "simd/simd.h"

/* The cells in a line through the one above the face; see struct spacing. Direction 0 is the
 * normal, and the others follow in turn. */
struct face_line {
    ptrdiff_t step;
    const double *width, *per_gap, *per_span, *to_face;
    double radius; /* 0 unless the line is radial */
};

/* In mean widths, from the face's centre. */
struct quadratic {
    double value, slope[3], bend[3][3];
};

/* The mean of two second differences, but at most twice either, so that a kink is not smeared. */
static double limited_mean(double a, double b)
{
    const double low = smaller(larger(a, b), 0), high = larger(smaller(a, b), 0);
    return smaller(larger((a + b) / 2, 2 * low), 2 * high);
}

/* At the cell `i` of the line. */
INLINE double first_difference(const double *at, const struct face_line *line, int i)
{
    return (at[line->step] - at[-line->step]) * line->per_span[i] / 2;
}

INLINE double second_difference(const double *at, const struct face_line *line, int i)
{
    return ((at[-line->step] - at[0]) * line->per_gap[i - 1] +
            (at[line->step] - at[0]) * line->per_gap[i]) *
           line->per_span[i];
}

INLINE double twist(const double *at, const struct face_line *one, const struct face_line *other)
{
    return (first_difference(at + one->step, other, 0) -
            first_difference(at - one->step, other, 0)) *
           one->per_span[0] / 2;
}

INLINE struct quadratic fit(const double *above, int dim, const struct face_line lines[3])
{
    const double *below = above - lines[0].step;
    const double per_gap = lines[0].per_gap[-1], share = lines[0].to_face[-1];
    const double down = lines[0].width[-1] / 2, up = lines[0].width[0] / 2;
    struct quadratic q = {0};
    UNROLLED_FOR (int a = 0; a < dim; a++)
        q.bend[a][a] = limited_mean(second_difference(below, &lines[a], a == 0 ? -1 : 0),
                                    second_difference(above, &lines[a], 0));
    q.value = (*below * (1 - share) + *above * share) - q.bend[0][0] * (down * up / 2);
    q.slope[0] = (*above - *below) * per_gap + q.bend[0][0] * ((down - up) / 2);
    UNROLLED_FOR (int a = 1; a < dim; a++) {
        const double low = first_difference(below, &lines[a], 0),
                     high = first_difference(above, &lines[a], 0);
        q.slope[a] = low * (1 - share) + high * share -
                     q.bend[a][a] * ((lines[a].width[1] - lines[a].width[-1]) / 4);
        q.bend[0][a] = q.bend[a][0] = (high - low) * per_gap;
    }
    if (dim == 3)
        q.bend[1][2] = q.bend[2][1] =
            limited_mean(twist(below, &lines[1], &lines[2]), twist(above, &lines[1], &lines[2]));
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

double sdpls_box_share(double mean, const double change[3])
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

INLINE double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* By how much the rings' growth with the radius changes what half of a face adds to the mean of
 * both: the outer half counts for more, and so does an inside that lies outward in its half. */
static double ring_correction(const struct face_line *radial, int part, double share, double slope,
                              const double change[3])
{
    const double half = radial->width[0] / 2;
    const double range = change[0] + change[1];
    const double inward = range > 0 ? slope * half / range * share * (1 - share) / 2 : 0;
    return (share * (part - 0.5) - inward) * half / radial->radius;
}

INLINE double share_under(const struct quadratic *q, int dim, const struct face_line lines[3],
                          const double travel[3])
{
    const double half[3] = {0, lines[1].width[0] / 2, dim == 3 ? lines[2].width[0] / 2 : 0};
    double reach[3] = {0}, change_within = 0;
    UNROLLED_FOR (int a = 0; a < dim; a++)
        reach[a] = half[a] + fabs(travel[a]);
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        const double bend[3] = {fabs(q->bend[a][0]), fabs(q->bend[a][1]), fabs(q->bend[a][2])};
        change_within += (fabs(q->slope[a]) + dot(bend, reach)) * reach[a];
    }
    if (fabs(q->value) > change_within)
        return q->value < 0;
    /* The mean of a quadratic over a box exceeds its central value by e . H e / 24 per edge e. */
    double excess = 0, sum = 0, correction = 0;
    UNROLLED_FOR (int a = 0; a < dim; a++)
        excess += (travel[a] * dot(q->bend[a], travel) + q->bend[a][a] * half[a] * half[a]) / 24;
    const int parts = 1 << (dim - 1);
    UNROLLED_FOR (int part = 0; part < parts; part++) {
        double centre[3] = {-travel[0] / 2}, slope[3] = {0};
        UNROLLED_FOR (int a = 1; a < dim; a++)
            centre[a] = ((part >> (a - 1) & 1) - 0.5) * half[a] - travel[a] / 2;
        UNROLLED_FOR (int a = 0; a < dim; a++)
            slope[a] = q->slope[a] + dot(q->bend[a], centre);
        const double change[3] = {fabs(dot(slope, travel)), fabs(slope[1]) * half[1],
                                  fabs(slope[2]) * half[2]};
        const double mean = q->value + (dot(q->slope, centre) + dot(slope, centre)) / 2 + excess;
        const double share = 2 * fabs(mean) >= change[0] + change[1] + change[2]
                                 ? mean < 0
                                 : sdpls_box_share(mean, change);
        sum += share;
        if (dim == 2 && lines[1].radius > 0)
            correction += ring_correction(&lines[1], part, share, slope[1], change);
    }
    return clamp_between((sum + correction) / parts, 0, 1);
}

INLINE double swept_share(const double *padded, const struct spacing *spacing, int dim, int axis,
                          const int face[3], const double travel[3])
{
    static const double ones[4] = {1, 1, 1, 1}, halves[4] = {0.5, 0.5, 0.5, 0.5};
    struct face_line lines[3] = {{0}};
    double turned[3] = {0};
    UNROLLED_FOR (int a = 0; a < dim; a++) {
        const int along = (axis + a) % dim, i = BLOCK + face[along];
        turned[a] = travel[along];
        lines[a] =
            (struct face_line){padded_stride(along), ones + 2, ones + 2, ones + 2, halves + 2, 0};
        if (spacing)
            lines[a] = (struct face_line){padded_stride(along),
                                          spacing->width[along] + i,
                                          spacing->per_gap[along] + i,
                                          spacing->per_span[along] + i,
                                          spacing->to_face[along] + i,
                                          along == spacing->radial_axis ? spacing->radius[i] : 0};
    }
    const struct quadratic q = fit(padded + padded_offset(face[0], face[1], face[2]), dim, lines);
    return share_under(&q, dim, lines, turned);
}

double sdpls_swept_share(const double *padded, const struct spacing *spacing, int dim, int axis,
                         const int face[3], const double travel[3])
{
    if (spacing->is_even)
        return dim == 3 ? swept_share(padded, NULL, 3, axis, face, travel)
                        : swept_share(padded, NULL, 2, axis, face, travel);
    return dim == 3 ? swept_share(padded, spacing, 3, axis, face, travel)
                    : swept_share(padded, spacing, 2, axis, face, travel);
}
