/* d(x) = min over the facets of |x - nearest point|. The search takes the nearer child first, and
 * leaves out a box that is further from every point than its nearest facet so far. */
#include "mesh/kernels/nearest.h"

#include "simd/simd.h"

#include <float.h>
#include <stdbool.h>

enum { VECTORS = PACKET_POINTS / LANES };

struct pending_node {
    vec bound[VECTORS]; /* the squared distances from its box */
    const struct tree_node *node;
};

INLINE void to_frame(const struct local_frame *frame, const struct packet *packet, int vector,
                     vec local[3])
{
    vec offset[3];
    UNROLLED_FOR (int axis = 0; axis < 3; axis++)
        offset[axis] = v_load(packet->x[axis] + vector * LANES) - frame->origin[axis];
    UNROLLED_FOR (int k = 0; k < 3; k++)
        local[k] = v_fma(offset[2], v_set(frame->axes[k][2]),
                         v_fma(offset[1], v_set(frame->axes[k][1]), offset[0] * frame->axes[k][0]));
}

/* Gives one point's bound, by which boxes are put in order. */
INLINE double bound_box(const struct tree_node *node, const struct packet *packet,
                        struct pending_node *pending)
{
    vec sum = {0};
    pending->node = node;
    UNROLLED_FOR (int vector = 0; vector < VECTORS; vector++) {
        vec local[3], square = {0};
        to_frame(&node->frame, packet, vector, local);
        UNROLLED_FOR (int k = 0; k < 3; k++) {
            const vec gap = v_max(v_abs(local[k]) - node->half[k], v_set(0));
            square = k ? v_fma(gap, gap, square) : gap * gap;
        }
        pending->bound[vector] = square;
        sum += square;
    }
    return sum[0] + sum[LANES - 1];
}

/* The squared distance from a side that starts at u = v = 0, and how far to its left a point is. */
INLINE vec from_side(struct flat_side side, vec u, vec v, vec *left)
{
    const vec along = v_fma(v, v_set(side.dv), u * side.du);
    const vec beyond = v_max(v_max(-along, along - side.length), v_set(0));
    *left = v_fnma(u, v_set(side.dv), v * side.du);
    return v_fma(beyond, beyond, *left * *left);
}

INLINE vec from_facet(const struct flat_facet *facet, const struct packet *packet, int vector)
{
    const vec zero = {0};
    vec local[3], left[2];
    to_frame(&facet->frame, packet, vector, local);
    const vec u = local[0], v = local[1];
    const vec beyond = v_max(v_max(-u, u - facet->base), zero);
    const vec sides = v_min(from_side(facet->from_origin, u, v, &left[0]),
                            from_side(facet->from_end, u - facet->base, v, &left[1]));
    const vec_mask is_over = v_less(zero, v_min(v_min(v, -left[0]), left[1]));
    return v_fma(local[2], local[2],
                 v_select(is_over, zero, v_min(sides, v_fma(beyond, beyond, v * v))));
}

INLINE bool may_be_nearer(const struct pending_node *pending, const vec least[VECTORS])
{
    vec_mask any = v_less(pending->bound[0], least[0]);
    UNROLLED_FOR (int vector = 1; vector < VECTORS; vector++)
        any |= v_less(pending->bound[vector], least[vector]);
    return v_mask_bits(any) != 0;
}

void KERNEL_NAME(nearest_facets)(const struct facet_tree *tree, struct packet *packet)
{
    struct pending_node stack[TREE_DEPTH + 2];
    vec least[VECTORS];
    for (int vector = 0; vector < VECTORS; vector++)
        least[vector] = v_set(DBL_MAX);
    bound_box(tree->nodes, packet, stack);
    for (int top = 0; top >= 0; top--) {
        const struct tree_node *node = stack[top].node;
        if (!may_be_nearer(&stack[top], least))
            continue;
        for (int i = 0; i < node->count; i++)
            UNROLLED_FOR (int vector = 0; vector < VECTORS; vector++)
                least[vector] = v_min(least[vector],
                                      from_facet(&tree->facets[node->first + i], packet, vector));
        if (node->count > 0)
            continue;
        struct pending_node first, second;
        const bool first_is_nearer = bound_box(&tree->nodes[node->first], packet, &first) <
                                     bound_box(&tree->nodes[node->first + 1], packet, &second);
        stack[top + first_is_nearer] = first;
        stack[top + !first_is_nearer] = second;
        top += 2;
    }
    for (int vector = 0; vector < VECTORS; vector++)
        v_store(packet->distance + vector * LANES, v_sqrt(least[vector]));
}
