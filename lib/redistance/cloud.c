/* A weighted least-squares quadric through the crossings of many edges, in local coordinates. It
 * evens out data of which little more than the signs can be trusted, such as the stairs of a mask.
 */
#include "redistance/edge.h"

/* The height along the normal is a sum of 1, u, v, u^2, u v and v^2. */
enum { TERMS = 6 };

struct crossing_cloud {
    struct vector middle, normal, tangent[2];
    double system[TERMS][TERMS + 1];
};

static void add_point(struct crossing_cloud *cloud, struct vector point, double weight)
{
    struct vector offset = plus(point, -1, cloud->middle);
    double u = dot(offset, cloud->tangent[0]), v = dot(offset, cloud->tangent[1]);
    const double terms[TERMS + 1] = {1, u, v, u * u, u * v, v * v, dot(offset, cloud->normal)};
    weight *= larger(1 - dot(offset, offset) / (cloud_radius * cloud_radius), 0);
    for (int i = 0; i < TERMS; i++)
        for (int j = i; j <= TERMS; j++)
            cloud->system[i][j] += weight * terms[i] * terms[j];
}

static void add_crossings(struct crossing_cloud *cloud, const struct cut_edge *edge,
                          const struct patch *values, int axis)
{
    struct box starts = values->box;
    starts.hi[axis]--;
    FOR_EACH_CELL (cell, starts) {
        double from = *patch_at(values, cell), to = patch_at(values, cell)[values->stride[axis]];
        /* A grazing edge says little, and one that faces away is another sheet's. */
        double facing = from < 0 ? cloud->normal.at[axis] : -cloud->normal.at[axis];
        if ((from < 0) == (to < 0) || facing <= 0)
            continue;
        struct vector point = {{edge_node(edge, 0, cell[0]), edge_node(edge, 1, cell[1]),
                                edge_node(edge, 2, cell[2])}};
        point.at[axis] += from / (from - to) * edge_gap(edge, axis, cell[axis]);
        add_point(cloud, point, facing);
    }
}

/* The penalty sets to zero whatever the points leave open, and makes the system definite. */
static void solve(double system[][TERMS + 1], double solution[])
{
    static const double penalty[TERMS] = {1e-6, 0.1, 0.1, 3, 3, 3};
    for (int i = 0; i < TERMS; i++) {
        system[i][i] += penalty[i];
        for (int row = i + 1; row < TERMS; row++)
            for (int j = row; j <= TERMS; j++)
                system[row][j] -= system[i][row] / system[i][i] * system[i][j];
    }
    for (int i = TERMS - 1; i >= 0; i--) {
        solution[i] = system[i][TERMS];
        for (int j = i + 1; j < TERMS; j++)
            solution[i] -= system[i][j] * solution[j];
        solution[i] /= system[i][i];
    }
}

/* Of the function that is the distance along the normal above the fitted height. */
static struct cubic_jet jet_of(const struct crossing_cloud *cloud, const double c[TERMS])
{
    const double *u = cloud->tangent[0].at, *v = cloud->tangent[1].at;
    struct cubic_jet jet = {0};
    for (int a = 0; a < 3; a++) {
        jet.d[a == 0][a == 1][a == 2] = cloud->normal.at[a] - c[1] * u[a] - c[2] * v[a];
        for (int b = a; b < 3; b++)
            jet.d[(a == 0) + (b == 0)][(a == 1) + (b == 1)][(a == 2) + (b == 2)] =
                -2 * c[3] * u[a] * u[b] - c[4] * (u[a] * v[b] + v[a] * u[b]) -
                2 * c[5] * v[a] * v[b];
    }
    return jet;
}

bool sdpls_cloud_element(const struct cut_edge *edge, const struct patch *values,
                         struct vector gradient, struct surface_element *element)
{
    int axis = edge->axis;
    const double length = edge_gap(edge, axis, edge->cell[axis]);
    struct crossing_cloud cloud = {.middle = on_axis(axis, length / 2),
                                   .normal = scaled(1 / norm(gradient), gradient)};
    complete_frame(cloud.normal, cloud.tangent);
    for (int each = 0; each < edge->grid->dim; each++)
        add_crossings(&cloud, edge, values, each);
    double height[TERMS];
    solve(cloud.system, height);
    struct cubic_jet jet = jet_of(&cloud, height);

    /* The element moves along the normal, but not past either centre. */
    struct vector fitted = jet_gradient(&jet);
    double room = (0.5 - cloud_margin) * length * fabs(fitted.at[axis]);
    double rise = larger(-room, smaller(height[0], room));
    *element = element_near(edge, plus(cloud.middle, rise, cloud.normal));
    return sdpls_element_set_curved(element, edge->widths, &jet);
}
