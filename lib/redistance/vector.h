/* Three-vectors. In 2D the last component is 0. */
#ifndef SDPLS_REDISTANCE_VECTOR_H
#define SDPLS_REDISTANCE_VECTOR_H

#include "base/number.h"

struct vector {
    double at[3];
};

static inline struct vector position_of(const int64_t cell[3])
{
    return (struct vector){{(double)cell[0], (double)cell[1], (double)cell[2]}};
}

static inline struct vector product(struct vector a, struct vector b)
{
    return (struct vector){{a.at[0] * b.at[0], a.at[1] * b.at[1], a.at[2] * b.at[2]}};
}

static inline double dot(struct vector a, struct vector b)
{
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline struct vector cross(struct vector a, struct vector b)
{
    return (struct vector){{a.at[1] * b.at[2] - a.at[2] * b.at[1],
                            a.at[2] * b.at[0] - a.at[0] * b.at[2],
                            a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline struct vector scaled(double factor, struct vector a)
{
    return (struct vector){{factor * a.at[0], factor * a.at[1], factor * a.at[2]}};
}

/* a + factor b */
static inline struct vector plus(struct vector a, double factor, struct vector b)
{
    return (struct vector){
        {a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline double norm(struct vector a)
{
    return sqrt(dot(a, a));
}

static inline double squared_distance(struct vector a, struct vector b)
{
    struct vector offset = plus(a, -1, b);
    return dot(offset, offset);
}

/* Two unit vectors across a unit normal. In 2D the second lies along z. */
static inline void complete_frame(struct vector normal, struct vector tangent[2])
{
    struct vector least = {{0, 0, 0}};
    int across = 2;
    for (int axis = 0; axis < 2; axis++)
        if (fabs(normal.at[axis]) < fabs(normal.at[across]))
            across = axis;
    least.at[across] = 1;
    tangent[0] = cross(least, normal);
    tangent[0] = scaled(1 / norm(tangent[0]), tangent[0]);
    tangent[1] = cross(normal, tangent[0]);
}

#endif
