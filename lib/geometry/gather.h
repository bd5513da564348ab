/* Copies of a part of phi that go on beyond the sides of the domain. */
#ifndef SDPLS_GEOMETRY_GATHER_H
#define SDPLS_GEOMETRY_GATHER_H

#include "comm/view.h"
#include "geometry/constants.h"
#include "stencil/extrapolate.h"

/* In place of a degree: the limited parabola, whose ghosts invent no interface. */
enum { DEGREE_LIMITED = -1 };

/* How ghosts are made at each side that is neither periodic nor a mirror. */
struct ghost_degrees {
    int degree[6];
};

static inline struct ghost_degrees ghosts_of_degree(int degree)
{
    return (struct ghost_degrees){{degree, degree, degree, degree, degree, degree}};
}

/* The distances of the centres from a side, in the width of the cell next to it. That cell's entry
 * is at SIDE_GHOSTS, after those of its ghosts, which are negative. */
enum { SIDE_GHOSTS = HIGHEST_DEGREE + 1 };
struct side_centres {
    double x[SIDE_GHOSTS + HIGHEST_DEGREE + 1];
};

struct side_centres sdpls_side_centres(const sdpls_grid *grid, int side);

/* The box with the cells added from which its ghosts are made: up to degree + 2 from a side, or
 * degree + 1 for degrees up to 2. */
struct box sdpls_gather_box(const sdpls_grid *grid, struct box wanted,
                            const struct ghost_degrees *rule);

/* Fills a patch, whose box comes from sdpls_gather_box, with phi + shift and its ghosts. */
void sdpls_gather(const struct view *view, const struct patch *to, const struct ghost_degrees *rule,
                  double shift);

/* The same for any patch, without the ghosts. */
void sdpls_gather_real(const struct view *view, const struct patch *to, double shift);

/* Makes the ghosts of such a patch anew, corners included. */
void sdpls_gather_ghosts(const sdpls_grid *grid, const struct patch *to,
                         const struct ghost_degrees *rule);

#endif
