/* What is measured of a run, over time. */
#ifndef TWO_PHASE_HISTORY_H
#define TWO_PHASE_HISTORY_H

#include "flow.h"

enum quantity {
    TIME,
    VOLUME_CHANGE,    /* relative to the start */
    GRADIENT_ERROR,   /* root mean square of |grad phi| - 1 at the interface */
    CAPILLARY_NUMBER, /* the inside viscosity times the greatest speed, over sigma; 0 without it */
    CENTROID,         /* its y */
    RISE_VELOCITY,    /* the mean of v over the drop */
    CIRCULARITY,      /* the area of the circle or sphere of equal volume, over the drop's */
    ELONGATION,       /* (a^2 - b^2) / (a^2 + b^2) for an ellipse; from the second moments */
    HEIGHT,           /* of the drop's top above the floor */
    BASE,             /* the drop's width on the floor */
    GREATEST_SPEED,   /* in any cell */
    LEAST_SPEED,
    DRIFT_VELOCITY, /* the mean of u over the drop */
    DROPS,          /* the number of separate ones */
    LARGEST_SHARE,  /* of the volume, in one drop */
    CENTROID_X,
    QUANTITIES
};

enum { HISTORY_INTERVALS = 1000 };

struct history {
    int cells[2];
    double first_volume;
    int count;
    double samples[HISTORY_INTERVALS + 1][QUANTITIES];
};

/* Adds a sample: one at the start, and at most one for each interval. */
void history_record(struct history *history, struct flow *flow);
void history_write(const struct history *history, const char *path);

double history_last(const struct history *history, enum quantity quantity);
double history_least(const struct history *history, enum quantity quantity);
double history_greatest(const struct history *history, enum quantity quantity);

/* The value at the first maximum; NaN if there was none. */
double history_first_peak(const struct history *history, enum quantity quantity);

/* The value that the quantity stays under for half of the time. */
double history_median(const struct history *history, enum quantity quantity);

/* The mean period over all whole swings through zero; NaN if there was none. */
double history_period(const struct history *history, enum quantity quantity);

#endif
