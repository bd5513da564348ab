/* The method's constants: turns a stepper's settings into what the kernels are told. */
#ifndef SDPLS_STEPPER_RULES_H
#define SDPLS_STEPPER_RULES_H

#include "stepper/kernels/update.h"
#include "stepper/stepper.h"

/* `span` is dt times the factor of a separable velocity. */
struct ghost_rule sdpls_ghost_rule(const sdpls_stepper *stepper, int side, double span);

/* See struct sweep. */
double sdpls_most_departure(const sdpls_stepper *stepper);

/* `courant` is dt times the rate. */
struct update_rule sdpls_update_rule(const sdpls_stepper *stepper, double span, double courant,
                                     double weight);

#endif
