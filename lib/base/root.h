/* A bracket around a zero of f. The caller evaluates f, so ranks can search together, and many
 * searches can share one pass over the grid:
 *
 *     struct bracket bracket = {.kept = {a, f(a)}, .last = {b, f(b)}};   one f < 0, the other >= 0
 *     while (not good enough && bracket_secant(&bracket, &x))
 *         bracket_narrow(&bracket, x, f(x));
 */
#ifndef SDPLS_BASE_ROOT_H
#define SDPLS_BASE_ROOT_H

#include "base/number.h"

/* Smooth functions need under 10 secant steps; after these many, f has a jump and is bisected. */
enum { MOST_SECANT_STEPS = 20 };

struct bracket {
    struct {
        double x, f;
    } kept, last;
    int steps;
};

/* An end that stays has its value halved, so that it cannot stall the secant (the Illinois rule).
 */
static inline void bracket_narrow(struct bracket *bracket, double x, double f)
{
    if ((f < 0) != (bracket->last.f < 0))
        bracket->kept = bracket->last;
    else
        bracket->kept.f /= 2;
    bracket->last.x = x;
    bracket->last.f = f;
    bracket->steps++;
}

static inline bool bracket_holds(const struct bracket *bracket, double x)
{
    const double a = bracket->kept.x, b = bracket->last.x;
    return x > smaller(a, b) && x < larger(a, b);
}

/* The caller's proposal, such as Newton's, if it lies inside; otherwise the middle. */
static inline double bracket_guard(const struct bracket *bracket, double x)
{
    return bracket_holds(bracket, x) ? x : (bracket->kept.x + bracket->last.x) / 2;
}

/* Halves the number of doubles in between, so that bisection ends within 64 steps at any scale. */
static inline double halfway_in_bits(double a, double b)
{
    if ((a < 0 && b > 0) || (a > 0 && b < 0))
        return 0;
    const uint64_t bits = (magnitude_bits(a) + magnitude_bits(b)) / 2;
    double middle;
    memcpy(&middle, &bits, sizeof middle);
    return a < 0 || b < 0 ? -middle : middle;
}

/* Proposes the next point. False if no double is left between the ends. */
static inline bool bracket_secant(const struct bracket *bracket, double *x)
{
    const double share = bracket->last.f / (bracket->last.f - bracket->kept.f);
    *x = bracket->last.x + share * (bracket->kept.x - bracket->last.x);
    if (bracket->steps >= MOST_SECANT_STEPS || !bracket_holds(bracket, *x))
        *x = halfway_in_bits(bracket->kept.x, bracket->last.x);
    return bracket_holds(bracket, *x);
}

#endif
