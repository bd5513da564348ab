/* The part of a cell in which two functions are both negative. They are linear on the simplices of
 * kernels/cut.h. */
#ifndef SDPLS_GEOMETRY_SOLID_CLIP_H
#define SDPLS_GEOMETRY_SOLID_CLIP_H

enum { CLIP_NODES = 27 };

struct clip_cell {
    int dim;
    /* At the centre, the corners and the middles of faces and edges: 3 per axis, x fastest. */
    double nodes[2][CLIP_NODES];
    double width[3];
    double growth[3]; /* a point counts as 1 + growth . its way from the centre, as in a ring */
};

/* All over the cell's volume. The area is that of the second function's zero. */
struct clipped {
    double volume, area, moment[3];
};

/* With an axis that is not negative, the cell's lower face along it takes the cell's place. */
struct clipped sdpls_clip_cell(const struct clip_cell *cell, int face_axis);

#endif
