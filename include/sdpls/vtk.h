/** @file
 *  Output for ParaView, VisIt and other readers of VTK's XML formats. */
#ifndef SDPLS_VTK_H
#define SDPLS_VTK_H

#include <sdpls/field.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A list of named fields to write. */
typedef struct sdpls_vtk sdpls_vtk;

/** Creates a writer with no fields.
 *  @param grid  the writer keeps it alive
 *  @param out   receives the writer, or NULL on failure; release it with sdpls_vtk_destroy() */
SDPLS_API sdpls_status sdpls_vtk_create(sdpls_grid *grid, sdpls_vtk **out);

/** Adds a field, whose values are read at each write.
 *  @param vtk    the writer
 *  @param name   UTF-8 text that no other field of this writer has; copied
 *  @param field  the writer keeps it alive */
SDPLS_API sdpls_status sdpls_vtk_add_field(sdpls_vtk *vtk, const char *name, sdpls_field *field);

/** Adds a vector, given as one field per axis; otherwise as sdpls_vtk_add_field(). */
SDPLS_API sdpls_status sdpls_vtk_add_vector(sdpls_vtk *vtk, const char *name,
                                            sdpls_field *const components[]);

/** Writes the fields as binary cell data. A failed write leaves an earlier file as it was.
 *  Collective.
 *  @param vtk   the writer
 *  @param path  a `.vtr` file, or a `.pvtr` file with one piece per rank beside it, which is the
 *               only choice on several ranks. If no axis is stretched, `.vti` and `.pvti` serve
 *               too. The folder must exist. */
SDPLS_API sdpls_status sdpls_vtk_write(sdpls_vtk *vtk, const char *path);

/** Writes the fields as the next frame of a time series. A series that exists is continued: it
 *  keeps its frames before `time` and drops the rest. A failed write leaves it as it was.
 *  Collective.
 *  @param vtk   the writer
 *  @param path  the series' `.pvd` file; the frames are numbered files beside it
 *  @param time  the frame's time; not before that of this writer's last frame in the series */
SDPLS_API sdpls_status sdpls_vtk_write_frame(sdpls_vtk *vtk, const char *path, double time);

/** Releases a writer. NULL is fine. */
SDPLS_API void sdpls_vtk_destroy(sdpls_vtk *vtk);

#ifdef __cplusplus
}
#endif

#endif
