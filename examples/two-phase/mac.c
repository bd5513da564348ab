#include "mac.h"

#include "common/fail.h"

#include <math.h>
#include <stdlib.h>

static int padded(int cells)
{
    return cells + 1 + 2 * MAC_GHOSTS;
}

static ptrdiff_t origin(const struct mac *mac)
{
    return MAC_GHOSTS * (mac->step[0] + mac->step[1]);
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

/* Reflects an array in the two walls normal to `axis`. Values on faces lie in those walls, and
 * are the level about which the others turn. */
static void mirror(const struct mac *mac, double *array, int axis, int on_faces, double sign)
{
    ptrdiff_t step = mac->step[axis];
    for (int line = -1; line <= mac->cells[1 - axis]; line++) {
        double *first = array + line * mac->step[1 - axis];
        double *last = first + (mac->cells[axis] - 1 + on_faces) * step;
        for (int ghost = 1; ghost <= MAC_GHOSTS; ghost++) {
            first[-ghost * step] =
                2 * on_faces * first[0] + sign * first[(ghost - 1 + on_faces) * step];
            last[ghost * step] =
                2 * on_faces * last[0] + sign * last[-(ghost - 1 + on_faces) * step];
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

static void for_each_array(struct mac *mac, void (*visit)(const struct mac *, double **))
{
    double **singles[] = {&mac->volume, &mac->girth, &mac->corner_girth, &mac->hoop};
    for (size_t n = 0; n < sizeof singles / sizeof *singles; n++)
        visit(mac, singles[n]);
    for (int axis = 0; axis < 2; axis++) {
        double **arrays[] = {&mac->centre[axis], &mac->width[axis], &mac->area[axis],
                             &mac->distance[axis]};
        for (size_t n = 0; n < sizeof arrays / sizeof *arrays; n++)
            visit(mac, arrays[n]);
    }
}

/* Of cell i, which may be the image of one across a side. */
static double width_of(const struct mac *mac, int axis, int i)
{
    int last = mac->cells[axis] - 1;
    if (i < 0 || i > last)
        i = (i < 0) == mac->periodic[axis] ? last : 0;
    return mac->faces[axis][i + 1] - mac->faces[axis][i];
}

static void measure_cell(struct mac *mac, const int cell[2], bool axisymmetric)
{
    ptrdiff_t c = cell[0] + cell[1] * mac->step[1];
    for (int axis = 0; axis < 2; axis++) {
        int i = cell[axis];
        double width = width_of(mac, axis, i);
        mac->centre[axis][c] =
            i < 0 ? mac->faces[axis][0] - width / 2 : mac->faces[axis][i] + width / 2;
        mac->width[axis][c] = width;
        mac->distance[axis][c] = (width_of(mac, axis, i - 1) + width) / 2;
        mac->least_width = fmin(mac->least_width, width);
    }
    double x = mac->centre[0][c] - mac->width[0][c] / 2;
    mac->girth[c] = axisymmetric ? 2 * M_PI * fabs(mac->centre[0][c]) : 1;
    mac->corner_girth[c] = axisymmetric ? 2 * M_PI * fabs(x) : 1;
    mac->hoop[c] = axisymmetric && cell[0] > 0 ? 1 / (x * x) : 0;
    mac->area[0][c] = mac->corner_girth[c] * mac->width[1][c];
    mac->area[1][c] = mac->girth[c] * mac->width[0][c];
    mac->volume[c] = mac->area[1][c] * mac->width[1][c];
}

struct mac mac_create(const int cells[2], double *const faces[2], const bool periodic[2],
                      bool axisymmetric)
{
    struct mac mac = {.cells = {cells[0], cells[1]},
                      .periodic = {periodic[0], periodic[1]},
                      .step = {1, padded(cells[0])},
                      .faces = {faces[0], faces[1]},
                      .least_width = HUGE_VAL};
    for_each_array(&mac, mac_allocate);
    for (int j = -1; j <= cells[1]; j++)
        for (int i = -1; i <= cells[0]; i++)
            measure_cell(&mac, (const int[]){i, j}, axisymmetric);
    return mac;
}

void mac_destroy(struct mac *mac)
{
    for_each_array(mac, mac_free);
    free(mac->faces[0]);
    free(mac->faces[1]);
}
