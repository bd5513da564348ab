/* Curvature and normal of the cells near the interface. */
#ifndef SDPLS_GEOMETRY_CURVATURE_H
#define SDPLS_GEOMETRY_CURVATURE_H

#include "geometry/contact/contact_line.h"
#include "geometry/pass.h"
#include "geometry/solid/wetting.h"

/* Widens a pass and its scan to the cells within CURVATURE_WIDTH of the interface. The curvature
 * needs a ghost layer, and the normal does not. */
void sdpls_plan_differences(const sdpls_grid *grid, int ghost_layer, struct pass *pass,
                            struct scan_plan *plan);

/* What the curvature needs to know of the sides and the solid. It starts as zeros. */
struct wetting {
    struct ghost_degrees ghosts;
    struct contact_line lines[6]; /* of the walls that have an angle */
    struct solid_contacts on_solid;
};

/* Collective. Clear it whatever the status. */
sdpls_status sdpls_wetting_find(const struct range_scan *scan, const struct immersion *immersion,
                                struct wetting *wetting);
void sdpls_wetting_clear(struct wetting *wetting);

/* Both replace the block's ghosts by their own. The first gives its busy rows. */
row_set sdpls_curvature_of_block(const struct block *block, const struct wetting *wetting,
                                 double *curvature);
void sdpls_normal_of_block(const struct block *block, double *const normal[3]);

#endif
