/* Differences reach to the neighbour, or to the interface if that comes first (Shortley and Weller,
 * 1938), which makes both T and its gradient of second order. */
#include "crystal/heat.h"

#include <string.h>

/* Along an axis: the rise of T to each neighbour, and its weights in the two derivatives. */
typedef struct {
    double rise[2], first[2], second[2];
} stencil;

static stencil stencil_at(const conductor *ice, int cell, int axis)
{
    const int stride = axis ? ice->cells : 1, index = cell / stride % ice->cells;
    const int beside[] = {index > 0 ? cell - stride : cell, cell + stride};
    double way[2];
    stencil line;
    for (int k = 0; k < 2; k++) {
        const double own = ice->phi[cell], other = ice->phi[beside[k]];
        way[k] = ice->h * (other < 0 ? 1 : fmax(own / (own - other), 1e-6));
        line.rise[k] = (other < 0 ? ice->temperature[beside[k]] : 0) - ice->temperature[cell];
    }
    for (int k = 0; k < 2; k++) {
        line.second[k] = 2 / (way[k] * (way[0] + way[1]));
        line.first[k] = (k ? 0.5 : -0.5) * way[1 - k] * line.second[k];
    }
    return line;
}

/* Solves a cell's equation, and gives the size of the change. */
static double relax(const conductor *ice, int cell, double dt)
{
    double residual = (ice->before[cell] - ice->temperature[cell]) / dt, diagonal = 1 / dt;
    for (int axis = 0; axis < 2; axis++) {
        const stencil line = stencil_at(ice, cell, axis);
        residual += line.second[0] * line.rise[0] + line.second[1] * line.rise[1];
        diagonal += line.second[0] + line.second[1];
    }
    ice->temperature[cell] += residual / diagonal;
    return fabs(residual / diagonal);
}

/* Gauss-Seidel sweeps suffice, since dt is about h^2. */
void conduct_heat(const conductor *ice, double dt)
{
    const int count = ice->cells * ice->cells;
    double change;
    memcpy(ice->before, ice->temperature, (size_t)count * sizeof *ice->before);
    do {
        change = 0;
        for (int cell = 0; cell < count; cell++)
            if (ice->phi[cell] < 0 && radius_of_cell(ice, cell) > ice->pipe)
                change = fmax(change, relax(ice, cell, dt));
    } while (change > 1e-4 * dt);
}

void find_heat_flux(const conductor *ice, double *const normal[2], double *flux)
{
    for (int cell = 0; cell < ice->cells * ice->cells; cell++) {
        if (ice->phi[cell] >= 0 || ice->phi[cell] < -3 * ice->h)
            continue;
        flux[cell] = 0;
        for (int axis = 0; axis < 2; axis++) {
            const stencil line = stencil_at(ice, cell, axis);
            flux[cell] +=
                normal[axis][cell] * (line.first[0] * line.rise[0] + line.first[1] * line.rise[1]);
        }
    }
}
