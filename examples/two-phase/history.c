#include "history.h"

#include "common/output.h"
#include "coupling.h"

#include <math.h>

static void find_speeds(const struct flow *flow, double *least, double *greatest)
{
    double lowest = HUGE_VAL;
    double highest = 0;
    FOR_CELLS (c, &flow->mac) {
        double u = flow->centred_velocity[0][c];
        double v = flow->centred_velocity[1][c];
        double square = u * u + v * v;
        lowest = square < lowest ? square : lowest;
        highest = square > highest ? square : highest;
    }
    *least = sqrt(lowest);
    *greatest = sqrt(highest);
}

static double mean_velocity(const struct flow *flow, int axis)
{
    double momentum = 0;
    double volume = 0;
    FOR_CELLS (c, &flow->mac) {
        double inside = flow->fraction[c] * flow->mac.volume[c];
        momentum += inside * flow->centred_velocity[axis][c];
        volume += inside;
    }
    return momentum / volume;
}

/* About an axis, half of the radius squared falls to each of two directions. */
static double elongation(const struct flow *flow, const double centroid[2])
{
    const struct mac *mac = &flow->mac;
    bool axisymmetric = flow->problem.axisymmetric;
    double xx = 0;
    double yy = 0;
    FOR_CELLS (c, mac) {
        double inside = flow->fraction[c] * mac->volume[c];
        double x = mac->centre[0][c] - (axisymmetric ? 0 : centroid[0]);
        double y = mac->centre[1][c] - centroid[1];
        xx += inside * x * x * (axisymmetric ? 0.5 : 1);
        yy += inside * y * y;
    }
    return (xx - yy) / (xx + yy);
}

/* The highest crossing between two centres, one above the other. */
static double height(const struct flow *flow)
{
    const struct mac *mac = &flow->mac;
    double top = 0;
    FOR_CELLS (c, mac) {
        double crossing = flow->crossing[1][c];
        if (crossing >= 0)
            top = fmax(top, mac->centre[1][c] + crossing * mac->distance[1][c + mac->step[1]]);
    }
    return top;
}

/* Of the circle or sphere with this volume. */
static double least_area(const struct problem *problem, double volume)
{
    return problem->axisymmetric ? cbrt(36 * M_PI * volume * volume) : 2 * sqrt(M_PI * volume);
}

void history_record(struct history *history, struct flow *flow)
{
    flow_centre_velocity(flow);
    const struct problem *problem = &flow->problem;
    struct drop_shape shape = coupling_measure(flow->coupling);
    if (history->count == 0) {
        history->first_volume = shape.volume;
        history->cells[0] = flow->mac.cells[0];
        history->cells[1] = flow->mac.cells[1];
    }
    double *sample = history->samples[history->count++];
    sample[TIME] = flow->time;
    sample[VOLUME_CHANGE] = shape.volume / history->first_volume - 1;
    sample[GRADIENT_ERROR] = shape.gradient_error;
    find_speeds(flow, &sample[LEAST_SPEED], &sample[GREATEST_SPEED]);
    if (problem->surface_tension > 0)
        sample[CAPILLARY_NUMBER] =
            problem->viscosity[INSIDE] * sample[GREATEST_SPEED] / problem->surface_tension;
    sample[CENTROID] = shape.centroid[1];
    sample[CENTROID_X] = shape.centroid[0];
    sample[RISE_VELOCITY] = mean_velocity(flow, 1);
    sample[DRIFT_VELOCITY] = mean_velocity(flow, 0);
    sample[CIRCULARITY] = least_area(problem, shape.volume) / shape.area;
    sample[ELONGATION] = elongation(flow, shape.centroid);
    sample[HEIGHT] = height(flow);
    sample[BASE] = shape.base;
    sample[DROPS] = (double)shape.drops;
    sample[LARGEST_SHARE] = shape.largest_volume / shape.volume;
}

void history_write(const struct history *history, const char *path)
{
    csv_file csv = csv_open(path, "t,volume_change,gradient_error,capillary_number,centroid,"
                                  "rise_velocity,circularity,elongation,height,base,greatest_speed,"
                                  "least_speed,drift_velocity,drops,largest_share,centroid_x");
    for (int n = 0; n < history->count; n++)
        csv_row(&csv, history->samples[n]);
    csv_close(&csv);
}

double history_last(const struct history *history, enum quantity quantity)
{
    return history->samples[history->count - 1][quantity];
}

double history_least(const struct history *history, enum quantity quantity)
{
    double least = HUGE_VAL;
    for (int n = 0; n < history->count; n++)
        least = fmin(least, history->samples[n][quantity]);
    return least;
}

double history_greatest(const struct history *history, enum quantity quantity)
{
    double greatest = -HUGE_VAL;
    for (int n = 0; n < history->count; n++)
        greatest = fmax(greatest, history->samples[n][quantity]);
    return greatest;
}

/* A peak counts once the quantity has fallen by a hundredth, so that a ripple makes none. */
double history_first_peak(const struct history *history, enum quantity quantity)
{
    double peak = 0;
    for (int n = 0; n < history->count; n++) {
        peak = fmax(peak, history->samples[n][quantity]);
        if (history->samples[n][quantity] < 0.99 * peak)
            return peak;
    }
    return NAN;
}

/* Samples lie unevenly where steps are long, so each counts for the time since the one before. */
static double time_up_to(const struct history *history, enum quantity quantity, double bound)
{
    double time = 0;
    for (int n = 1; n < history->count; n++)
        if (history->samples[n][quantity] <= bound)
            time += history->samples[n][TIME] - history->samples[n - 1][TIME];
    return time;
}

double history_median(const struct history *history, enum quantity quantity)
{
    double median = HUGE_VAL;
    for (int n = 1; n < history->count; n++) {
        double value = history->samples[n][quantity];
        if (value < median &&
            time_up_to(history, quantity, value) >= history_last(history, TIME) / 2)
            median = value;
    }
    return median;
}

double history_period(const struct history *history, enum quantity quantity)
{
    double first = 0;
    double last = 0;
    int falls = 0;
    for (int n = 1; n < history->count; n++) {
        const double *before = history->samples[n - 1];
        const double *after = history->samples[n];
        if (before[quantity] <= 0 || after[quantity] > 0)
            continue;
        double share = before[quantity] / (before[quantity] - after[quantity]);
        last = before[TIME] + share * (after[TIME] - before[TIME]);
        if (falls++ == 0)
            first = last;
    }
    return falls > 1 ? (last - first) / (falls - 1) : (double)NAN;
}
