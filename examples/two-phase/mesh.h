/* Where the faces of a problem's grid lie. */
#ifndef TWO_PHASE_MESH_H
#define TWO_PHASE_MESH_H

#include "flow.h"

/* Square cells in the problem's core, and growing ones from there to the sides. */
struct mac mesh_create(const struct problem *problem);

#endif
