/* The zero on an edge splits a simplex into two, in the ratio of the edge's parts. Splitting goes
 * on until no edge has both signs. */
#include "geometry/solid/clip.h"

#include "base/number.h"

struct clip_corner {
    double value[2], way[3];
};

struct simplex {
    struct clip_corner corners[4];
    double volume;
};

struct clipping {
    const struct clip_cell *cell;
    int corners;
    double slope; /* of the second function, in the simplex at hand */
    struct clipped sums;
};

static double count_at(const struct clipping *clipping, const double way[3])
{
    const double *growth = clipping->cell->growth;
    return 1 + growth[0] * way[0] + growth[1] * way[1] + growth[2] * way[2];
}

/* A simplex with all corners but one on the zero has a facet there. */
static void add_simplex(struct clipping *clipping, const struct simplex *simplex)
{
    const int corners = clipping->corners;
    double middle[3] = {0}, depth = 0, on_zero = 0;
    int zeros = 0;
    for (const struct clip_corner *at = simplex->corners; at < simplex->corners + corners; at++) {
        for (int axis = 0; axis < 3; axis++)
            middle[axis] += at->way[axis] / corners;
        depth -= at->value[1];
        zeros += at->value[1] == 0;
        on_zero += at->value[1] == 0 ? count_at(clipping, at->way) : 0;
    }
    const double volume = simplex->volume * count_at(clipping, middle);
    clipping->sums.volume += volume;
    for (int axis = 0; axis < 3; axis++)
        clipping->sums.moment[axis] += volume * middle[axis];
    if (zeros == corners - 1)
        clipping->sums.area += on_zero * (simplex->volume * clipping->slope / depth);
}

static void clip(struct clipping *clipping, struct simplex simplex, int function)
{
    int below = -1, above = -1;
    for (int i = 0; i < clipping->corners; i++) {
        below = simplex.corners[i].value[function] < 0 ? i : below;
        above = simplex.corners[i].value[function] > 0 ? i : above;
    }
    if (below >= 0 && above >= 0) {
        const struct clip_corner a = simplex.corners[below], b = simplex.corners[above];
        const double t = a.value[function] / (a.value[function] - b.value[function]);
        struct clip_corner zero = {{0, function ? 0 : a.value[1] + t * (b.value[1] - a.value[1])},
                                   {0}};
        for (int axis = 0; axis < 3; axis++)
            zero.way[axis] = a.way[axis] + t * (b.way[axis] - a.way[axis]);
        struct simplex other = simplex;
        simplex.corners[above] = other.corners[below] = zero;
        simplex.volume *= t;
        other.volume *= 1 - t;
        clip(clipping, simplex, function);
        clip(clipping, other, function);
    } else if (below >= 0 && function == 0) {
        clip(clipping, simplex, 1);
    } else if (below >= 0) {
        add_simplex(clipping, &simplex);
    }
}

/* Each simplex is a path from the middle that takes one step along each of the `unused` axes. */
static void walk(struct clipping *clipping, struct simplex simplex, int corner, int node,
                 unsigned unused, double slope)
{
    const struct clip_cell *cell = clipping->cell;
    struct clip_corner *here = &simplex.corners[corner];
    for (int function = 0; function < 2; function++)
        here->value[function] = cell->nodes[function][node];
    if (!unused) {
        clipping->slope = slope;
        clip(clipping, simplex, 0);
        return;
    }
    simplex.volume /= 2 * __builtin_popcount(unused);
    for (int axis = 0, stride = 1; axis < cell->dim; axis++, stride *= 3)
        for (int way = -1; way <= 1 && unused >> axis & 1; way += 2) {
            const int next = node + way * stride;
            const double step = cell->width[axis] / 2;
            here[1] = *here;
            here[1].way[axis] = way * step;
            walk(clipping, simplex, corner + 1, next, unused & ~(1U << axis),
                 hypot(slope, (cell->nodes[1][next] - cell->nodes[1][node]) / step));
        }
}

struct clipped sdpls_clip_cell(const struct clip_cell *cell, int face_axis)
{
    static const int strides[3] = {1, 3, 9};
    const bool is_face = face_axis >= 0;
    const unsigned axes = ((1U << cell->dim) - 1) & ~(is_face ? 1U << face_axis : 0);
    struct clipping clipping = {.cell = cell, .corners = cell->dim + !is_face};
    walk(&clipping, (struct simplex){.volume = 1}, 0,
         (cell->dim == 3 ? 13 : 4) - (is_face ? strides[face_axis] : 0), axes, 0);
    return clipping.sums;
}
