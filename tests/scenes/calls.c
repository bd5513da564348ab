#include "scenes/calls.h"

#include "scenes/callbacks.h"

#include <dirent.h>
#include <float.h>
#include <stdio.h>
#include <unistd.h>

static sdpls_field *phi_of(const struct host *host)
{
    return host->fields[PHI].field;
}

static double unit(const struct host *host, int power)
{
    return pow(host->habits.length, power);
}

static double volume_unit(const struct host *host)
{
    return unit(host, host->scene.dim + host->scene.axisymmetric);
}

/* Puts `count` numbers of a successful call into the scene's units. */
static sdpls_status convert(struct host *host, sdpls_status status, int first, int count,
                            double host_unit)
{
    for (int i = first; status == SDPLS_OK && i < first + count; i++)
        host->numbers[i] /= host_unit;
    return status;
}

static sdpls_status convert_point(struct host *host, sdpls_status status, int first)
{
    double point[3] = {0};
    memcpy(point, host->numbers + first, (size_t)host->scene.dim * sizeof *point);
    if (status == SDPLS_OK)
        to_scene_point(host, point, host->numbers + first);
    return status;
}

static sdpls_status convert_field(struct host *host, sdpls_status status, int axis, double scale)
{
    if (status == SDPLS_OK)
        host->fields[OUT + axis].scale = scale;
    return status;
}

static sdpls_status max_dt(struct host *host)
{
    const sdpls_status status =
        sdpls_stepper_max_dt(host->stepper, host_time(host, 0), host->numbers);
    return convert(host, status, 0, host->numbers[0] < DBL_MAX, host->habits.time);
}

static sdpls_status step(struct host *host)
{
    return sdpls_stepper_step(host->stepper, host_time(host, 0),
                              safe_step(&host->scene) * host->habits.time);
}

static sdpls_status advance(struct host *host)
{
    return sdpls_stepper_advance(host->stepper, host_time(host, 0),
                                 host_time(host, 7 * safe_step(&host->scene)));
}

/* The speed is a multiple of the second shape, which changes sign with phi as it must. */
static sdpls_status advance_with_speed(struct host *host)
{
    const double interval = 2 * safe_step(&host->scene);
    const double factor = 0.02 / (interval * host->habits.time);
    sdpls_field *speed;
    double *values = NULL;
    sdpls_status status = sdpls_field_create(host->grid, &speed);
    if (status == SDPLS_OK)
        status = sdpls_field_copy(host->fields[OTHER].field, speed);
    if (status == SDPLS_OK)
        status = sdpls_field_get_data(speed, &values, NULL);
    for (size_t i = 0; values && i < scene_cells(&host->scene); i++)
        values[i] *= factor;
    if (status == SDPLS_OK)
        status = sdpls_stepper_set_normal_speed(host->stepper, speed);
    if (status == SDPLS_OK)
        status =
            sdpls_stepper_advance(host->stepper, host_time(host, 0), host_time(host, interval));
    sdpls_field_destroy(speed);
    (void)sdpls_stepper_set_normal_speed(host->stepper, NULL);
    return status;
}

static sdpls_status volume(struct host *host)
{
    return convert(host, sdpls_field_volume(phi_of(host), host->numbers), 0, 1, volume_unit(host));
}

static sdpls_status area(struct host *host)
{
    return convert(host, sdpls_field_area(phi_of(host), host->numbers), 0, 1,
                   volume_unit(host) / unit(host, 1));
}

static sdpls_status centroid(struct host *host)
{
    return convert_point(host, sdpls_field_centroid(phi_of(host), host->numbers), 0);
}

static sdpls_status gradient_error(struct host *host)
{
    return sdpls_field_gradient_error(phi_of(host), host->numbers, host->numbers + 1);
}

static sdpls_status fraction(struct host *host)
{
    return sdpls_field_fraction(phi_of(host), host->fields[OUT].field);
}

static sdpls_status curvature(struct host *host)
{
    return convert_field(host, sdpls_field_curvature(phi_of(host), host->fields[OUT].field), 0,
                         host->habits.sign * unit(host, 1));
}

static sdpls_status normal(struct host *host)
{
    sdpls_field *out[3];
    for (int axis = 0; axis < 3; axis++)
        out[host->habits.axis[axis]] = host->fields[OUT + axis].field;
    const sdpls_status status = sdpls_field_normal(phi_of(host), out);
    for (int axis = 0; axis < host->scene.dim; axis++)
        convert_field(host, status, axis, host->habits.sign * direction(host, axis));
    return status;
}

static double smoothing_width(const struct host *host)
{
    return 1.5 * largest_spacing(&host->scene) * unit(host, 1);
}

static sdpls_status heaviside(struct host *host)
{
    return sdpls_field_heaviside(phi_of(host), smoothing_width(host), host->fields[OUT].field);
}

static sdpls_status delta(struct host *host)
{
    return convert_field(
        host, sdpls_field_delta(phi_of(host), smoothing_width(host), host->fields[OUT].field), 0,
        unit(host, 1));
}

static sdpls_status crossing(struct host *host)
{
    return sdpls_field_crossing(phi_of(host), host->habits.axis[host->scene.seed % host->scene.dim],
                                host->fields[OUT].field);
}

static sdpls_status one_pass(struct host *host)
{
    sdpls_geometry *geometry;
    sdpls_status status = sdpls_geometry_create(phi_of(host), &geometry);
    for (int i = 0; i < 2 && status == SDPLS_OK; i++)
        status = sdpls_geometry_set_output(geometry,
                                           i ? SDPLS_QUANTITY_FRACTION : SDPLS_QUANTITY_CURVATURE,
                                           0, host->fields[OUT + i].field);
    if (status == SDPLS_OK)
        status = sdpls_geometry_update(geometry);
    sdpls_geometry_destroy(geometry);
    return convert_field(host, status, 0, host->habits.sign * unit(host, 1));
}

/* Each output gets the sum of its cell's two faces. The arrays are laid out as the host's are. */
static sdpls_status on_faces(struct host *host, bool with_flow)
{
    const struct scene *scene = &host->scene;
    uint64_t random = host->habits.layout_seed;
    struct array faces[3], sums[3];
    double *first[3];
    ptrdiff_t strides[9];
    for (int a = 0; a < scene->dim; a++) {
        const int axis = host->habits.axis[a];
        sums[axis] = host->fields[OUT + a].array;
        int64_t length[3] = {sums[axis].length[0], sums[axis].length[1], sums[axis].length[2]};
        length[axis]++;
        faces[axis] =
            make_array(scene->dim, length, random ? random_layout(&random) : host->habits.layout);
        first[axis] = faces[axis].first;
        memcpy(strides + axis * scene->dim, faces[axis].strides,
               (size_t)scene->dim * sizeof *strides);
    }
    const sdpls_status status =
        with_flow
            ? sdpls_field_fluxes_at(phi_of(host), host->velocity, host_time(host, 0),
                                    0.8 * safe_step(scene) * host->habits.time, first, strides)
            : sdpls_field_face_fractions(phi_of(host), first, strides);
    for (int axis = 0; axis < scene->dim; axis++) {
        for (size_t i = 0; status == SDPLS_OK && i < scene_cells(scene); i++) {
            int64_t cell[3];
            cell_of(sums[axis].length, i, cell);
            const double *lower = array_at(&faces[axis], cell);
            *array_at(&sums[axis], cell) = lower[0] + lower[faces[axis].strides[axis]];
        }
        convert_field(host, status, axis, with_flow ? host->habits.time / unit(host, 1) : 1);
        ck_assert(status != SDPLS_OK || ghosts_are_untouched(&faces[axis]));
        free_array(&faces[axis]);
    }
    return status;
}

static sdpls_status fluxes(struct host *host)
{
    return on_faces(host, true);
}

static sdpls_status face_fractions(struct host *host)
{
    return on_faces(host, false);
}

static sdpls_status drops(struct host *host)
{
    enum { EACH = 5 };
    sdpls_drops *found;
    int64_t count = 0;
    sdpls_status status =
        sdpls_drops_create(phi_of(host), (sdpls_phase)(host->scene.seed & 1), &found);
    if (status == SDPLS_OK)
        status = sdpls_drops_get_count(found, &count);
    for (int i = 0; status == SDPLS_OK && i < count && i < NUMBERS / EACH; i++) {
        double *numbers = host->numbers + EACH * i;
        status = sdpls_drops_get(found, i, numbers, numbers + 1, numbers + 2);
        convert(host, status, EACH * i, 1, volume_unit(host));
        convert(host, status, EACH * i + 1, 1, volume_unit(host) / unit(host, 1));
        convert_point(host, status, EACH * i + 2);
    }
    if (status == SDPLS_OK)
        status = sdpls_drops_get_labels(found, host->fields[OUT].field);
    sdpls_drops_destroy(found);
    return status;
}

/* The first ball's centre, where phi has no gradient. */
static sdpls_status probe(struct host *host)
{
    double point[3], *numbers = host->numbers;
    to_host_point(host, host->scene.centre[0], point);
    const sdpls_status status =
        sdpls_field_probe(phi_of(host), point, numbers, numbers + 2, numbers + 5, numbers + 1);
    convert(host, status, 0, 1, unit(host, 1));
    return convert(host, status, 1, 1, unit(host, -1));
}

/* The nearest side to the first ball that is not periodic, or -1. */
static int wetted_side(const struct scene *scene)
{
    int nearest = -1;
    double least = INFINITY;
    for (int side = 0; side < 2 * scene->dim; side++) {
        const double gap = fabs(scene->centre[0][side / 2] - side % 2 * scene->size[side / 2]);
        if (scene->boundary[side] != SDPLS_BOUNDARY_PERIODIC && gap < least) {
            least = gap;
            nearest = side;
        }
    }
    return nearest;
}

static sdpls_status contact_point(struct host *host)
{
    const int side = wetted_side(&host->scene);
    double guess[3], *numbers = host->numbers;
    if (side < 0)
        return SDPLS_ERROR_NOT_FOUND;
    to_host_point(host, (double[]){0.01, 0.02, 0.03}, guess);
    const sdpls_status status = sdpls_field_contact_point(
        phi_of(host), host_side(host, side), guess, numbers, numbers + 3, numbers + 4, numbers + 5);
    convert_point(host, status, 0);
    return convert(host, status, 4, 1, unit(host, -1));
}

static sdpls_status contact_points(struct host *host)
{
    enum { CAPACITY = 15 };
    const int side = wetted_side(&host->scene);
    size_t count;
    if (side < 0)
        return SDPLS_ERROR_NOT_FOUND;
    const sdpls_status status =
        sdpls_field_contact_points(phi_of(host), host_side(host, side), CAPACITY, host->numbers,
                                   host->numbers + 3 * CAPACITY, &count);
    if (status != SDPLS_OK)
        return status;
    host->numbers[4 * CAPACITY] = (double)count;
    return convert(host, status, 0, host->scene.dim * (count < CAPACITY ? (int)count : CAPACITY),
                   unit(host, 1));
}

static sdpls_status copy_through_new_field(struct host *host)
{
    sdpls_field *field;
    sdpls_status status = sdpls_field_create(host->grid, &field);
    if (status == SDPLS_OK)
        status = sdpls_field_copy(phi_of(host), field);
    if (status == SDPLS_OK)
        status = sdpls_field_copy(field, host->fields[OTHER].field);
    sdpls_field_destroy(field);
    return status;
}

static sdpls_status fill(struct host *host)
{
    return sdpls_field_fill(phi_of(host), host_shape, host);
}

static sdpls_status set_sphere(struct host *host)
{
    double centre[3];
    to_host_point(host, host->scene.centre[0], centre);
    return sdpls_field_set_sphere(phi_of(host), centre, 0.1 * unit(host, 1));
}

static sdpls_status set_plane(struct host *host)
{
    double point[3], outward[3];
    to_host_point(host, host->scene.centre[0], point);
    for (int axis = 0; axis < 3; axis++)
        outward[host->habits.axis[axis]] = direction(host, axis) * (axis + 1) * unit(host, 1);
    return sdpls_field_set_plane(phi_of(host), point, outward);
}

/* A tetrahedron, or a triangle, with a corner at the first ball's centre. */
static sdpls_status set_mesh(struct host *host)
{
    static const int64_t triangles[] = {0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3};
    static const int64_t segments[] = {0, 1, 1, 2, 2, 0};
    const int dim = host->scene.dim;
    double vertices[12];
    for (int vertex = 0; vertex <= dim; vertex++) {
        double x[3];
        memcpy(x, host->scene.centre[0], sizeof x);
        if (vertex < dim)
            x[vertex] += 0.4 * host->scene.size[vertex];
        to_host_point(host, x, vertices + dim * vertex);
    }
    return sdpls_field_set_mesh(phi_of(host), (size_t)dim + 1, vertices, (size_t)dim + 1,
                                dim == 3 ? triangles : segments);
}

static sdpls_status unite(struct host *host)
{
    return sdpls_field_union(phi_of(host), host->fields[OTHER].field);
}

static sdpls_status intersect(struct host *host)
{
    return sdpls_field_intersection(phi_of(host), host->fields[OTHER].field);
}

static sdpls_status subtract(struct host *host)
{
    return sdpls_field_difference(phi_of(host), host->fields[OTHER].field);
}

static sdpls_status redistance(struct host *host)
{
    return sdpls_field_redistance(phi_of(host));
}

static sdpls_status redistance_band(struct host *host)
{
    return sdpls_field_redistance_band(phi_of(host), 3);
}

static sdpls_status extend(struct host *host)
{
    return sdpls_field_extend(phi_of(host), SDPLS_PHASE_INSIDE, host->fields[OTHER].field);
}

static sdpls_status correct_volume(struct host *host)
{
    return sdpls_field_correct_volume(phi_of(host),
                                      0.2 * scene_volume(&host->scene) * volume_unit(host));
}

static sdpls_status at_solid(struct host *host, sdpls_status (*make)(struct host *))
{
    sdpls_status status = sdpls_field_set_solid(phi_of(host), host->fields[OTHER].field, 1);
    if (status != SDPLS_OK)
        return status;
    status = make(host);
    (void)sdpls_field_set_solid(phi_of(host), NULL, 0);
    return status;
}

static sdpls_status solid_contact_points(struct host *host)
{
    size_t count;
    const sdpls_status status =
        sdpls_field_solid_contact_points(phi_of(host), 8, NULL, host->numbers + 1, &count);
    if (status == SDPLS_OK)
        host->numbers[0] = (double)count;
    return status;
}

static sdpls_status contacts_at_solid(struct host *host)
{
    return at_solid(host, solid_contact_points);
}

static sdpls_status step_at_solid(struct host *host)
{
    return at_solid(host, step);
}

/* Removes the files of the host's folder, and gives a sum of their bytes that heeds their order. */
static double digest_files(const struct host *host)
{
    DIR *folder = opendir(host->folder);
    uint32_t sum = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        char path[sizeof host->folder + sizeof entry->d_name];
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        snprintf(path, sizeof path, "%s/%s", host->folder, entry->d_name);
        FILE *file = fopen(path, "rb");
        uint32_t hash = 1;
        for (int byte; file && (byte = getc_unlocked(file)) != EOF;)
            hash = 31 * hash + (uint32_t)byte;
        if (!file || fclose(file) != 0 || unlink(path) != 0)
            ck_abort_msg("cannot read and remove %s", path);
        sum += hash;
    }
    if (folder)
        closedir(folder);
    return sum;
}

/* A failure must leave no file, or its digest shows among the results. */
static sdpls_status write_files(struct host *host, bool as_frame)
{
    sdpls_field *const vector[] = {host->fields[OTHER].field, phi_of(host),
                                   host->fields[OUT].field};
    char path[sizeof host->folder + 16];
    if (!*host->folder) {
        snprintf(host->folder, sizeof host->folder, "scene-XXXXXX");
        ck_assert_ptr_nonnull(mkdtemp(host->folder));
    }
    snprintf(path, sizeof path, "%s/%s", host->folder,
             as_frame                           ? "run.pvd"
             : scene_is_stretched(&host->scene) ? "phi.vtr"
                                                : "phi.vti");
    sdpls_vtk *vtk;
    sdpls_status status = sdpls_vtk_create(host->grid, &vtk);
    if (status == SDPLS_OK)
        status = sdpls_vtk_add_field(vtk, "phi", phi_of(host));
    if (status == SDPLS_OK)
        status = sdpls_vtk_add_vector(vtk, "vector", vector);
    if (status == SDPLS_OK)
        status = as_frame ? sdpls_vtk_write_frame(vtk, path, 0.5) : sdpls_vtk_write(vtk, path);
    sdpls_vtk_destroy(vtk);
    host->numbers[0] += digest_files(host);
    return status;
}

static sdpls_status write_image(struct host *host)
{
    return write_files(host, false);
}

static sdpls_status write_frame(struct host *host)
{
    return write_files(host, true);
}

const struct call calls[CALLS] = {
    {"max_dt", max_dt, .writes_phi = false, .checks_phi = true},
    {"step", step, .writes_phi = true, .checks_phi = true},
    {"advance", advance, .writes_phi = true, .checks_phi = true},
    {"advance_with_speed", advance_with_speed, .writes_phi = true, .checks_phi = true},
    {"volume", volume, .writes_phi = false, .checks_phi = true},
    {"area", area, .writes_phi = false, .checks_phi = true},
    {"centroid", centroid, .writes_phi = false, .checks_phi = true},
    {"gradient_error", gradient_error, .writes_phi = false, .checks_phi = true},
    {"fraction", fraction, .writes_phi = false, .checks_phi = true},
    {"curvature", curvature, .writes_phi = false, .checks_phi = true},
    {"normal", normal, .writes_phi = false, .checks_phi = true},
    {"heaviside", heaviside, .writes_phi = false, .checks_phi = true},
    {"delta", delta, .writes_phi = false, .checks_phi = true},
    {"crossing", crossing, .writes_phi = false, .checks_phi = true},
    {"fluxes", fluxes, .writes_phi = false, .checks_phi = true},
    {"face_fractions", face_fractions, .writes_phi = false, .checks_phi = true},
    {"drops", drops, .writes_phi = false, .checks_phi = true},
    {"one_pass", one_pass, .writes_phi = false, .checks_phi = true},
    {"probe", probe, .writes_phi = false, .checks_phi = true},
    {"contact_point", contact_point, .writes_phi = false, .checks_phi = true},
    {"contact_points", contact_points, .writes_phi = false, .checks_phi = true},
    {"copy_through_new_field", copy_through_new_field, .writes_phi = false, .checks_phi = false},
    {"fill", fill, .writes_phi = true, .checks_phi = false},
    {"set_sphere", set_sphere, .writes_phi = true, .checks_phi = false},
    {"set_plane", set_plane, .writes_phi = true, .checks_phi = false},
    {"set_mesh", set_mesh, .writes_phi = true, .checks_phi = false},
    {"unite", unite, .writes_phi = true, .checks_phi = true},
    {"intersect", intersect, .writes_phi = true, .checks_phi = true},
    {"subtract", subtract, .writes_phi = true, .checks_phi = true},
    {"redistance", redistance, .writes_phi = true, .checks_phi = true},
    {"redistance_band", redistance_band, .writes_phi = true, .checks_phi = true},
    {"correct_volume", correct_volume, .writes_phi = true, .checks_phi = true},
    {"extend", extend, .writes_phi = false, .checks_phi = true},
    {"contacts_at_solid", contacts_at_solid, .writes_phi = false, .checks_phi = false},
    {"step_at_solid", step_at_solid, .writes_phi = true, .checks_phi = false},
    {"write_image", write_image, .writes_phi = false, .checks_phi = false},
    {"write_frame", write_frame, .writes_phi = false, .checks_phi = false},
};

int call_named(const char *name)
{
    int call = 0;
    while (strcmp(calls[call].name, name) != 0)
        if (++call == CALLS)
            abort();
    return call;
}
