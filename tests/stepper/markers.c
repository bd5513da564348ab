#include "stepper/markers.h"

struct markers markers_on_sphere(int dim, const double centre[3], double radius)
{
    const double golden_angle = M_PI * (3 - sqrt(5));
    struct markers markers = {.dim = dim};
    for (int i = 0; i < MARKERS; i++) {
        const double z = dim == 3 ? (2.0 * i + 1) / MARKERS - 1 : 0, ring = sqrt(1 - z * z);
        const double normal[3] = {ring * cos(golden_angle * i), ring * sin(golden_angle * i), z};
        for (int a = 0; a < dim; a++)
            markers.x[a * MARKERS + i] = centre[a] + radius * normal[a];
    }
    return markers;
}

void carry_markers(struct markers *markers, sdpls_velocity_fn value, void *user, double end)
{
    const int steps = 50, count = markers->dim * MARKERS;
    const double dt = end / steps, offset[4] = {0, 0.5, 0.5, 1}, weight[4] = {1, 2, 2, 1};
    for (int step = 0; step < steps; step++) {
        const struct markers start = *markers;
        double x[3 * MARKERS] = {0}, v[3 * MARKERS] = {0};
        for (int stage = 0; stage < 4; stage++) {
            for (int i = 0; i < count; i++)
                x[i] = start.x[i] + offset[stage] * dt * v[i];
            value(user, (step + offset[stage]) * dt, MARKERS, x, v);
            for (int i = 0; i < count; i++)
                markers->x[i] += weight[stage] / 6 * dt * v[i];
        }
    }
}

void wrap_markers(struct markers *markers)
{
    for (int i = 0; i < markers->dim * MARKERS; i++)
        markers->x[i] -= floor(markers->x[i]);
}

struct miss miss_at_markers(const sdpls_field *phi, const struct markers *markers)
{
    struct miss miss = {0};
    int count = 0;
    for (int i = 0; i < MARKERS; i++) {
        double point[3], value, gradient[3] = {0};
        bool in_box = true;
        for (int a = 0; a < markers->dim; a++) {
            point[a] = markers->x[a * MARKERS + i];
            in_box = in_box && point[a] >= 0 && point[a] <= 1;
        }
        if (!in_box)
            continue;
        if (sdpls_field_probe(phi, point, &value, gradient, NULL, NULL) != SDPLS_OK)
            ck_abort_msg("%s", sdpls_last_error());
        const double norm = hypot(hypot(gradient[0], gradient[1]), gradient[2]);
        miss.position = fmax(miss.position, fabs(value) / norm);
        miss.gradient = fmax(miss.gradient, fabs(norm - 1));
        count++;
    }
    ck_assert_int_ge(count, MARKERS / 10);
    return miss;
}
