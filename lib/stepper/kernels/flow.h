/* Reading a tile's samples of the flow, LANES cells at a time. */
#ifndef SDPLS_STEPPER_KERNELS_FLOW_H
#define SDPLS_STEPPER_KERNELS_FLOW_H

#include "simd/simd.h"
#include "stepper/kernels/tile.h"

/* Calls an inline function with a layout's dim and on_faces as its first, constant arguments. */
#define FOR_THIS_LAYOUT(function, layout, ...)                                                     \
    ((layout).dim == 2                                                                             \
         ? ((layout).on_faces ? function(2, true, __VA_ARGS__) : function(2, false, __VA_ARGS__))  \
         : ((layout).on_faces ? function(3, true, __VA_ARGS__) : function(3, false, __VA_ARGS__)))

/* A component on the cells' lower or upper faces; at the centres, both are the same. */
INLINE vec flow_speed(struct flow_layout layout, const double *flow, int axis, int cell, bool upper)
{
    if (layout.on_faces)
        cell = lower_face(layout.dim, axis, cell) + (upper ? tile_stride(layout.dim, axis) : 0);
    return v_load(flow + flow_velocity(layout, axis) + cell);
}

INLINE vec flow_speed_square(struct flow_layout layout, const double *flow, int cell)
{
    vec square = {0};
#pragma GCC unroll 3
    for (int axis = 0; axis < layout.dim; axis++) {
        vec speed = flow_speed(layout, flow, axis, cell, false);
        if (layout.on_faces)
            speed = (speed + flow_speed(layout, flow, axis, cell, true)) * 0.5;
        square = v_fma(speed, speed, square);
    }
    return square;
}

/* The square of the Frobenius norm. */
INLINE vec flow_strain_square(struct flow_layout layout, const double *flow, int cell)
{
    vec diagonal = {0}, rest = {0};
#pragma GCC unroll 3
    for (int a = 0; a < layout.dim; a++)
#pragma GCC unroll 3
        for (int b = 0; b <= a; b++) {
            vec entry = v_load(flow + flow_strain(layout, a, b) + cell);
            if (a == b)
                diagonal = v_fma(entry, entry, diagonal);
            else
                rest = v_fma(entry, entry, rest);
        }
    return v_fma(rest, v_set(2), diagonal);
}

#endif
