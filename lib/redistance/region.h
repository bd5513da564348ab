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
    double reach;            /* of the band, from the box's largest cell */
    double margin, rounding; /* squared lengths: the widest close call, and what coordinates lose */
};

static inline double largest_cell_size(const sdpls_grid *grid, struct box box)
{
    int64_t widest[3] = {box.lo[0], box.lo[1], box.lo[2]};
    for (int axis = 0; axis < grid->dim; axis++)
        for (int64_t i = box.lo[axis] + 1; metric_is_stretched(grid, axis) && i < box.hi[axis]; i++)
            if (metric_width(grid, axis, i) > metric_width(grid, axis, widest[axis]))
                widest[axis] = i;
    return cell_size(grid, widest);
}

/* Moves the region to a box, and forgets its anchor. */
static inline void region_move(struct search_region *region, const sdpls_grid *grid, struct box box,
                               int band)
{
    region->reach = band_reach(band, band > 0 ? largest_cell_size(grid, box) : 1);
    const struct vector first = point_at(grid, position_of(box.lo));
    const struct vector last = point_at(grid, position_of(box_grow(box, 3, -1).hi));
    region->half = scaled(0.5, plus(last, -1, first));
    region->centre = plus(first, 1, region->half);
    region->anchor = (struct vector){{1e100, 0, 0}};
}

static inline struct search_region region_of(const sdpls_grid *grid, struct box box, int band)
{
    const struct vector size = domain_size(grid);
    struct search_region region = {.margin = widest_close_call,
                                   .rounding = 1e-13 * dot(size, size)};
    region_move(&region, grid, box, band);
    return region;
}

static inline double region_squared_gap(const struct search_region *region, struct vector point)
{
    struct vector gap = plus(point, -1, region->centre);
    for (int axis = 0; axis < 3; axis++)
        gap.at[axis] = larger(fabs(gap.at[axis]) - region->half.at[axis], 0);
    return dot(gap, gap);
}

/* The squared distance from the box beyond which no element counts. */
static inline double region_furthest(const struct search_region *region)
{
    return region->reach * region->reach + region->margin + region->rounding;
}

static inline bool region_reaches(const struct search_region *region, struct vector point)
{
    return region_squared_gap(region, point) <= region_furthest(region);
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
           dot(region->anchor, region->anchor) + region->margin + region->rounding;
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
