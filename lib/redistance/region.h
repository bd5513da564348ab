/* Rules out the elements that no cell of a box can be nearest to: those whose bisecting plane with
 * one anchor element leaves the whole box on the anchor's side, and those beyond a band's reach.
 * What a cell gets is therefore the same however the grid is cut into boxes, threads and ranks. */
#ifndef SDPLS_REDISTANCE_REGION_H
#define SDPLS_REDISTANCE_REGION_H

#include "redistance/element.h"

/* The hull of a box's centres, and an element near it, against which the others are compared. */
struct search_region {
    struct vector centre, half;
    struct vector anchor;    /* from the centre */
    double margin, furthest; /* squared lengths */
};

/* Elements may swap places once their pieces count, if their squared distances are this close. */
static inline double close_call(const sdpls_grid *grid)
{
    double least = metric_least_width(grid) / metric_largest_width(grid);
    return smaller(0.75, 3 * least * least);
}

/* Moves the region to a box, and forgets its anchor. */
static inline void region_move(struct search_region *region, const sdpls_grid *grid, struct box box)
{
    const struct vector first = point_at(grid, position_of(box.lo));
    const struct vector last = point_at(grid, position_of(box_grow(box, 3, -1).hi));
    region->half = scaled(0.5, plus(last, -1, first));
    region->centre = plus(first, 1, region->half);
    region->anchor = (struct vector){{1e100, 0, 0}};
}

static inline struct search_region region_of(const sdpls_grid *grid, struct box box, int band)
{
    const struct vector size = domain_size(grid);
    struct search_region region = {.margin = close_call(grid) + 1e-13 * dot(size, size)};
    region.furthest = band_reach(band) * band_reach(band) + region.margin;
    region_move(&region, grid, box);
    return region;
}

static inline double region_squared_gap(const struct search_region *region, struct vector point)
{
    struct vector gap = plus(point, -1, region->centre);
    for (int axis = 0; axis < 3; axis++)
        gap.at[axis] = larger(fabs(gap.at[axis]) - region->half.at[axis], 0);
    return dot(gap, gap);
}

static inline bool region_reaches(const struct search_region *region, struct vector point)
{
    return region_squared_gap(region, point) <= region->furthest;
}

static inline void region_offer_anchor(struct search_region *region, struct vector point)
{
    struct vector offset = plus(point, -1, region->centre);
    if (dot(offset, offset) < dot(region->anchor, region->anchor))
        region->anchor = offset;
}

/* The difference of two squared distances is linear, so it is least in a corner. */
static inline bool region_needs(const struct search_region *region, struct vector point)
{
    struct vector offset = plus(point, -1, region->centre),
                  apart = plus(offset, -1, region->anchor);
    struct vector spread = {{fabs(apart.at[0]), fabs(apart.at[1]), fabs(apart.at[2])}};
    return dot(offset, offset) - 2 * dot(spread, region->half) <=
           dot(region->anchor, region->anchor) + region->margin;
}

/* The periods by which an element has images. */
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
    return plus(point, 1, product(position_of(periods), size));
}

#endif
