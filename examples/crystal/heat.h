/* The host's part: heat conduction in a crystal whose surface is at the melting point 0. The grid
 * is the quarter x, y >= 0 of a plane, with mirrors at both lower sides. */
#ifndef EXAMPLES_CRYSTAL_HEAT_H
#define EXAMPLES_CRYSTAL_HEAT_H

#include <math.h>

typedef struct {
    int cells; /* along each axis */
    double h;
    double pipe; /* within this radius the caller sets the temperature */
    const double *phi;
    double *temperature, *before;
} conductor;

static inline double radius_of_cell(const conductor *ice, int cell)
{
    const int row = cell / ice->cells;
    const double x = cell % ice->cells + 0.5, y = row + 0.5;
    return ice->h * sqrt(x * x + y * y);
}

/* One backward Euler step of T_t = div grad T. */
void conduct_heat(const conductor *ice, double dt);

/* Sets grad T . n in the crystal's cells near its surface. */
void find_heat_flux(const conductor *ice, double *const normal[2], double *flux);

#endif
