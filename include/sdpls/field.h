/** @file
 *  One value per cell: the level-set function, or a result computed from it. */
#ifndef SDPLS_FIELD_H
#define SDPLS_FIELD_H

#include <sdpls/grid.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Values at the cell centres of a grid, in the library's memory or the caller's. */
typedef struct sdpls_field sdpls_field;

/** Gives a function's values at a batch of points.
 *  @param user  the pointer that came with the callback
 *  @param n     the number of points
 *  @param x     coordinate `a` of point `i` is `x[a*n + i]`
 *  @param out   receives the `n` values
 *  @return 0, or anything else to fail the call */
typedef int (*sdpls_field_fn)(void *user, size_t n, const double *x, double *out);

/** Creates a field of zeros that owns its memory, with x running fastest and no padding.
 *  @param grid  the field keeps it alive
 *  @param out   receives the field, or NULL on failure; release it with sdpls_field_destroy() */
SDPLS_API sdpls_status sdpls_field_create(sdpls_grid *grid, sdpls_field **out);

/** Creates a field on the caller's array. Ghost cells and padding are never read or written.
 *  @param grid     the field keeps it alive
 *  @param first    the first interior cell; borrowed, so the array must outlast the field's last
 *                  use. May be NULL on a rank without cells.
 *  @param strides  elements from one cell to the next along each axis, in any order and of either
 *                  sign; NULL for x running fastest and no padding
 *  @param out      receives the field, or NULL on failure; release it with sdpls_field_destroy() */
SDPLS_API sdpls_status sdpls_field_wrap(sdpls_grid *grid, double *first, const ptrdiff_t strides[],
                                        sdpls_field **out);

/** Gives access to the values: cell (i, j, k) is `first[i*strides[0] + j*strides[1] +
 *  k*strides[2]]`. The pointer is valid while the field lives. Either output may be NULL. */
SDPLS_API sdpls_status sdpls_field_get_data(const sdpls_field *field, double **first,
                                            ptrdiff_t strides[]);

/** Sets every cell to a function's value at its centre. The callback runs on the calling thread,
 *  and its values must be finite. Collective. */
SDPLS_API sdpls_status sdpls_field_fill(sdpls_field *field, sdpls_field_fn function, void *user);

/** Copies the values of `from` into `to`, a field of the same cells in any layout. No two different
 *  cells of them may share memory. */
SDPLS_API sdpls_status sdpls_field_copy(const sdpls_field *from, sdpls_field *to);

/** Releases the caller's hold on a field. NULL is fine. */
SDPLS_API void sdpls_field_destroy(sdpls_field *field);

#ifdef __cplusplus
}
#endif

#endif
