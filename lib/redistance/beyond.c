/* The interface beyond a wall or an open side. If it ended there, the level sets would wrap around
 * its end, and the contact angle would be lost. Extrapolated values are not to be trusted, so the
 * surface itself is continued, with the curvature that it has at the side. */
#include "redistance/stages.h"

/* A frame that follows a geodesic at constant curvature and torsion turns steadily about one axis,
 * which is exact for planes, spheres and cylinders. */
struct screw {
    struct vector heading, axis;
    double rate;
};

static struct screw screw_along(const struct surface_element *element, struct vector heading)
{
    struct vector tilt = {{0, 0, 0}};
    for (int i = 0; i < 2; i++)
        tilt = plus(tilt, element->curvature[i] * dot(heading, element->tangent[i]),
                    element->tangent[i]);
    struct vector spin = cross(tilt, element->normal);
    double rate = larger(norm(spin), 1e-100);
    return (struct screw){heading, scaled(1 / rate, spin), rate};
}

static struct vector turned(const struct screw *screw, double length, struct vector a)
{
    double angle = screw->rate * length;
    struct vector once = cross(screw->axis, a);
    return plus(plus(a, sin(angle), once), 1 - cos(angle), cross(screw->axis, once));
}

static struct surface_element moved(const struct surface_element *start, const struct screw *screw,
                                    double length)
{
    struct surface_element element = *start;
    double angle = screw->rate * length, half_sine = sin(angle / 2);
    struct vector once = cross(screw->axis, screw->heading);
    element.point = plus(element.point, length, screw->heading);
    element.point = plus(element.point, 2 * half_sine * half_sine / screw->rate, once);
    element.point =
        plus(element.point, (angle - sin(angle)) / screw->rate, cross(screw->axis, once));
    element.normal = turned(screw, length, element.normal);
    for (int i = 0; i < 2; i++) {
        element.tangent[i] = turned(screw, length, element.tangent[i]);
        element.reach[i] =
            larger(element.reach[i], length / (1 + 2 * length * fabs(element.curvature[i])));
    }
    memset(element.cubic, 0, sizeof element.cubic);
    return element;
}

static double diagonal_without_idle_axes(const struct cut_edge *edge)
{
    struct vector size = domain_size(edge->grid);
    for (int axis = 0; axis < 3; axis++)
        size.at[axis] *= edge->widths.at[axis] > 0;
    return norm(size);
}

sdpls_status sdpls_continue_beyond(const struct cut_edge *edge, int side, int band,
                                   const struct surface_element *start, struct element_list *list)
{
    struct vector out = {{0, 0, 0}};
    out.at[side / 2] = side % 2 ? 1 : -1;
    struct vector heading = plus(out, -dot(out, start->normal), start->normal);
    if (norm(heading) < 1e-3)
        return SDPLS_OK;
    struct screw screw = screw_along(start, scaled(1 / norm(heading), heading));
    /* No further than a cell of the box can see it, or than the start's shape can be trusted. */
    double longest =
        smaller(diagonal_without_idle_axes(edge), longest_band_row * band_reach(band, 1));
    if (start->fit_error * (longest / start->size + 1) > 0.5)
        longest = (0.5 / start->fit_error - 1) * start->size;
    for (double length = start->size; length <= longest && screw.rate * length < PI;) {
        /* A surface that turned back would put a false interface into the box. */
        if (dot(turned(&screw, length, screw.heading), out) <= 0)
            break;
        struct surface_element element = moved(start, &screw, length);
        if (start->fit_error > largest_clean_error)
            sdpls_element_trim(&element, edge->widths);
        LIST_APPEND(list, element, "the surface elements");
        /* Wide elements may lie far apart, so a long row has few. */
        length += larger(start->size, smaller(length, 1 / screw.rate) / 8);
    }
    return SDPLS_OK;
}
