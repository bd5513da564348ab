/* Where the interface meets a solid, and what a prescribed angle does there. */
#ifndef SDPLS_GEOMETRY_SOLID_WETTING_H
#define SDPLS_GEOMETRY_SOLID_WETTING_H

#include "geometry/contact/contact_line.h"
#include "geometry/solid/solid.h"

struct solid_contact {
    int64_t order; /* of its square of centres in the whole grid */
    double x[3];
    double measured, wanted; /* angles */
    double slope;            /* |grad phi| */
};

struct solid_contacts {
    LIST_OF(struct solid_contact); /* free the items, whatever the status */
};

static inline bool has_angle(const struct immersion *immersion)
{
    return immersion && (immersion->angle > 0 || immersion->law.function);
}

/* contacts.c: finds the contact points of a phi that is continued freely, and asks `immersion`,
 * unless it is NULL, for the angles that it wants. All ranks get all, in one order. Collective. */
sdpls_status sdpls_solid_find_contacts(struct solid *solid, struct own_values phi,
                                       const struct immersion *immersion,
                                       struct solid_contacts *contacts);

/* contacts.c: removes a side's contact points that lie in the solid. Collective. */
sdpls_status sdpls_solid_drop_buried(const struct solid *solid, struct contact_line *line);

/* Takes the buried cells out of the curvature's average, and adds Young's force to the cells beside
 * them, in units of 1 / `unit`. The patches share a box, of at most a block and its ghost layer. */
void sdpls_solid_wet_curvature(const struct solid *solid, const struct solid_contacts *contacts,
                               double unit, const struct patch *weight,
                               const struct patch *weighted);

/* Gives what must be added to each ghost of a group for the interface to go on at the wanted angle.
 */
void sdpls_solid_tilt(const struct solid *solid, const struct solid_contacts *contacts,
                      const struct ghost_group *group, double *tilts);

#endif
