#include "geometry/scene.h"

#include <stdarg.h>
#include <stdio.h>

struct scene scene_on(sdpls_grid *grid, int dim)
{
    struct scene scene = {.dim = dim, .grid = grid, .cells = {1, 1, 1}};
    for (int axis = 0; axis < dim; axis++)
        scene.faces[axis] = faces_of(grid, axis);
    OK(sdpls_grid_get_extent(scene.grid, scene.cells, NULL, NULL, scene.spacing));
    scene.phi = new_field(scene.grid);
    scene.out = new_field(scene.grid);
    scene.values = values_of(scene.phi);
    scene.results = values_of(scene.out);
    scene.count = cell_count(scene.grid);
    scene.h = fmax(fmax(scene.spacing[0], scene.spacing[1]), scene.spacing[2]);
    return scene;
}

struct scene box_scene(int dim, const int64_t cells[3], const double upper[3])
{
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, cells, (double[]){0, 0, 0}, upper, &grid));
    return scene_on(grid, dim);
}

struct scene unit_scene(int dim, int64_t cells)
{
    return box_scene(dim, (int64_t[]){cells, cells, cells}, (double[]){1, 1, 1});
}

void close_scene(const struct scene *scene)
{
    sdpls_field_destroy(scene->phi);
    sdpls_field_destroy(scene->out);
    sdpls_grid_destroy(scene->grid);
    for (int axis = 0; axis < 3; axis++)
        free(scene->faces[axis]);
}

void scene_centre(const struct scene *scene, size_t index, double x[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const double *faces = scene->faces[axis];
        const size_t i = index % (size_t)scene->cells[axis];
        x[axis] = faces ? (faces[i] + faces[i + 1]) / 2 : 0;
        index /= (size_t)scene->cells[axis];
    }
}

void scene_widths(const struct scene *scene, size_t index, double widths[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const double *faces = scene->faces[axis];
        const size_t i = index % (size_t)scene->cells[axis];
        widths[axis] = faces ? faces[i + 1] - faces[i] : 0;
        index /= (size_t)scene->cells[axis];
    }
}

double distance(int dim, const double a[3], const double b[3])
{
    double square = 0;
    for (int axis = 0; axis < dim; axis++)
        square += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return sqrt(square);
}

double ball_volume(int dim, double radius)
{
    return dim == 2 ? M_PI * pow(radius, 2) : 4 * M_PI / 3 * pow(radius, 3);
}

double volume_of(const sdpls_field *phi)
{
    double volume;
    OK(sdpls_field_volume(phi, &volume));
    return volume;
}

void clamp_to_band(const struct scene *scene, int cells)
{
    for (size_t i = 0; i < scene->count; i++)
        scene->values[i] = fmin(fmax(scene->values[i], -cells * scene->h), cells * scene->h);
}

void set_cap(const struct scene *scene, int side, double angle, double radius, double centre[3])
{
    const int axis = side / 2;
    const double length = (double)scene->cells[axis] * scene->spacing[axis];
    centre[axis] = side % 2 ? length + radius * cos(angle) : -radius * cos(angle);
    OK(sdpls_grid_set_boundary(scene->grid, (sdpls_side)side, SDPLS_BOUNDARY_WALL));
    OK(sdpls_field_set_sphere(scene->phi, centre, radius));
}

double figure(double value, const char *format, ...)
{
    if (getenv("SDPLS_FIGURES")) {
        char name[200];
        va_list arguments;
        va_start(arguments, format);
        /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): va_start is just above */
        vsnprintf(name, sizeof name, format, arguments);
        va_end(arguments);
        printf("%s: %.1e\n", name, value);
        fflush(stdout);
    }
    return value;
}
