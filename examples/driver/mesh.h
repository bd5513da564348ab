/* A grid's numbers, for walking through the fields of sdpls_field_create(). */
#ifndef EXAMPLES_MESH_H
#define EXAMPLES_MESH_H

#include <sdpls.h>

typedef struct {
    int dim;
    int64_t cells[3], strides[3], count;   /* a 2D mesh has one cell along z */
    double lower[3], upper[3], spacing[3]; /* the spacing is the mean width */
    double *faces[3];
    char name[64]; /* such as "200x100" */
} mesh;

mesh mesh_of(const sdpls_grid *grid);
void mesh_destroy(mesh *mesh);

/* The position along an axis of the cell with this number, from 0. */
static inline int64_t index_along(const mesh *mesh, int64_t cell, int axis)
{
    return cell / mesh->strides[axis] % mesh->cells[axis];
}

static inline double centre_along(const mesh *mesh, int64_t index, int axis)
{
    return (mesh->faces[axis][index] + mesh->faces[axis][index + 1]) / 2;
}

/* d phi / d x_axis at a cell, from its two neighbours, or from one at the sides. */
double slope_along(const mesh *mesh, const double *phi, int64_t cell, int axis);

double *field_values(const sdpls_field *field);

#endif
