#include "mac.h"

#include "common/fail.h"

#include <stdlib.h>

static int padded(int cells)
{
    return cells + 1 + 2 * MAC_GHOSTS;
}

static ptrdiff_t origin(const struct mac *mac)
{
    return MAC_GHOSTS * (mac->step[0] + mac->step[1]);
}

struct mac mac_layout(int nx, int ny, double h, const bool periodic[2])
{
    return (struct mac){
        .cells = {nx, ny}, .periodic = {periodic[0], periodic[1]}, .h = h, .step = {1, padded(nx)}};
}

void mac_allocate(const struct mac *mac, double **array)
{
    double *memory = allocate((size_t)(mac->step[1] * padded(mac->cells[1])), sizeof *memory);
    *array = memory + origin(mac);
}

void mac_free(const struct mac *mac, double **array)
{
    free(*array - origin(mac));
    *array = NULL;
}

/* Copies each end of a periodic axis beyond the other. */
static void wrap(const struct mac *mac, double *array, int axis)
{
    ptrdiff_t step = mac->step[axis];
    for (int line = -1; line <= mac->cells[1 - axis]; line++) {
        double *first = array + line * mac->step[1 - axis];
        double *beyond = first + mac->cells[axis] * step;
        for (int ghost = 1; ghost <= MAC_GHOSTS; ghost++) {
            first[-ghost * step] = beyond[-ghost * step];
            beyond[(ghost - 1) * step] = first[(ghost - 1) * step];
        }
    }
}

/* Reflects an array in the two walls normal to `axis`. Values on faces lie in those walls. */
static void mirror(const struct mac *mac, double *array, int axis, int on_faces, double sign)
{
    ptrdiff_t step = mac->step[axis];
    for (int line = -1; line <= mac->cells[1 - axis]; line++) {
        double *first = array + line * mac->step[1 - axis];
        double *last = first + (mac->cells[axis] - 1 + on_faces) * step;
        for (int ghost = 1; ghost <= MAC_GHOSTS; ghost++) {
            first[-ghost * step] = sign * first[(ghost - 1 + on_faces) * step];
            last[ghost * step] = sign * last[-(ghost - 1 + on_faces) * step];
        }
    }
}

static void fill(const struct mac *mac, double *array, int axis, int on_faces, double sign)
{
    if (mac->periodic[axis])
        wrap(mac, array, axis);
    else
        mirror(mac, array, axis, on_faces, sign);
}

void mac_wrap(const struct mac *mac, double *array)
{
    for (int axis = 0; axis < 2; axis++)
        if (mac->periodic[axis])
            wrap(mac, array, axis);
}

void mac_fill_cells(const struct mac *mac, double *array)
{
    fill(mac, array, 0, 0, 1);
    fill(mac, array, 1, 0, 1);
}

void mac_fill_velocity(const struct mac *mac, double *velocity, int axis, bool no_slip)
{
    fill(mac, velocity, axis, 1, -1);
    fill(mac, velocity, 1 - axis, 0, no_slip ? -1 : 1);
}

ptrdiff_t mac_neighbour(const struct mac *mac, ptrdiff_t c, int axis, int direction)
{
    int cells = mac->cells[axis];
    ptrdiff_t place = (axis == 0 ? c % mac->step[1] : c / mac->step[1]) + direction;
    if (place >= 0 && place < cells)
        return c + direction * mac->step[axis];
    return mac->periodic[axis] ? c - direction * mac->step[axis] * (cells - 1) : -1;
}
