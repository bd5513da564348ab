/* Builds a tree of boxes around the facets. Each box lies along the principal axes of its corners
 * (Gottschalk et al., 1996), so that around a smooth patch it is thin. Boxes along the grid's axes
 * would leave a far cell many facets to choose from. */
#include "base/memory.h"
#include "mesh/constants.h"
#include "mesh/mesh.h"

static void rotate(double *a, double *b, double cosine, double sine)
{
    const double first = cosine * *a - sine * *b;
    *b = sine * *a + cosine * *b;
    *a = first;
}

/* The eigenvectors of a symmetric matrix, by Jacobi's rotations. */
static void principal_axes(double matrix[3][3], struct vector axes[3])
{
    for (int k = 0; k < 3; k++)
        axes[k] = (struct vector){{k == 0, k == 1, k == 2}};
    for (int turn = 0; turn < 3 * JACOBI_SWEEPS; turn++) {
        const int p = turn % 3, q = (p + 1) % 3;
        const double half = (matrix[q][q] - matrix[p][p]) / 2, off = matrix[p][q];
        const double root = sqrt(half * half + off * off);
        if (root < DBL_MIN)
            continue;
        const double tangent = off / (half + copysign(root, half));
        const double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
        for (int k = 0; k < 3; k++)
            rotate(&matrix[k][p], &matrix[k][q], cosine, sine);
        for (int k = 0; k < 3; k++) {
            rotate(&matrix[p][k], &matrix[q][k], cosine, sine);
            rotate(&axes[p].at[k], &axes[q].at[k], cosine, sine);
        }
    }
}

static struct vector centroid_of(const struct facet *facet)
{
    return scaled(1.0 / 3, plus(plus(facet->corner[0], 1, facet->corner[1]), 1, facet->corner[2]));
}

static struct vector find_axes(const struct facet *facets, int64_t count, struct vector axes[3])
{
    struct vector mean = {{0, 0, 0}};
    double moments[3][3] = {{0}};
    for (int64_t i = 0; i < count; i++)
        mean = plus(mean, 1, centroid_of(&facets[i]));
    mean = scaled(1 / (double)count, mean);
    for (int64_t i = 0; i < count; i++)
        for (int k = 0; k < 3; k++) {
            const struct vector offset = plus(facets[i].corner[k], -1, mean);
            for (int row = 0; row < 3; row++)
                for (int column = 0; column < 3; column++)
                    moments[row][column] += offset.at[row] * offset.at[column];
        }
    principal_axes(moments, axes);
    return mean;
}

/* Sets the box, and gives the axis along which the facets' centroids spread most. */
static struct vector fit_box(const struct facet *facets, int64_t count, struct tree_node *node,
                             struct vector *mean)
{
    struct vector axes[3], widest = {{1, 0, 0}};
    struct vector centre = *mean = find_axes(facets, count, axes);
    double greatest_spread = 0;
    for (int axis = 0; axis < 3; axis++) {
        double least = 0, most = 0, spread = 0;
        for (int64_t i = 0; i < count; i++) {
            double sum = 0;
            for (int k = 0; k < 3; k++) {
                const double along = dot(plus(facets[i].corner[k], -1, *mean), axes[axis]);
                least = smaller(least, along);
                most = larger(most, along);
                sum += along;
            }
            spread += sum * sum;
        }
        centre = plus(centre, (least + most) / 2, axes[axis]);
        node->half[axis] = (most - least) / 2;
        memcpy(node->frame.axes[axis], axes[axis].at, sizeof axes[axis].at);
        widest = spread > greatest_spread ? axes[axis] : widest;
        greatest_spread = larger(greatest_spread, spread);
    }
    memcpy(node->frame.origin, centre.at, sizeof centre.at);
    return widest;
}

/* Moves the facets below a plane to the front, and counts them. */
static int64_t partition(struct facet *facets, int64_t count, struct vector point,
                         struct vector normal)
{
    int64_t below = 0;
    for (int64_t i = 0; i < count; i++)
        if (dot(plus(centroid_of(&facets[i]), -1, point), normal) < 0) {
            const struct facet facet = facets[i];
            facets[i] = facets[below];
            facets[below++] = facet;
        }
    return below;
}

static struct flat_side side_between(double du, double dv)
{
    const double length = sqrt(du * du + dv * dv);
    return length > 0 ? (struct flat_side){du / length, dv / length, length}
                      : (struct flat_side){-1, 0, 0};
}

static struct flat_facet flatten(const struct facet *facet)
{
    const struct vector *corner = facet->corner;
    struct vector axes[3], base = plus(corner[1], -1, corner[0]);
    const struct vector apex = plus(corner[2], -1, corner[0]);
    const double length = norm(base);
    struct vector across[2];
    axes[0] = length > 0 ? scaled(1 / length, base) : (struct vector){{1, 0, 0}};
    /* A turn of any frame about the base stays orthogonal, however flat the facet is. */
    complete_frame(axes[0], across);
    const struct flat_side height = side_between(dot(apex, across[0]), dot(apex, across[1]));
    axes[1] = plus(scaled(height.du, across[0]), height.dv, across[1]);
    axes[2] = cross(axes[0], axes[1]);
    const double foot = dot(apex, axes[0]);
    struct flat_facet flat = {.base = length,
                              .from_end = side_between(foot - length, height.length),
                              .from_origin = side_between(foot, height.length)};
    memcpy(flat.frame.origin, corner[0].at, sizeof flat.frame.origin);
    for (int axis = 0; axis < 3; axis++)
        memcpy(flat.frame.axes[axis], axes[axis].at, sizeof axes[axis].at);
    return flat;
}

struct tree_builder {
    struct facet *facets;
    struct facet_tree *tree;
    int64_t node_count;
};

static void build_node(struct tree_builder *builder, struct tree_node *node, int64_t first,
                       int64_t count, int depth)
{
    struct facet *facets = builder->facets + first;
    struct vector mean;
    const struct vector normal = fit_box(facets, count, node, &mean);
    if (count <= LEAF_FACETS) {
        node->first = (int32_t)first;
        node->count = (int32_t)count;
        return;
    }
    /* Halving the count from there on keeps any tree within its depth. */
    int64_t below = depth < TREE_DEPTH - 32 ? partition(facets, count, mean, normal) : 0;
    if (below == 0 || below == count)
        below = count / 2;
    struct tree_node *children = builder->tree->nodes + builder->node_count;
    node->first = (int32_t)builder->node_count;
    node->count = 0;
    builder->node_count += 2;
    build_node(builder, children, first, below, depth + 1);
    build_node(builder, children + 1, first + below, count - below, depth + 1);
}

sdpls_status sdpls_mesh_build_tree(struct closed_mesh *mesh, struct facet_tree *tree)
{
    ALLOCATE(tree->nodes, 2 * mesh->count, "the mesh's tree");
    ALLOCATE(tree->facets, mesh->count, "the mesh's tree");
    build_node(&(struct tree_builder){mesh->facets, tree, 1}, tree->nodes, 0, mesh->count, 0);
    for (int64_t i = 0; i < mesh->count; i++)
        tree->facets[i] = flatten(&mesh->facets[i]);
    return SDPLS_OK;
}
