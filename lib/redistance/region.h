/* Rules out the sites that no cell of a box can be nearest to. What a cell gets is therefore the
 * same however the grid is cut into boxes, threads and ranks. */
#ifndef SDPLS_REDISTANCE_REGION_H
#define SDPLS_REDISTANCE_REGION_H

#include "redistance/site.h"

/* The hull of a box's centres, and a site near it, against which the others are compared. */
struct region {
    struct vector centre, half;
    struct vector anchor; /* from the centre */
    double margin;
};

/* Sites whose squared distances differ by less than this may swap places once their pieces count.
 */
static inline double close_call(const sdpls_grid *grid)
{
    double least = grid->least_spacing / grid->largest_spacing;
    return smaller(0.75, 3 * least * least);
}

static inline struct region region_of(const sdpls_grid *grid, struct box box)
{
    struct vector spacing = relative_spacing(grid), size = relative_size(grid);
    struct region region = {.anchor = {{1e100, 0, 0}},
                            .margin = close_call(grid) + 1e-13 * dot(size, size)};
    for (int axis = 0; axis < 3; axis++) {
        region.half.at[axis] = (double)(box_length(box, axis) - 1) * spacing.at[axis] / 2;
        region.centre.at[axis] = (double)box.lo[axis] * spacing.at[axis] + region.half.at[axis];
    }
    return region;
}

static inline void region_offer_anchor(struct region *region, struct vector point)
{
    struct vector offset = plus(point, -1, region->centre);
    if (dot(offset, offset) < dot(region->anchor, region->anchor))
        region->anchor = offset;
}

/* The difference of two squared distances is linear, so it is least in a corner. */
static inline bool region_needs(const struct region *region, struct vector point)
{
    struct vector offset = plus(point, -1, region->centre),
                  apart = plus(offset, -1, region->anchor);
    struct vector spread = {{fabs(apart.at[0]), fabs(apart.at[1]), fabs(apart.at[2])}};
    return dot(offset, offset) - 2 * dot(spread, region->half) <=
           dot(region->anchor, region->anchor) + region->margin;
}

/* The periods by which a site has images. */
static inline struct box periodic_images(const sdpls_grid *grid)
{
    struct box images = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < grid->dim; axis++)
        if (grid_is_periodic(grid, axis))
            images = box_slice(images, axis, -1, 2);
    return images;
}

static inline struct vector image_of(struct vector point, struct vector size,
                                     const int64_t periods[3])
{
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] += (double)periods[axis] * size.at[axis];
    return point;
}

#endif
