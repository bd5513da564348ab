#include "scenes/scene.h"

#include "scenes/random.h"

bool tests_are_long(void)
{
    const char *setting = getenv("SDPLS_LONG_TESTS");
    return setting && strcmp(setting, "1") == 0;
}

size_t scene_cells(const struct scene *scene)
{
    return (size_t)(scene->cells[0] * scene->cells[1] * scene->cells[2]);
}

bool scene_is_stretched(const struct scene *scene)
{
    bool stretched = false;
    for (int axis = 0; axis < scene->dim; axis++)
        stretched |= scene->spacing[axis].swell != 0 || scene->spacing[axis].jump != 0;
    return stretched;
}

double scene_face(const struct scene *scene, int axis, int64_t index)
{
    const struct spacing *spacing = &scene->spacing[axis];
    double s = (double)index / (double)scene->cells[axis];
    if (spacing->jump != 0)
        s = (s + fmax(s - spacing->jump, 0)) / (2 - spacing->jump);
    else if (spacing->swell != 0 && index < scene->cells[axis])
        s += spacing->swell * (sin(2 * M_PI * s + spacing->phase) - sin(spacing->phase)) /
             (2 * M_PI);
    return scene->size[axis] * (index < scene->cells[axis] ? s : 1);
}

double scene_volume(const struct scene *scene)
{
    const double *size = scene->size;
    return size[0] * size[1] * size[2] *
           (scene->axisymmetric ? M_PI * (2 * scene->inner_radius + size[scene->radial_axis]) : 1);
}

static double least_width(const struct scene *scene, int axis)
{
    const struct spacing *spacing = &scene->spacing[axis];
    return scene->size[axis] / (double)scene->cells[axis] *
           (spacing->jump != 0 ? 1 / (2 - spacing->jump) : 1 - spacing->swell);
}

double largest_spacing(const struct scene *scene)
{
    double largest = 0;
    for (int axis = 0; axis < scene->dim; axis++) {
        const struct spacing *spacing = &scene->spacing[axis];
        if (scene->cells[axis] >= 6)
            largest = fmax(largest,
                           scene->size[axis] / (double)scene->cells[axis] *
                               (spacing->jump != 0 ? 2 / (2 - spacing->jump) : 1 + spacing->swell));
    }
    return largest;
}

void cell_of(const int64_t length[3], size_t index, int64_t cell[3])
{
    const int64_t row = (int64_t)index / length[0];
    cell[0] = (int64_t)index - row * length[0];
    cell[2] = row / length[1];
    cell[1] = row - cell[2] * length[1];
}

void scene_centre(const struct scene *scene, size_t index, double x[3])
{
    int64_t cell[3];
    cell_of(scene->cells, index, cell);
    for (int axis = 0; axis < 3; axis++)
        x[axis] =
            (scene_face(scene, axis, cell[axis]) + scene_face(scene, axis, cell[axis] + 1)) / 2;
}

static bool is_periodic(const struct scene *scene, int axis)
{
    return scene->boundary[2 * axis] == SDPLS_BOUNDARY_PERIODIC;
}

static double distance_to_centre(const struct scene *scene, int ball, const double x[3])
{
    double square = 0;
    for (int axis = 0; axis < scene->dim; axis++) {
        double offset = x[axis] - scene->centre[ball][axis];
        if (is_periodic(scene, axis))
            offset -= scene->size[axis] * round(offset / scene->size[axis]);
        square += scene->dummy[axis] ? 0 : offset * offset;
    }
    return sqrt(square);
}

double balls(const struct scene *scene, const double x[3])
{
    double least = INFINITY;
    for (int ball = 0; ball < scene->balls; ball++)
        least = fmin(least, distance_to_centre(scene, ball, x) - scene->radius[ball]);
    return least;
}

double shell(const struct scene *scene, const double x[3])
{
    const double r = distance_to_centre(scene, 0, x);
    return fmax(r - scene->radius[0], scene->radius[1] - r);
}

double mask(const struct scene *scene, const double x[3])
{
    return balls(scene, x) < 0 ? -0.5 : 0.5;
}

double noise(const struct scene *scene, const double x[3])
{
    uint64_t state = (uint64_t)scene->seed;
    for (int axis = 0; axis < scene->dim; axis++)
        state = random_bits(&state) + (uint64_t)(int64_t)(1e6 * x[axis]);
    return random_between(&state, -3, 3) * largest_spacing(scene);
}

double constant(const struct scene *scene, const double x[3])
{
    (void)scene;
    (void)x;
    return 1;
}

static bool is_closed(const struct scene *scene, int side)
{
    return scene->boundary[side] == SDPLS_BOUNDARY_WALL ||
           scene->boundary[side] == SDPLS_BOUNDARY_SYMMETRY;
}

double flow_component(const struct scene *scene, int axis, const double x[3], double gradient[3])
{
    const struct flow *flow = &scene->flow;
    double value = flow->shift[axis], phase = flow->phase[axis];
    for (int b = 0; b < scene->dim; b++) {
        value += flow->matrix[axis][b] * (x[b] / scene->size[b] - 0.5);
        phase += flow->wave[axis][b] * x[b] / scene->size[b];
    }
    if (flow->ripple[axis] != 0)
        value += flow->ripple[axis] * sin(phase);
    const bool low = is_closed(scene, 2 * axis), high = is_closed(scene, 2 * axis + 1);
    const double s = x[axis] / scene->size[axis], rise = low ? s : 1, fall = high ? 1 - s : 1;
    if (gradient) {
        const double slope = flow->ripple[axis] * cos(phase);
        for (int b = 0; b < scene->dim; b++)
            gradient[b] = (rise * fall * (flow->matrix[axis][b] + slope * flow->wave[axis][b]) +
                           (b == axis ? value * (low * fall - high * rise) : 0)) /
                          scene->size[b];
    }
    return flow->strain_only ? 0 : rise * fall * value;
}

double flow_factor(const struct scene *scene, double t)
{
    return 1 + scene->flow.pulse * sin(scene->flow.frequency * t);
}

double safe_step(const struct scene *scene)
{
    const struct flow *flow = &scene->flow;
    double rate = 0, strain = 0;
    for (int a = 0; a < scene->dim; a++) {
        double speed = fabs(flow->shift[a]) + fabs(flow->ripple[a]);
        for (int b = 0; b < scene->dim; b++) {
            speed += 0.5 * fabs(flow->matrix[a][b]);
            strain = hypot(strain,
                           (fabs(flow->matrix[a][b]) + fabs(flow->ripple[a] * flow->wave[a][b])) /
                               scene->size[b]);
        }
        rate += speed / least_width(scene, a);
    }
    return rate > 0 ? 0.6 / ((1 + fabs(flow->pulse)) * fmax(rate, strain)) : 1;
}

struct scene standard_scene(int method, int64_t cells_3d)
{
    const int dim = 2 + method / 4 % 2;
    const int64_t cells = dim == 2 || cells_3d == 0 || tests_are_long() ? 64 : cells_3d;
    return (struct scene){.seed = method,
                          .dim = dim,
                          .cells = {cells, cells, dim == 3 ? cells : 1},
                          .size = {1, 1, 1},
                          .shape = balls,
                          .steepness = 1,
                          .balls = 1,
                          .centre = {{0.43, 0.21, 0.56}},
                          .radius = {0.3},
                          .flow = {.shift = {0.3, -0.1, 0.2},
                                   .matrix = {{0.4, -1, 0.2}, {0.7, -0.3, 0.1}, {-0.2, 0.5, -0.1}},
                                   .pulse = 0.3,
                                   .frequency = 9},
                          .delivery = ON_FACES,
                          .scheme = method % 2 ? SDPLS_SCHEME_WENO5 : SDPLS_SCHEME_UPWIND1,
                          .source = SDPLS_SOURCE_RESTORING,
                          .band = method / 2 % 2 ? (cells < 32 ? 4 : 8) : 0};
}

/* Lengths just around whole tiles and vectors are the likeliest to go wrong. */
static int64_t random_length(uint64_t *random, int most)
{
    if (one_in(random, 5))
        return 6 + random_below(random, 2);
    const int length = 8 * (1 + random_below(random, most / 8)) - 2 + random_below(random, 7);
    return one_in(random, 4) ? length / 8 * 8 + (length < 8 ? 8 : 0) : length;
}

static void choose_grid(struct scene *scene, uint64_t *random)
{
    const bool cubic = one_in(random, 2);
    const int long_axis = random_below(random, 3);
    scene->dim = one_in(random, 3) ? 3 : 2;
    for (int axis = 0; axis < scene->dim; axis++) {
        scene->cells[axis] = random_length(random, scene->dim == 2     ? 64
                                                   : axis == long_axis ? 32
                                                                       : 16);
        scene->size[axis] =
            (double)scene->cells[axis] / 32 * (cubic ? 1 : random_between(random, 0.5, 1.5));
        const bool periodic = one_in(random, 4);
        for (int side = 2 * axis; side < 2 * axis + 2; side++) {
            scene->boundary[side] =
                periodic ? SDPLS_BOUNDARY_PERIODIC : (sdpls_boundary)random_below(random, 3);
            if (scene->boundary[side] == SDPLS_BOUNDARY_WALL && one_in(random, 2))
                scene->angle[side] = random_between(random, 0.3, M_PI - 0.3);
        }
    }
}

static void make_thin(struct scene *scene, uint64_t *random)
{
    const int axis = random_below(random, scene->dim);
    const double width = scene->size[axis] / (double)scene->cells[axis];
    scene->cells[axis] = one_in(random, 2) ? 1 : 2 + random_below(random, 4);
    scene->dummy[axis] = one_in(random, 2);
    scene->size[axis] = width * (double)scene->cells[axis] *
                        (!scene->dummy[axis] ? 1
                         : one_in(random, 2) ? 0.2
                                             : 30);
}

/* Neighbours stay within a ratio of 3, also on the fewest cells. */
static void stretch(struct scene *scene, uint64_t *random)
{
    for (int axis = 0; axis < scene->dim; axis++) {
        struct spacing *spacing = &scene->spacing[axis];
        if (one_in(random, 4))
            continue;
        if (one_in(random, 3)) {
            spacing->jump = random_between(random, 0.2, 0.8);
        } else {
            spacing->swell = random_between(random, 0.1, scene->cells[axis] < 6 ? 0.4 : 0.7);
            spacing->phase = random_between(random, 0, 2 * M_PI);
        }
    }
}

static void revolve(struct scene *scene, uint64_t *random)
{
    const int axis = scene->radial_axis = random_below(random, 2);
    scene->axisymmetric = !is_periodic(scene, axis);
    if (scene->axisymmetric && one_in(random, 3)) {
        scene->inner_radius = random_between(random, 0.01, 1);
    } else if (scene->axisymmetric) {
        scene->boundary[2 * axis] = SDPLS_BOUNDARY_SYMMETRY;
        scene->angle[2 * axis] = 0;
    }
}

static void choose_kind_of_grid(struct scene *scene, uint64_t *random)
{
    if (one_in(random, scene->dim == 3 ? 3 : 10))
        make_thin(scene, random);
    if (one_in(random, 3))
        stretch(scene, random);
    if (scene->dim == 2 && one_in(random, 3))
        revolve(scene, random);
}

static void choose_shape(struct scene *scene, uint64_t *random)
{
    scene->shape = one_in(random, 6) ? shell : balls;
    scene->steepness = one_in(random, 4) ? random_between(random, 0.3, 3) : 1;
    scene->balls = 1 + random_below(random, MOST_BALLS);
    for (int ball = 0; ball < MOST_BALLS; ball++) {
        for (int axis = 0; axis < scene->dim; axis++)
            scene->centre[ball][axis] = random_between(random, 0, scene->size[axis]);
        scene->radius[ball] =
            random_between(random, 2, ball == 0 ? 10 : 5) * largest_spacing(scene);
    }
}

static void choose_flow(struct scene *scene, uint64_t *random)
{
    struct flow *flow = &scene->flow;
    for (int a = 0; a < scene->dim; a++) {
        flow->shift[a] = random_between(random, -1, 1);
        flow->ripple[a] = random_between(random, -1, 1);
        flow->phase[a] = random_between(random, 0, 2 * M_PI);
        for (int b = 0; b < scene->dim; b++)
            flow->wave[a][b] = is_periodic(scene, b) ? 2 * M_PI * (random_below(random, 3) - 1)
                                                     : random_between(random, -5, 5);
    }
    flow->pulse = random_between(random, 0, 1.5);
    flow->frequency = random_between(random, -30, 30);
    scene->delivery = (enum delivery)random_below(random, DELIVERIES);
}

struct scene random_scene(int seed)
{
    uint64_t random = (uint64_t)seed;
    struct scene scene = {.seed = seed, .cells = {1, 1, 1}, .size = {1, 1, 1}};
    choose_grid(&scene, &random);
    choose_kind_of_grid(&scene, &(uint64_t){random ^ UINT64_C(0x5555555555555555)});
    choose_shape(&scene, &random);
    choose_flow(&scene, &random);
    scene.scheme = one_in(&random, 3) ? SDPLS_SCHEME_UPWIND1 : SDPLS_SCHEME_WENO5;
    scene.source = one_in(&random, 2) ? SDPLS_SOURCE_RESTORING : random_below(&random, 2) - 1;
    if (scene.source != WITHOUT_SOURCE && one_in(&random, 3)) {
        scene.w1 = random_between(&random, 1, 5) * largest_spacing(&scene);
        scene.w2 = random_between(&random, 1.5, 3) * scene.w1;
    }
    if (one_in(&random, 2))
        scene.band = (scene.scheme == SDPLS_SCHEME_WENO5 ? 4 : 2) + random_below(&random, 5);
    scene.conservative = one_in(&random, 2);
    return scene;
}
