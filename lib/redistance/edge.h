/* The site on the edge between two neighbouring centres of opposite sign. */
#ifndef SDPLS_REDISTANCE_EDGE_H
#define SDPLS_REDISTANCE_EDGE_H

#include "grid/patch.h"
#include "redistance/site.h"

/* How far from an edge's first cell values are read. */
enum { EDGE_REACH = 6 };

/* From `cell` to the next along `axis`. `phi` ends only where the values do, or beyond the reach.
 */
struct edge {
    const sdpls_grid *grid;
    const struct patch *phi;
    int64_t cell[3];
    int axis;
};

struct site sdpls_edge_site(const struct edge *edge);

/* The box of `width` cells that starts at `start` along an axis, moved to lie within `limit`. */
static inline struct box box_fitted(struct box box, int axis, int64_t start, int64_t width,
                                    struct box limit)
{
    start = larger_index(smaller_index(start, limit.hi[axis] - width), limit.lo[axis]);
    return box_slice(box, axis, start, smaller_index(start + width, limit.hi[axis]));
}

/* Places a site at `offset` cell widths from a cell along an axis. */
static inline void site_place(struct site *site, const sdpls_grid *grid, const int64_t cell[3],
                              int axis, double offset)
{
    site->point = relative_spacing(grid);
    for (int each = 0; each < 3; each++)
        site->point.at[each] *= (double)cell[each] + (each == axis ? offset : 0);
}

#endif
