/* The volume of phi + shift, for any number of shifts after one reading of phi. */
#ifndef SDPLS_GEOMETRY_MEASURE_H
#define SDPLS_GEOMETRY_MEASURE_H

#include "geometry/scan.h"

/* sdpls_scan_open with the plan that measuring needs. */
sdpls_status sdpls_measure_open(struct range_scan *scan, const sdpls_field *phi,
                                sdpls_status checked);

/* The same, for sums alone: a slab is scanned as its twin. */
sdpls_status sdpls_measure_open_on_twin(struct range_scan *scan, const sdpls_field *phi,
                                        sdpls_status checked);

/* Gives the bits that sdpls_field_volume would give after adding `shift` to each value. The volume
 * does not rise with the shift, and jumps only where phi is flat at zero. Collective. */
sdpls_status sdpls_measure_volume(const struct range_scan *scan, double shift, double *volume);

#endif
