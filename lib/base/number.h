/* Small scalar helpers. The tests of a double read its bits, since comparing a NaN would trap in a
 * host that has unmasked floating-point exceptions. */
#ifndef SDPLS_BASE_NUMBER_H
#define SDPLS_BASE_NUMBER_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define PI 3.14159265358979323846

/* The largest phi or velocity accepted: WENO takes seventh powers, which must stay finite. */
#define LARGEST_VALUE 1e40

static inline uint64_t magnitude_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits & (UINT64_MAX >> 1);
}

/* |value| <= limit; false for a NaN. */
static inline bool is_within(double value, double limit)
{
    return magnitude_bits(value) <= magnitude_bits(limit);
}

static inline bool is_finite(double value)
{
    return is_within(value, DBL_MAX);
}

/* For messages about a value that is not within LARGEST_VALUE. */
static inline const char *describe_bad_value(double value)
{
    return is_finite(value)             ? "a value beyond 1e40"
           : is_within(value, INFINITY) ? "an infinite value"
                                        : "a NaN";
}

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double clamp_between(double value, double least, double most)
{
    return smaller(larger(value, least), most);
}

static inline int64_t larger_index(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t smaller_index(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

#endif
