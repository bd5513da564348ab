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

struct mac mac_layout(int nx, int ny, double h)
{
    return (struct mac){.cells = {nx, ny}, .h = h, .step = {1, padded(nx)}};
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

void mac_mirror_cells(const struct mac *mac, double *array)
{
    mirror(mac, array, 0, 0, 1);
    mirror(mac, array, 1, 0, 1);
}

void mac_mirror_velocity(const struct mac *mac, double *velocity, int axis, int no_slip)
{
    mirror(mac, velocity, axis, 1, -1);
    mirror(mac, velocity, 1 - axis, 0, no_slip ? -1 : 1);
}

void mac_add(const struct mac *mac, int axis, double factor, const double *from, double *to)
{
    FOR_INNER_FACES (c, mac, axis)
        to[c] += factor * from[c];
}
