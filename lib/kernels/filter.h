/* The stencils that turn a flow solver's velocity into centred values and a smooth strain. */
#ifndef SDPLS_KERNELS_FILTER_H
#define SDPLS_KERNELS_FILTER_H

#include "kernels/isa.h"
#include "kernels/tile.h"

#include <stddef.h>

enum filter {
    FACES_TO_CENTRES, /* (-1, 9, 9, -1) / 16, from the faces at offsets -1 to 2 */
    CENTRES_TO_FACES, /* the mean of the cells at offsets -1 and 0 */
    SMOOTH            /* (1, 4, 6, 4, 1), which is 16 times two passes of (1, 2, 1) / 4 */
};

/* Applies a filter along an axis. Both arrays have these strides, of which the first is 1, and
 * length[0] is at least 8. */
DECLARE_KERNEL(void, filter,
               (enum filter filter, int axis, const double *from, double *to,
                const ptrdiff_t stride[3], const int64_t length[3]));

/* Enters the central differences of one velocity component into a tile's strain, times scale[b]
 * along axis b. The components must come in order. */
DECLARE_KERNEL(void, add_to_strain,
               (struct flow_layout layout, int component, const double *velocity,
                const ptrdiff_t stride[3], const double scale[3], double *flow));

#endif
