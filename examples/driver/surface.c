/* A surface net. Each grid node gets the mean of the crossings between the centres around it, and
 * each face between centres of opposite sign is drawn through the points of its corner nodes. */
#include "surface.h"

#include "common/output.h"

#include <stdbool.h>
#include <string.h>

/* Gives phi and the position of one of the centres around a node; bit `a` of `corner` chooses the
 * upper one along axis a. A centre beyond a side moves onto it, so that the surface reaches it. */
static double sample(const mesh *mesh, const double *phi, const int64_t node[3], int corner,
                     double x[3])
{
    int64_t cell = 0;
    for (int axis = 0; axis < mesh->dim; axis++) {
        int64_t index = node[axis] - 1 + (corner >> axis & 1);
        bool on_side = node[axis] == 0 || node[axis] == mesh->cells[axis];
        if (on_side)
            index = node[axis] == 0 ? 0 : node[axis] - 1;
        x[axis] = on_side ? mesh->faces[axis][node[axis]] : centre_along(mesh, index, axis);
        cell += index * mesh->strides[axis];
    }
    return phi[cell];
}

static void place_node(const mesh *mesh, const double *phi, const int64_t node[3], double mean[3])
{
    int crossings = 0;
    for (int corner = 0; corner < 1 << mesh->dim; corner++)
        for (int along = 0; along < mesh->dim; along++) {
            double from[3] = {0}, to[3] = {0};
            double low = sample(mesh, phi, node, corner, from);
            double high = sample(mesh, phi, node, corner | 1 << along, to);
            if ((low < 0) == (high < 0))
                continue;
            crossings++;
            for (int axis = 0; axis < mesh->dim; axis++) {
                double x = from[axis] + low / (low - high) * (to[axis] - from[axis]);
                mean[axis] += (x - mean[axis]) / crossings;
            }
        }
}

static void write_upper_face(csv_file *csv, const mesh *mesh, const double *phi, int64_t cell,
                             int normal)
{
    const int64_t next = cell + mesh->strides[normal];
    const double crossing = phi[cell] / (phi[cell] - phi[next]);
    double gradient[3] = {0};
    for (int axis = 0; axis < mesh->dim; axis++)
        gradient[axis] = (1 - crossing) * slope_along(mesh, phi, cell, axis) +
                         crossing * slope_along(mesh, phi, next, axis);
    /* Central differences would straddle the ridge of a thin sheet. */
    const int64_t index = index_along(mesh, cell, normal);
    gradient[normal] = (phi[next] - phi[cell]) /
                       (centre_along(mesh, index + 1, normal) - centre_along(mesh, index, normal));

    for (int corner = 0; corner < 1 << (mesh->dim - 1); corner++) {
        int64_t node[3];
        for (int axis = 0; axis < 3; axis++)
            node[axis] = index_along(mesh, cell, axis) + (axis == normal);
        for (int tangent = 1; tangent < mesh->dim; tangent++)
            node[(normal + tangent) % mesh->dim] += corner >> (tangent - 1) & 1;
        double row[6] = {0};
        place_node(mesh, phi, node, row);
        memcpy(row + 3, gradient, sizeof gradient);
        csv_row(csv, row);
        if (corner % 2 == 1)
            csv_gap(csv);
    }
    if (mesh->dim == 3)
        csv_gap(csv);
}

void write_surface(const char *path, const mesh *mesh, const double *phi)
{
    csv_file csv = csv_open(path, mesh->dim == 2 ? "x,y" : "x,y,z,phi_x,phi_y,phi_z");
    for (int64_t cell = 0; cell < mesh->count; cell++)
        for (int axis = 0; axis < mesh->dim; axis++)
            if (index_along(mesh, cell, axis) + 1 < mesh->cells[axis] &&
                (phi[cell] < 0) != (phi[cell + mesh->strides[axis]] < 0))
                write_upper_face(&csv, mesh, phi, cell, axis);
    csv_close(&csv);
}
