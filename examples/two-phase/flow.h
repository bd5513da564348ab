/* The host: incompressible flow of two fluids with surface tension, plane or axisymmetric. */
#ifndef TWO_PHASE_FLOW_H
#define TWO_PHASE_FLOW_H

#include "mac.h"

#include <sdpls.h>
#include <stdbool.h>

enum { INSIDE, OUTSIDE };

/* A wave's semi-axes are half its length and its amplitude. */
enum shape { NOTHING, ELLIPSE, RECTANGLE, ABOVE_WAVE };

struct body {
    enum shape shape;
    double centre[2], semi_axes[2], velocity[2];
};

struct flow;

/* One or two bodies of one fluid in a box of the other. The box starts at the origin. */
struct problem {
    double size[2];    /* the height is rounded to whole cells */
    int cells;         /* along x, if all were as small as those of the core */
    double growth;     /* from cell to cell outside the core; 0 or 1 for a uniform grid */
    double core[2];    /* how far it reaches from the first body's centre; 0 for 1.5 semi-axes */
    bool axisymmetric; /* about x = 0 */
    bool periodic[2];  /* or else closed by walls */
    double density[2], viscosity[2]; /* INSIDE and OUTSIDE; the viscosity is the dynamic one */
    double surface_tension;
    double gravity[2];
    bool no_slip;         /* of the floor and the ceiling; the sides always slip */
    double contact_angle; /* of the floor and a solid, in radians; 0 leaves it to the flow */
    struct body body, second;
    double offset[2]; /* of the first body, in cells, so that the grid's symmetry hides nothing */
    double stream[2]; /* the outside's velocity at the start; it must not cross a wall */
    /* Opens the floor and the ceiling to the stream, and says what it brings in; or NULL. The
     * callback's pointer is to the problem. */
    sdpls_inflow_fn inflow;
    /* The case's own calls of the library, once phi has its first values; or NULL. */
    void (*prepare)(struct flow *flow, sdpls_grid *grid, sdpls_field *phi);
};

enum momentum {
    WITH_FLUXES, /* moves with the mass that carries it */
    ADVECTIVE    /* the velocity advects itself, whatever the density */
};
#define MOMENTUM_NAMES "fluxes|advective"

/* How a problem is solved. */
struct method {
    enum momentum momentum;
    int band; /* the narrow band's half width in cells; 0 for the whole grid */
    bool no_conservation;
    bool redistance; /* every few steps, in place of the source and of conservation */
};

struct flow {
    struct problem problem;
    struct method method;
    struct mac mac;
    double time;     /* of phi */
    double last_dt;  /* the velocity is half of this behind phi */
    double cfl_rate; /* the greatest |u| / h_x + |v| / h_y */

    /* At cell centres. libsdpls writes the first four. */
    double *phi, *curvature, *fraction, *crossing[2];
    double *pressure, *inflow, *viscosity, *centred_velocity[2], *normal_stress[2];
    /* On the faces normal to x and to y. */
    double *velocity[2], *density[2];
    double *flux[2];         /* of the inside, from libsdpls */
    double *advected[2];     /* the change of the velocity by advection */
    double *stage_change[2]; /* and in the last viscous stage */
    /* Accelerations on those faces; `push` is that of pressure and surface tension. */
    double *push[2], *inviscid[2], *viscous[2];
    /* At corners. */
    double *corner_viscosity, *shear_stress;

    /* What a solid covers of each cell and face, and 1 on the faces that it shuts; see solid.h. */
    bool has_solid;
    double *covered_cell, *covered_face[2], *shut[2];

    struct poisson *poisson;
    struct transport *transport;
    struct coupling *coupling;
};

void flow_create(struct flow *flow, const struct problem *problem, const struct method *method);
void flow_destroy(struct flow *flow);

/* Takes one step, to the time `end`. It stops short if the flow speeds up too much for that. */
void flow_step(struct flow *flow, double end);

/* The longest step that capillary waves, gravity waves and advection allow. */
double flow_stable_dt(const struct flow *flow);

/* Fills the velocity's ghosts. */
void flow_fill_velocity(struct flow *flow);

/* Brings centred_velocity up to date, which only the output needs. */
void flow_centre_velocity(struct flow *flow);

#endif
