#include "scenes/host.h"

#include "scenes/callbacks.h"

#include <unistd.h>

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const sdpls_status status_ = (call);                                                       \
        if (status_ != SDPLS_OK)                                                                   \
            return status_;                                                                        \
    } while (0)

static const double mark = 7;

struct habits plain_habits(void)
{
    return (struct habits){.axis = {0, 1, 2}, .length = 1, .time = 1, .sign = 1, .threads = 1};
}

void to_host_point(const struct host *host, const double x[3], double point[3])
{
    const struct habits *habits = &host->habits;
    for (int a = 0; a < 3; a++)
        point[habits->axis[a]] =
            habits->origin[habits->axis[a]] +
            habits->length * (habits->mirrored[a] ? host->scene.size[a] - x[a] : x[a]);
}

void to_scene_point(const struct host *host, const double point[3], double x[3])
{
    const struct habits *habits = &host->habits;
    for (int a = 0; a < 3; a++) {
        x[a] = (point[habits->axis[a]] - habits->origin[habits->axis[a]]) / habits->length;
        if (habits->mirrored[a])
            x[a] = host->scene.size[a] - x[a];
    }
}

sdpls_side host_side(const struct host *host, int side)
{
    return (sdpls_side)(2 * host->habits.axis[side / 2] +
                        (side % 2 != host->habits.mirrored[side / 2]));
}

/* The same memory, indexed along the scene's axes. */
static struct array in_scene_order(const struct host *host, const struct array *array)
{
    struct array seen = *array;
    for (int a = 0; a < 3; a++) {
        seen.length[a] = array->length[host->habits.axis[a]];
        seen.strides[a] = array->strides[host->habits.axis[a]];
        if (host->habits.mirrored[a]) {
            seen.first += (seen.length[a] - 1) * seen.strides[a];
            seen.strides[a] *= -1;
        }
    }
    return seen;
}

#define FOR_EACH_CELL(cell, array)                                                                 \
    for (int64_t cell[3] = {0}; (cell)[2] < (array).length[2]; (cell)[2]++)                        \
        for ((cell)[1] = 0; (cell)[1] < (array).length[1]; (cell)[1]++)                            \
            for ((cell)[0] = 0; (cell)[0] < (array).length[0]; (cell)[0]++)

double *host_value(const struct host *host, int field, size_t index)
{
    const struct array seen = in_scene_order(host, &host->fields[field].array);
    int64_t cell[3];
    cell_of(seen.length, index, cell);
    return array_at(&seen, cell);
}

static void locate(const struct scene *scene, const int64_t cell[3], int face_axis, double x[3])
{
    for (int a = 0; a < 3; a++)
        x[a] =
            (scene_face(scene, a, cell[a]) + scene_face(scene, a, cell[a] + (a != face_axis))) / 2;
}

static struct array new_array(struct host *host, int face_axis)
{
    struct habits *habits = &host->habits;
    int64_t length[3];
    for (int a = 0; a < 3; a++)
        length[habits->axis[a]] = host->scene.cells[a] + (a == face_axis);
    return make_array(host->scene.dim, length,
                      habits->layout_seed ? random_layout(&habits->layout_seed) : habits->layout);
}

static bool is_on_faces(const struct scene *scene)
{
    return scene->delivery == ON_FACES || scene->delivery == ON_FACES_WITH_END;
}

static int velocity_sets(const struct scene *scene)
{
    return (scene->delivery >= ON_FACES) + (scene->delivery >= ON_FACES_WITH_END);
}

static void make_component(struct host *host, int set, int axis)
{
    const struct scene *scene = &host->scene;
    const int face_axis = is_on_faces(scene) ? axis : -1;
    const double scale = direction(host, axis) * host->habits.length / host->habits.time *
                         (set ? 1 - scene->flow.pulse : 1);
    host->components[set][axis] = new_array(host, face_axis);
    const struct array seen = in_scene_order(host, &host->components[set][axis]);
    FOR_EACH_CELL (cell, seen) {
        double x[3];
        locate(scene, cell, face_axis, x);
        *array_at(&seen, cell) = scale * flow_component(scene, axis, x, NULL);
    }
    protect_array(&seen, true);
}

static double start_value(const struct scene *scene, int field, const double x[3])
{
    if (field == PHI)
        return scene->steepness * scene->shape(scene, x);
    return field == OTHER ? 0.6 * x[0] - 0.8 * x[1] + 0.01 : mark;
}

void reset_host(struct host *host)
{
    for (int field = 0; field < OUT + host->scene.dim; field++) {
        const double unit = field < OUT ? host->habits.sign * host->habits.length : 1;
        const struct array seen = in_scene_order(host, &host->fields[field].array);
        host->fields[field].scale = 1 / unit;
        FOR_EACH_CELL (cell, seen) {
            double x[3] = {0};
            if (field < OUT)
                locate(&host->scene, cell, -1, x);
            *array_at(&seen, cell) = unit * start_value(&host->scene, field, x);
        }
    }
    for (int i = 0; i < NUMBERS; i++)
        host->numbers[i] = mark;
    if (host->stepper && host->habits.exclusive)
        OK(sdpls_stepper_set_exclusive(host->stepper, 1));
}

static sdpls_status create_stretched_grid(struct host *host)
{
    enum { MOST_CELLS = 128 };
    const struct scene *scene = &host->scene;
    double faces[3][MOST_CELLS + 1];
    for (int a = 0; a < scene->dim; a++) {
        const int axis = host->habits.axis[a];
        const int64_t cells = scene->cells[a];
        if (cells > MOST_CELLS)
            abort();
        for (int64_t i = 0; i <= cells; i++) {
            double x[3] = {0}, point[3];
            x[a] = scene_face(scene, a, host->habits.mirrored[a] ? cells - i : i);
            to_host_point(host, x, point);
            faces[axis][i] = point[axis];
        }
    }
    return sdpls_grid_create_rectilinear(scene->dim, host->fields[PHI].array.length,
                                         (const double *[]){faces[0], faces[1], faces[2]},
                                         &host->grid);
}

static sdpls_status create_grid(struct host *host)
{
    const struct scene *scene = &host->scene;
    const struct habits *habits = &host->habits;
    double upper[3];
    for (int a = 0; a < 3; a++)
        upper[habits->axis[a]] = habits->origin[habits->axis[a]] + habits->length * scene->size[a];
    TRY(scene_is_stretched(scene) ? create_stretched_grid(host)
                                  : sdpls_grid_create(scene->dim, host->fields[PHI].array.length,
                                                      habits->origin, upper, &host->grid));
    if (scene->axisymmetric)
        TRY(sdpls_grid_set_axisymmetric(host->grid, habits->axis[scene->radial_axis]));
    for (int side = 0; side < 2 * scene->dim; side++) {
        const double angle = scene->angle[side];
        TRY(sdpls_grid_set_boundary(host->grid, host_side(host, side), scene->boundary[side]));
        if (angle > 0 && scene->angle_function)
            TRY(sdpls_grid_set_contact_angle_function(host->grid, host_side(host, side),
                                                      scene->angle_function, NULL));
        else if (angle > 0)
            TRY(sdpls_grid_set_contact_angle(host->grid, host_side(host, side),
                                             habits->sign < 0 ? M_PI - angle : angle));
    }
    return sdpls_grid_set_threads(host->grid, habits->threads);
}

static sdpls_status create_velocity(struct host *host)
{
    const struct scene *scene = &host->scene;
    if (velocity_sets(scene) == 0) {
        TRY(sdpls_velocity_create_callback(
            scene->dim, host_velocity, scene->delivery == WITHOUT_GRADIENT ? NULL : host_gradient,
            host, &host->velocity));
        if (scene->delivery == STEADY || scene->delivery == SEPARABLE)
            TRY(sdpls_velocity_set_separable(host->velocity,
                                             scene->delivery == STEADY ? NULL : host_factor));
        return sdpls_velocity_set_thread_safe(host->velocity, host->habits.threads > 2);
    }
    TRY(sdpls_velocity_create_arrays(
        host->grid, is_on_faces(scene) ? SDPLS_AT_FACES : SDPLS_AT_CELLS, &host->velocity));
    for (int set = 0; set < velocity_sets(scene); set++)
        for (int a = 0; a < scene->dim; a++)
            TRY((set ? sdpls_velocity_set_end_component : sdpls_velocity_set_component)(
                host->velocity, host->habits.axis[a], host->components[set][a].first,
                host->components[set][a].strides));
    return SDPLS_OK;
}

sdpls_status create_objects(struct host *host)
{
    const struct scene *scene = &host->scene;
    const double length = host->habits.length;
    TRY(create_grid(host));
    for (struct host_field *at = host->fields; at < host->fields + OUT + scene->dim; at++)
        TRY(sdpls_field_wrap(host->grid, at->array.first, at->array.strides, &at->field));
    TRY(create_velocity(host));
    if (scene->source != WITHOUT_SOURCE)
        TRY(sdpls_source_create((sdpls_source_kind)scene->source, &host->source));
    if (scene->w2 > 0)
        TRY(sdpls_source_set_cutoff(host->source, length * scene->w1, length * scene->w2));
    TRY(sdpls_stepper_create(host->fields[PHI].field, host->velocity, host->source, scene->scheme,
                             &host->stepper));
    TRY(sdpls_stepper_set_exclusive(host->stepper, host->habits.exclusive));
    TRY(sdpls_stepper_set_conservative(host->stepper, scene->conservative));
    return sdpls_stepper_set_band(host->stepper, scene->band);
}

/* Each object goes before those that use it, which only the counts make safe. */
void destroy_objects(struct host *host)
{
    sdpls_grid_destroy(host->grid);
    for (int field = 0; field < FIELDS; field++) {
        sdpls_field_destroy(host->fields[field].field);
        host->fields[field].field = NULL;
    }
    sdpls_velocity_destroy(host->velocity);
    sdpls_source_destroy(host->source);
    sdpls_stepper_destroy(host->stepper);
    host->grid = NULL;
    host->velocity = NULL;
    host->source = NULL;
    host->stepper = NULL;
}

struct host *open_host(const struct scene *scene, struct habits habits)
{
    struct host *host = calloc(1, sizeof *host);
    if (!host)
        abort();
    host->scene = *scene;
    /* A radius can be neither mirrored nor shifted. */
    if (scene->axisymmetric) {
        habits.mirrored[scene->radial_axis] = false;
        habits.origin[habits.axis[scene->radial_axis]] = habits.length * scene->inner_radius;
    }
    host->habits = habits;
    for (int field = 0; field < OUT + scene->dim; field++)
        host->fields[field].array = new_array(host, -1);
    for (int set = 0; set < velocity_sets(scene); set++)
        for (int axis = 0; axis < scene->dim; axis++)
            make_component(host, set, axis);
    reset_host(host);
    OK(create_objects(host));
    return host;
}

void close_host(struct host *host)
{
    destroy_objects(host);
    for (int field = 0; field < FIELDS; field++) {
        if (!ghosts_are_untouched(&host->fields[field].array))
            ck_abort_msg("scene %d: a ghost of field %d was written", host->scene.seed, field);
        free_array(&host->fields[field].array);
    }
    for (int i = 0; i < 6; i++)
        free_array(&host->components[i / 3][i % 3]);
    if (*host->folder)
        ck_assert_msg(rmdir(host->folder) == 0, "a file was left in %s", host->folder);
    free(host);
}

struct results read_results(const struct host *host)
{
    const int fields = OUT + host->scene.dim;
    struct results results = {.count = (size_t)fields * scene_cells(&host->scene) + NUMBERS};
    double *next = results.values = malloc(results.count * sizeof *next);
    if (!next)
        abort();
    for (int field = 0; field < fields; field++) {
        const struct array seen = in_scene_order(host, &host->fields[field].array);
        const double scale = host->fields[field].scale;
        FOR_EACH_CELL (cell, seen)
            *next++ = scale == 1 ? *array_at(&seen, cell) : *array_at(&seen, cell) * scale;
    }
    memcpy(next, host->numbers, sizeof host->numbers);
    return results;
}
