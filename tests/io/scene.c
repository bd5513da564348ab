#include "io/scene.h"

#include "support/ranks.h"

void set_values(const struct scene *scene, double time)
{
    for (size_t i = 0; i < scene->cells; i++)
        values_of(scene->phi)[i] = 1e-9 * sin((double)i + time);
}

struct scene open_scene(int dim, int64_t cells_along_x)
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, (int64_t[]){cells_along_x, 7, 6}, (double[]){-1e-6 / 3, 0, 2.5e-6},
                         (double[]){1e-6, 1e-6, 4e-6}, &grid));
    return open_scene_on(grid);
}

struct scene open_scene_on(sdpls_grid *grid)
{
    struct scene scene = {.grid = grid};
    scene.phi = new_field(scene.grid);
    scene.cells = cell_count(scene.grid);
    set_values(&scene, 0);
    OK(sdpls_vtk_create(scene.grid, &scene.vtk));
    OK(sdpls_vtk_add_field(scene.vtk, "phi", scene.phi));
    return scene;
}

void close_scene(const struct scene *scene)
{
    sdpls_grid_destroy(scene->grid);
    sdpls_field_destroy(scene->phi);
    sdpls_vtk_destroy(scene->vtk);
}

void write_frames(const char *path, const double *times, int count)
{
    struct scene scene = open_scene(2, 9);
    for (int frame = 0; frame < count; frame++) {
        set_values(&scene, times[frame]);
        OK(sdpls_vtk_write_frame(scene.vtk, path, times[frame]));
    }
    close_scene(&scene);
}

sdpls_vtk *writer_of_part(sdpls_grid *part, const struct scene *scene)
{
    sdpls_field *phi = part_of(part, scene->phi);
    sdpls_vtk *vtk;
    OK(sdpls_vtk_create(part, &vtk));
    OK(sdpls_vtk_add_field(vtk, "phi", phi));
    sdpls_field_destroy(phi);
    return vtk;
}
