#include "redistance/site.h"

#include "base/memory.h"

/* The part of a radius of curvature over which the piece follows a circle. */
static const double widest_arc = 0.7;

/* Returns the length of the gradient, which comes per cell width. */
static double set_frame(struct site *site, const sdpls_grid *grid, struct vector gradient)
{
    struct vector spacing = relative_spacing(grid);
    for (int axis = 0; axis < grid->dim; axis++)
        gradient.at[axis] /= spacing.at[axis];
    double slope = norm(gradient);
    site->normal = scaled(1 / slope, gradient);
    complete_frame(site->normal, site->tangent);
    return slope;
}

void sdpls_site_set_flat(struct site *site, const sdpls_grid *grid, struct vector gradient)
{
    set_frame(site, grid, gradient);
    site->reach[0] = site->reach[1] = 1;
}

void sdpls_site_trim(struct site *site, const sdpls_grid *grid)
{
    struct vector spacing = relative_spacing(grid);
    for (int i = 0; i < 2; i++) {
        struct vector across_cell;
        for (int axis = 0; axis < 3; axis++)
            across_cell.at[axis] = site->tangent[i].at[axis] * spacing.at[axis];
        site->reach[i] = smaller(site->reach[i], 0.7 * norm(across_cell));
    }
    site->gain = 0.25 * grid->dim;
}

/* The jet, of which only `order` derivatives remain, of the derivative along a unit vector. */
static struct cubic_jet along(const sdpls_grid *grid, const struct cubic_jet *jet,
                              struct vector direction, int order)
{
    struct vector spacing = relative_spacing(grid);
    for (int axis = 0; axis < grid->dim; axis++)
        direction.at[axis] /= spacing.at[axis];
    struct cubic_jet result;
    for (int i = 0; i <= order; i++)
        for (int j = 0; i + j <= order; j++)
            for (int k = 0; i + j + k <= order; k++)
                result.d[i][j][k] = direction.at[0] * jet->d[i + 1][j][k] +
                                    direction.at[1] * jet->d[i][j + 1][k] +
                                    direction.at[2] * jet->d[i][j][k + 1];
    return result;
}

static double second(const sdpls_grid *grid, const struct cubic_jet *jet, struct vector a,
                     struct vector b)
{
    struct cubic_jet once = along(grid, jet, a, 1);
    return along(grid, &once, b, 0).d[0][0][0];
}

static double third(const sdpls_grid *grid, const struct cubic_jet *jet, struct vector twice,
                    struct vector once)
{
    struct cubic_jet first = along(grid, jet, once, 2);
    return second(grid, &first, twice, twice);
}

/* Turns the tangents into the principal directions. */
static bool set_bends(struct site *site, const sdpls_grid *grid, const struct cubic_jet *jet,
                      double slope)
{
    struct vector u = site->tangent[0], v = site->tangent[1];
    double uu = -second(grid, jet, u, u) / slope, vv = -second(grid, jet, v, v) / slope;
    double uv = -second(grid, jet, u, v) / slope;
    if (fabs(uu + vv) + hypot(uu - vv, 2 * uv) > 2 * grid->largest_spacing / grid->least_spacing)
        return false;
    double turn = uv == 0 ? 0 : 2 * uv / (uu - vv + copysign(hypot(uu - vv, 2 * uv), uu - vv));
    double cosine = 1 / sqrt(1 + turn * turn);
    site->tangent[0] = scaled(cosine, plus(u, turn, v));
    site->tangent[1] = scaled(cosine, plus(v, -turn, u));
    site->bend[0] = uu + turn * uv;
    site->bend[1] = vv - turn * uv;
    return true;
}

/* From the third derivatives of phi(u, v, rise(u, v)) = 0. */
static void set_cubic(struct site *site, const sdpls_grid *grid, const struct cubic_jet *jet,
                      double slope)
{
    double largest_rise = 0;
    for (int i = 0; i < 2; i++) {
        struct vector u = site->tangent[i], v = site->tangent[1 - i];
        double un = second(grid, jet, u, site->normal), vn = second(grid, jet, v, site->normal);
        site->cubic[3 * i] = -(third(grid, jet, u, u) + 3 * un * site->bend[i]) / (6 * slope);
        site->cubic[1 + i] = -(third(grid, jet, u, v) + vn * site->bend[i]) / (2 * slope);
        largest_rise += (fabs(site->cubic[3 * i]) * site->reach[i] +
                         fabs(site->cubic[1 + i]) * site->reach[1 - i]) *
                        site->reach[i] * site->reach[i];
    }
    if (largest_rise > site->reach[0] / 4)
        memset(site->cubic, 0, sizeof site->cubic);
}

bool sdpls_site_set_curved(struct site *site, const sdpls_grid *grid, const struct cubic_jet *jet)
{
    struct vector gradient = jet_gradient(jet);
    if (norm(gradient) < 1e-3)
        return false;
    double slope = set_frame(site, grid, gradient);
    if (!set_bends(site, grid, jet, slope))
        return false;
    double a = site->bend[0], b = site->bend[1];
    for (int i = 0; i < 2; i++)
        site->reach[i] = widest_arc / larger(fabs(site->bend[i]), widest_arc);
    /* The term that spheres and cylinders have. */
    site->quartic = (a * a * a + b * b * b) / (2 * (a * a + b * b) + DBL_MIN);
    set_cubic(site, grid, jet, slope);
    return true;
}

double sdpls_site_distance(const struct site *site, struct vector offset)
{
    const double *c = site->cubic, *bend = site->bend;
    double target[2] = {dot(offset, site->tangent[0]), dot(offset, site->tangent[1])};
    double height = dot(offset, site->normal), least = dot(offset, offset);
    double at[2] = {0, 0}, tilt[2] = {0, 0}, gap = height;
    /* Newton's method without the cross terms. The distance is stationary at the foot, so its error
     * is the square of the foot's. */
    for (int iteration = 0; iteration < 2; iteration++) {
        for (int i = 0; i < 2; i++) {
            double stiffness = larger(1 + tilt[i] * tilt[i] - gap * bend[i], 0.01);
            at[i] += (target[i] - at[i] + gap * tilt[i]) / stiffness;
            at[i] = larger(-site->reach[i], smaller(at[i], site->reach[i]));
        }
        double u = at[0], v = at[1], q = (bend[0] * u * u + bend[1] * v * v) / 2;
        double growth = 1 + 2 * site->quartic * q;
        gap = height - q * (1 + site->quartic * q) -
              (u * u * (c[0] * u + c[1] * v) + v * v * (c[2] * u + c[3] * v));
        tilt[0] = growth * bend[0] * u + u * (3 * c[0] * u + 2 * c[1] * v) + c[2] * v * v;
        tilt[1] = growth * bend[1] * v + v * (3 * c[3] * v + 2 * c[2] * u) + c[1] * u * u;
        struct vector rest = {{target[0] - u, target[1] - v, gap}};
        least = smaller(least, dot(rest, rest));
    }
    return sqrt(site->gain > 0 ? larger(least, dot(offset, offset) - site->gain) : least);
}

sdpls_status sdpls_site_append(struct site_list *list, const struct site *site)
{
    if (list->count == list->capacity) {
        int64_t capacity = 2 * list->capacity + 64;
        struct site *sites = sdpls_allocate(capacity, sizeof *sites, "the interface's points");
        if (!sites)
            return SDPLS_ERROR_MEMORY;
        if (list->count > 0)
            memcpy(sites, list->sites, (size_t)list->count * sizeof *sites);
        free(list->sites);
        list->sites = sites;
        list->capacity = capacity;
    }
    list->sites[list->count++] = *site;
    return SDPLS_OK;
}
