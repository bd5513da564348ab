/* The tuned numbers of a normal speed F. */
#ifndef SDPLS_STEPPER_NORMAL_SPEED_CONSTANTS_H
#define SDPLS_STEPPER_NORMAL_SPEED_CONSTANTS_H

/* The host knows F this near to the interface, and may well judge that by |phi|. So where phi is
 * steep, the further cell of a crossing is not read. */
#define SPEED_KNOWN_CELLS 1.5

/* The restoring source's lambda is |F| over this many cells. From that depth on, phi behind the
 * interface follows it, so that the core of a growing drop deepens and does not stay flat. */
#define SPEED_RESTORING_CELLS 2.0

/* phi travels at most this times |F|. What exceeds 1 keeps the edge of a band ahead steep. */
#define MOST_SPEED_RATIO 1.25

/* Where the normals come in through a side, the ghosts alone move the interface. In a narrower band
 * than this, those of a high degree would carry the roughness of its edge onto it. */
enum { WIDE_BAND = 16, NARROW_BAND_DEGREE = 2 };

#endif
