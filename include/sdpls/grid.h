/** @file
 *  A Cartesian grid, uniform or stretched, and the conditions on its sides. */
#ifndef SDPLS_GRID_H
#define SDPLS_GRID_H

#include <sdpls/status.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A box of cells in 2D or 3D. A cell's *size* is the largest of its widths, leaving out those
 * along axes of fewer than 6 cells. */
typedef struct sdpls_grid sdpls_grid;

/** A side of the box. */
typedef enum sdpls_side {
    SDPLS_SIDE_X_LOWER = 0, /**< The least x. */
    SDPLS_SIDE_X_UPPER = 1, /**< The greatest x. */
    SDPLS_SIDE_Y_LOWER = 2, /**< The least y. */
    SDPLS_SIDE_Y_UPPER = 3, /**< The greatest y. */
    SDPLS_SIDE_Z_LOWER = 4, /**< The least z; 3D only. */
    SDPLS_SIDE_Z_UPPER = 5  /**< The greatest z; 3D only. */
} sdpls_side;

/** What lies beyond a side. */
typedef enum sdpls_boundary {
    SDPLS_BOUNDARY_OPEN = 0,     /**< Fluid may cross it; see sdpls_stepper_set_inflow(). */
    SDPLS_BOUNDARY_WALL = 1,     /**< No fluid crosses; the interface meets it at any angle. */
    SDPLS_BOUNDARY_SYMMETRY = 2, /**< A mirror image. */
    SDPLS_BOUNDARY_PERIODIC = 3  /**< The opposite side. */
} sdpls_boundary;

/** Gives the contact angles that a surface wants at a batch of contact points. It runs on the
 *  calling thread, and must not call the library with the same grid. Each point goes to the one
 *  rank whose cells hold it, and a rank without points is not called.
 *  @param user      the pointer that came with the callback
 *  @param n         the number of points, at least 1
 *  @param x         coordinate `a` of point `i` is `x[a*n + i]`
 *  @param measured  the present angles, in radians through the inside phase
 *  @param wanted    receives angles between 0 and pi, both excluded; it starts as `measured`
 *  @return 0, or anything else to fail the call */
typedef int (*sdpls_angle_fn)(void *user, size_t n, const double *x, const double *measured,
                              double *wanted);

/** Creates a grid of equal cells with open sides.
 *  @param dim    2 or 3
 *  @param cells  cells along each axis; one with fewer than 6 is *thin*, and sets no length
 *  @param lower  the box's least corner
 *  @param upper  its greatest corner; the spacing must come to between 1e-30 and 1e30
 *  @param out    receives the grid, or NULL on failure; release it with sdpls_grid_destroy() */
SDPLS_API sdpls_status sdpls_grid_create(int dim, const int64_t cells[], const double lower[],
                                         const double upper[], sdpls_grid **out);

/** Creates a grid with open sides from the coordinates of its faces. A cell's centre lies midway
 *  between its faces. An axis whose faces are even to rounding is uniform, as that of
 *  sdpls_grid_create().
 *  @param dim    2 or 3
 *  @param cells  cells along each axis; one with fewer than 6 is *thin*, and sets no length
 *  @param faces  for each axis `a`, `cells[a] + 1` rising coordinates, which are copied. The widths
 *                must lie between 1e-30 and 1e30, and those of neighbours within a ratio of 3.
 *  @param out    receives the grid, or NULL on failure; release it with sdpls_grid_destroy() */
SDPLS_API sdpls_status sdpls_grid_create_rectilinear(int dim, const int64_t cells[],
                                                     const double *const faces[], sdpls_grid **out);

/** Makes a 2D grid the meridian plane of a body of revolution, for all later calls on its objects.
 *  This cannot be undone. A side at radius 0 becomes a #SDPLS_BOUNDARY_SYMMETRY, whatever it was,
 *  and stays one. All ranks must choose the same.
 *  @param grid         a 2D grid
 *  @param radial_axis  the axis whose coordinate is the radius; it must not be periodic, nor start
 *                      below 0 */
SDPLS_API sdpls_status sdpls_grid_set_axisymmetric(sdpls_grid *grid, int radial_axis);

/** Sets what lies beyond a side, and drops the side's contact angle unless it stays a wall.
 *  Periodic sides come in pairs: making one periodic makes both so, and making one of a pair
 *  something else opens the other. The cells that periodic sides join must have widths within a
 *  ratio of 3, and a radial axis cannot be periodic. All ranks must choose the same. */
SDPLS_API sdpls_status sdpls_grid_set_boundary(sdpls_grid *grid, sdpls_side side,
                                               sdpls_boundary boundary);

/** Prescribes the contact angle of a wall; it may change between calls. All ranks must choose the
 *  same.
 *  @param grid     the grid
 *  @param side     a side that is a #SDPLS_BOUNDARY_WALL
 *  @param radians  measured through the inside phase; between 0 and pi, both excluded */
SDPLS_API sdpls_status sdpls_grid_set_contact_angle(sdpls_grid *grid, sdpls_side side,
                                                    double radians);

/** Lets a function give a wall's contact angle point by point, in place of one angle for all of it.
 *  The function is called once whenever the curvature is computed, and before each step, so it
 *  should keep no state. Away from contact points, the wall is passive. Prescribing or clearing an
 *  angle removes the function. All ranks must choose the same sides.
 *  @param grid      the grid
 *  @param side      a side that is a #SDPLS_BOUNDARY_WALL
 *  @param function  the callback, or NULL to make the wall passive
 *  @param user      passed to the callback; borrowed while any object of the grid may call it */
SDPLS_API sdpls_status sdpls_grid_set_contact_angle_function(sdpls_grid *grid, sdpls_side side,
                                                             sdpls_angle_fn function, void *user);

/** Makes a wall passive again: the velocity alone determines its angle. */
SDPLS_API sdpls_status sdpls_grid_clear_contact_angle(sdpls_grid *grid, sdpls_side side);

/** Sets the threads for work on this grid's fields. Results do not depend on them.
 *  @param grid     the grid
 *  @param threads  1 to 4096; 0 for the default, which is `OMP_NUM_THREADS` if set, else 1, and
 *                  no more than the host has set with `omp_set_num_threads` */
SDPLS_API sdpls_status sdpls_grid_set_threads(sdpls_grid *grid, int threads);

/** Gives the number of axes. */
SDPLS_API sdpls_status sdpls_grid_get_dim(const sdpls_grid *grid, int *dim);

/** Gives the cells, corners and spacing of the whole grid. Along a stretched axis the spacing is
 * the mean width, and sdpls_grid_get_faces() tells where the cells are. Any output may be NULL. */
SDPLS_API sdpls_status sdpls_grid_get_extent(const sdpls_grid *grid, int64_t cells[],
                                             double lower[], double upper[], double spacing[]);

/** Gives the coordinates of the whole grid's faces along an axis, on any kind of grid.
 *  @param grid   the grid
 *  @param axis   counted from 0
 *  @param faces  receives one value more than the axis has cells */
SDPLS_API sdpls_status sdpls_grid_get_faces(const sdpls_grid *grid, int axis, double faces[]);

/** Gives the radial axis, or -1 if the grid is not axisymmetric. */
SDPLS_API sdpls_status sdpls_grid_get_axisymmetric(const sdpls_grid *grid, int *radial_axis);

/** Gives the cells that this rank's fields hold: all of them, unless the grid is distributed.
 *  @param grid   the grid
 *  @param first  receives the index of the first cell, counted from 0; may be NULL
 *  @param cells  receives the number of cells along each axis; may be NULL */
SDPLS_API sdpls_status sdpls_grid_get_local_box(const sdpls_grid *grid, int64_t first[],
                                                int64_t cells[]);

/** Names the kernels that work on this grid: the best that the processor runs, or those that the
 *  environment variable `SDPLS_ISA` named when the grid was created.
 *  @param grid  the grid
 *  @param name  receives a constant string: `baseline`, `avx2` or `avx512` */
SDPLS_API sdpls_status sdpls_grid_get_instruction_set(const sdpls_grid *grid, const char **name);

/** Releases the caller's hold on a grid. NULL is fine. */
SDPLS_API void sdpls_grid_destroy(sdpls_grid *grid);

#ifdef __cplusplus
}
#endif

#endif
