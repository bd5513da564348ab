/* The interface as a set of sites: points about a cell apart, each with the piece of surface around
 * it. Lengths are in units of the largest spacing, from the centre of the grid's first cell. */
#ifndef SDPLS_REDISTANCE_SITE_H
#define SDPLS_REDISTANCE_SITE_H

#include "grid/grid.h"
#include "redistance/vector.h"

/* At (u, v) along the tangents, the piece rises along the normal by
 *     q + quartic q^2 + cubic . (u^3, u^2 v, u v^2, v^3),   q = (bend[0] u^2 + bend[1] v^2) / 2. */
struct site {
    struct vector point, normal, tangent[2];
    double bend[2], cubic[4], quartic;
    double reach[2]; /* the piece ends at this |u| and |v| */
    double gain;     /* if not 0, the most by which the piece may lower a squared distance */
    double doubt;    /* how far it may be from the true interface */
    double slack;    /* doubt, where phi looks like a distance already; else 0 */
};

struct site_list {
    struct site *sites;
    int64_t count, capacity;
};

/* The derivatives of phi up to the third, per cell width; d[i][j][k] is taken i times along x. */
struct cubic_jet {
    double d[4][4][4];
};

static inline struct vector jet_gradient(const struct cubic_jet *jet)
{
    return (struct vector){{jet->d[1][0][0], jet->d[0][1][0], jet->d[0][0][1]}};
}

static inline struct vector relative_spacing(const sdpls_grid *grid)
{
    struct vector spacing = {{0, 0, 0}};
    for (int axis = 0; axis < grid->dim; axis++)
        spacing.at[axis] = grid->spacing[axis] / grid->largest_spacing;
    return spacing;
}

/* The length of the box's sides. */
static inline struct vector relative_size(const sdpls_grid *grid)
{
    struct vector size = relative_spacing(grid);
    for (int axis = 0; axis < 3; axis++)
        size.at[axis] *= (double)grid->domain.hi[axis];
    return size;
}

/* Both set the piece of a site that is all zeros. The first fails if the level set through the jet
 * bends within a cell; the second needs a gradient that is not zero. */
bool sdpls_site_set_curved(struct site *site, const sdpls_grid *grid, const struct cubic_jet *jet);
void sdpls_site_set_flat(struct site *site, const sdpls_grid *grid, struct vector gradient);

/* Cuts the piece back to about one cell, so that it does not stick out past a corner. */
void sdpls_site_trim(struct site *site, const sdpls_grid *grid);

/* From the piece to the point at `offset` from the site. */
double sdpls_site_distance(const struct site *site, struct vector offset);

sdpls_status sdpls_site_append(struct site_list *list, const struct site *site);

#endif
