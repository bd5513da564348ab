/* An element is the Monge patch of the zero level: its height over the tangent plane, to third
 * order, from the implicit function theorem applied to phi(u, v, height(u, v)) = 0. */
#include "redistance/element.h"

/* Returns the length of the gradient, which comes per cell width. */
static double set_frame(struct surface_element *element, struct vector widths,
                        struct vector gradient)
{
    gradient = divided(gradient, widths);
    double slope = norm(gradient);
    element->normal = scaled(1 / slope, gradient);
    complete_frame(element->normal, element->tangent);
    return slope;
}

void sdpls_element_set_reach(struct surface_element *element, struct vector widths, double cells)
{
    for (int i = 0; i < 2; i++) {
        /* The cells of a thin axis may be wider than the size. */
        const double span = larger(element->size, norm(product(element->tangent[i], widths)));
        element->reach[i] =
            widest_arc / larger(fabs(element->curvature[i]), widest_arc / (cells * span));
    }
}

void sdpls_element_set_flat(struct surface_element *element, struct vector widths,
                            struct vector gradient)
{
    set_frame(element, widths, gradient);
    sdpls_element_set_reach(element, widths, 1);
}

void sdpls_element_trim(struct surface_element *element, struct vector widths)
{
    for (int i = 0; i < 2; i++)
        element->reach[i] =
            smaller(element->reach[i], trimmed_reach * norm(product(element->tangent[i], widths)));
    /* Half a cell's diagonal, squared. */
    const int axes = (widths.at[0] > 0) + (widths.at[1] > 0) + (widths.at[2] > 0);
    element->greatest_gain = axes * element->size * element->size / 4;
}

/* The jet, of which only `order` derivatives remain, of the derivative along a unit vector. */
static struct cubic_jet along(struct vector widths, const struct cubic_jet *jet,
                              struct vector direction, int order)
{
    direction = divided(direction, widths);
    struct cubic_jet result;
    for (int i = 0; i <= order; i++)
        for (int j = 0; i + j <= order; j++)
            for (int k = 0; i + j + k <= order; k++)
                result.d[i][j][k] = direction.at[0] * jet->d[i + 1][j][k] +
                                    direction.at[1] * jet->d[i][j + 1][k] +
                                    direction.at[2] * jet->d[i][j][k + 1];
    return result;
}

static double second(struct vector widths, const struct cubic_jet *jet, struct vector a,
                     struct vector b)
{
    struct cubic_jet once = along(widths, jet, a, 1);
    return along(widths, &once, b, 0).d[0][0][0];
}

static double third(struct vector widths, const struct cubic_jet *jet, struct vector twice,
                    struct vector once)
{
    struct cubic_jet first = along(widths, jet, once, 2);
    return second(widths, &first, twice, twice);
}

/* Turns the tangents into the principal directions. */
static bool set_curvatures(struct surface_element *element, struct vector widths,
                           const struct cubic_jet *jet, double slope)
{
    struct vector u = element->tangent[0], v = element->tangent[1];
    double uu = -second(widths, jet, u, u) / slope, vv = -second(widths, jet, v, v) / slope;
    double uv = -second(widths, jet, u, v) / slope;
    if (fabs(uu + vv) + hypot(uu - vv, 2 * uv) > 2 / least_width(widths))
        return false;
    double turn = uv == 0 ? 0 : 2 * uv / (uu - vv + copysign(hypot(uu - vv, 2 * uv), uu - vv));
    double cosine = 1 / sqrt(1 + turn * turn);
    element->tangent[0] = scaled(cosine, plus(u, turn, v));
    element->tangent[1] = scaled(cosine, plus(v, -turn, u));
    element->curvature[0] = uu + turn * uv;
    element->curvature[1] = vv - turn * uv;
    return true;
}

/* Terms that would rise by a quarter of the reach are noise, and are left out. */
static void set_cubic(struct surface_element *element, struct vector widths,
                      const struct cubic_jet *jet, double slope)
{
    double largest_rise = 0;
    for (int i = 0; i < 2; i++) {
        struct vector u = element->tangent[i], v = element->tangent[1 - i];
        double un = second(widths, jet, u, element->normal),
               vn = second(widths, jet, v, element->normal);
        element->cubic[3 * i] =
            -(third(widths, jet, u, u) + 3 * un * element->curvature[i]) / (6 * slope);
        element->cubic[1 + i] =
            -(third(widths, jet, u, v) + vn * element->curvature[i]) / (2 * slope);
        largest_rise += (fabs(element->cubic[3 * i]) * element->reach[i] +
                         fabs(element->cubic[1 + i]) * element->reach[1 - i]) *
                        element->reach[i] * element->reach[i];
    }
    if (largest_rise > smaller(element->reach[0], element->reach[1]) / 4)
        memset(element->cubic, 0, sizeof element->cubic);
}

bool sdpls_element_set_curved(struct surface_element *element, struct vector widths,
                              const struct cubic_jet *jet)
{
    struct vector gradient = jet_gradient(jet);
    if (norm(gradient) < 1e-3)
        return false;
    double slope = set_frame(element, widths, gradient);
    if (!set_curvatures(element, widths, jet, slope))
        return false;
    double a = element->curvature[0], b = element->curvature[1];
    sdpls_element_set_reach(element, widths, 1);
    /* The term that spheres and cylinders have. */
    element->quartic = (a * a * a + b * b * b) / (2 * (a * a + b * b) + DBL_MIN);
    set_cubic(element, widths, jet, slope);
    return true;
}

double sdpls_element_distance(const struct surface_element *element, struct vector offset)
{
    const double *c = element->cubic, *bend = element->curvature;
    double target[2] = {dot(offset, element->tangent[0]), dot(offset, element->tangent[1])};
    double height = dot(offset, element->normal), least = dot(offset, offset);
    double at[2] = {0, 0}, tilt[2] = {0, 0}, gap = height;
    /* Newton's method without the cross terms. The distance is stationary at the foot, so its error
     * is the square of the foot's. */
    for (int iteration = 0; iteration < 2; iteration++) {
        for (int i = 0; i < 2; i++) {
            double stiffness = larger(1 + tilt[i] * tilt[i] - gap * bend[i], 0.01);
            at[i] += (target[i] - at[i] + gap * tilt[i]) / stiffness;
            at[i] = larger(-element->reach[i], smaller(at[i], element->reach[i]));
        }
        double u = at[0], v = at[1], q = (bend[0] * u * u + bend[1] * v * v) / 2;
        double growth = 1 + 2 * element->quartic * q;
        gap = height - q * (1 + element->quartic * q) -
              (u * u * (c[0] * u + c[1] * v) + v * v * (c[2] * u + c[3] * v));
        tilt[0] = growth * bend[0] * u + u * (3 * c[0] * u + 2 * c[1] * v) + c[2] * v * v;
        tilt[1] = growth * bend[1] * v + v * (3 * c[3] * v + 2 * c[2] * u) + c[1] * u * u;
        struct vector rest = {{target[0] - u, target[1] - v, gap}};
        least = smaller(least, dot(rest, rest));
    }
    return sqrt(element->greatest_gain > 0
                    ? larger(least, dot(offset, offset) - element->greatest_gain)
                    : least);
}
