#ifndef SDPLS_STEPPER_STORE_PUBLISH_H
#define SDPLS_STEPPER_STORE_PUBLISH_H

#include "field/field.h"
#include "stepper/store/tiles.h"

/* Fills in phi's band, after a commit. No cell levels off below `least_level`. */
void sdpls_publish_band(const struct tiles *tiles, double least_level, sdpls_field *phi);

#endif
