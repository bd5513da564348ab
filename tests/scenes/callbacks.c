#include "scenes/callbacks.h"

static int finish_call(struct host *host, double *last_value)
{
    if (host->on_callback)
        host->on_callback(host);
    if (++host->callback_calls != host->failing_call)
        return 0;
    if (host->mishap == GIVES_INFINITY)
        *last_value = -INFINITY;
    else
        fill_with_unset(last_value, sizeof *last_value);
    return host->mishap == RETURNS_ERROR ? 42 : 0;
}

static void read_point(const struct host *host, size_t n, const double *points, size_t i,
                       double x[3])
{
    double point[3] = {0};
    for (int axis = 0; axis < host->scene.dim; axis++)
        point[axis] = points[(size_t)axis * n + i];
    to_scene_point(host, point, x);
    for (int axis = 0; axis < host->scene.dim; axis++)
        if (fabs(x[axis] / host->scene.size[axis] - 0.5) > 0.5 + 1e-7)
            ck_abort_msg("scene %d: a callback was asked beyond the box", host->scene.seed);
}

static double factor_at(const struct host *host, double t)
{
    return flow_factor(&host->scene, (t - host->habits.epoch) / host->habits.time);
}

static int sample(struct host *host, double t, size_t n, const double *points, bool as_gradient,
                  double *out)
{
    const struct habits *habits = &host->habits;
    const int dim = host->scene.dim;
    const bool separable = host->scene.delivery == STEADY || host->scene.delivery == SEPARABLE;
    const double rate = (separable ? 1 : factor_at(host, t)) / habits->time;
    for (size_t i = 0; i < n; i++) {
        double x[3], gradient[3];
        read_point(host, n, points, i, x);
        for (int a = 0; a < dim; a++) {
            const double value = flow_component(&host->scene, a, x, as_gradient ? gradient : NULL);
            if (!as_gradient)
                out[(size_t)habits->axis[a] * n + i] =
                    direction(host, a) * habits->length * rate * value;
            for (int b = 0; as_gradient && b < dim; b++)
                out[(size_t)(habits->axis[a] * dim + habits->axis[b]) * n + i] =
                    direction(host, a) * direction(host, b) * rate * gradient[b];
        }
    }
    return finish_call(host, &out[(size_t)(as_gradient ? dim * dim : dim) * n - 1]);
}

int host_velocity(void *user, double t, size_t n, const double *x, double *out)
{
    return sample(user, t, n, x, false, out);
}

int host_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    return sample(user, t, n, x, true, out);
}

double host_factor(void *user, double t)
{
    double factor = factor_at(user, t);
    (void)finish_call(user, &factor);
    return factor;
}

int host_shape(void *user, size_t n, const double *x, double *out)
{
    struct host *host = user;
    for (size_t i = 0; i < n; i++) {
        double point[3];
        read_point(host, n, x, i, point);
        out[i] = 2 * balls(&host->scene, point) / host->fields[PHI].scale;
    }
    return finish_call(host, &out[n - 1]);
}
