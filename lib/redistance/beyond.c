#include "redistance/beyond.h"

/* With more doubt, neighbouring rows may part, and wide pieces would leave steps between them. */
static const double largest_clean_doubt = 0.01;

/* A frame that follows a geodesic at constant curvature and torsion turns steadily about one axis,
 * which is exact for planes, spheres and cylinders. */
struct screw {
    struct vector heading, axis;
    double rate;
};

static struct screw screw_along(const struct site *site, struct vector heading)
{
    struct vector tilt = {{0, 0, 0}};
    for (int i = 0; i < 2; i++)
        tilt = plus(tilt, site->bend[i] * dot(heading, site->tangent[i]), site->tangent[i]);
    struct vector spin = cross(tilt, site->normal);
    double rate = larger(norm(spin), 1e-100);
    return (struct screw){heading, scaled(1 / rate, spin), rate};
}

static struct vector turned(const struct screw *screw, double length, struct vector a)
{
    double angle = screw->rate * length;
    struct vector once = cross(screw->axis, a);
    return plus(plus(a, sin(angle), once), 1 - cos(angle), cross(screw->axis, once));
}

static struct site moved(const struct site *start, const struct screw *screw, double length)
{
    struct site site = *start;
    double angle = screw->rate * length, half_sine = sin(angle / 2);
    struct vector once = cross(screw->axis, screw->heading);
    site.point = plus(site.point, length, screw->heading);
    site.point = plus(site.point, 2 * half_sine * half_sine / screw->rate, once);
    site.point = plus(site.point, (angle - sin(angle)) / screw->rate, cross(screw->axis, once));
    site.normal = turned(screw, length, site.normal);
    for (int i = 0; i < 2; i++) {
        site.tangent[i] = turned(screw, length, site.tangent[i]);
        site.reach[i] = larger(site.reach[i], length / (1 + 2 * length * fabs(site.bend[i])));
    }
    memset(site.cubic, 0, sizeof site.cubic);
    return site;
}

sdpls_status sdpls_continue_beyond(const sdpls_grid *grid, int side, const struct site *start,
                                   struct site_list *list)
{
    struct vector out = {{0, 0, 0}};
    out.at[side / 2] = side % 2 ? 1 : -1;
    struct vector heading = plus(out, -dot(out, start->normal), start->normal);
    if (norm(heading) < 1e-3)
        return SDPLS_OK;
    struct screw screw = screw_along(start, scaled(1 / norm(heading), heading));
    /* No further than a cell of the box can see it, or than the start's shape can be trusted. */
    double longest = norm(relative_size(grid));
    if (start->doubt * (longest + 1) > 0.5)
        longest = 0.5 / start->doubt - 1;
    for (double length = 1; length <= longest && screw.rate * length < PI;) {
        /* A surface that turned back would put a false interface into the box. */
        if (dot(turned(&screw, length, screw.heading), out) <= 0)
            break;
        struct site site = moved(start, &screw, length);
        if (start->doubt > largest_clean_doubt)
            sdpls_site_trim(&site, grid);
        TRY(sdpls_site_append(list, &site));
        length += larger(1, smaller(length, 1 / screw.rate) / 8);
    }
    return SDPLS_OK;
}
