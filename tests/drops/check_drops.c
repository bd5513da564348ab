#include "scenes/random.h"
#include "support/faces.h"
#include "support/ranks.h"

static const double pi = 3.14159265358979323846;

struct ball {
    double centre[3], radius;
};

struct scene {
    int dim;
    sdpls_boundary sides[6];
    sdpls_grid *grid;
    sdpls_field *phi;
    sdpls_drops *drops;
};

struct measures {
    double volume, area, centroid[3];
};

static struct scene open_scene(int dim, int64_t cells, sdpls_boundary sides)
{
    struct scene scene = {.dim = dim, .grid = unit_grid(dim, cells)};
    for (int side = 0; side < 2 * dim; side++)
        OK(sdpls_grid_set_boundary(scene.grid, (sdpls_side)side, scene.sides[side] = sides));
    scene.phi = new_field(scene.grid);
    return scene;
}

static void close_scene(struct scene *scene)
{
    sdpls_field_destroy(scene->phi);
    sdpls_grid_destroy(scene->grid);
    sdpls_drops_destroy(scene->drops);
}

static void set_balls(const struct scene *scene, const struct ball *balls, int count)
{
    double *phi = values_of(scene->phi);
    for (size_t i = 0, cells = cell_count(scene->grid); i < cells; i++) {
        double x[3];
        centre_of(scene->grid, i, x);
        phi[i] = INFINITY;
        for (int k = 0; k < count; k++) {
            double square = 0;
            for (int axis = 0; axis < scene->dim; axis++) {
                const double way = x[axis] - balls[k].centre[axis];
                square +=
                    pow(way - (scene->sides[0] == SDPLS_BOUNDARY_PERIODIC ? round(way) : 0), 2);
            }
            phi[i] = fmin(phi[i], sqrt(square) - balls[k].radius);
        }
    }
}

static int64_t count_of(const sdpls_drops *drops)
{
    int64_t count;
    OK(sdpls_drops_get_count(drops, &count));
    return count;
}

static struct measures measures_of(const sdpls_drops *drops, int64_t index)
{
    struct measures found = {0};
    OK(sdpls_drops_get(drops, index, &found.volume, &found.area, found.centroid));
    return found;
}

/* Also checks that the drops add up to the whole phase. */
static int64_t find(struct scene *scene, sdpls_phase phase)
{
    sdpls_drops_destroy(scene->drops);
    OK(sdpls_drops_create(scene->phi, phase, &scene->drops));
    double volume, area;
    OK(sdpls_field_volume(scene->phi, &volume));
    OK(sdpls_field_area(scene->phi, &area));
    volume = phase == SDPLS_PHASE_INSIDE ? volume : 1 - volume;
    const double whole_area = area;
    for (int64_t i = 0; i < count_of(scene->drops); i++) {
        volume -= measures_of(scene->drops, i).volume;
        area -= measures_of(scene->drops, i).area;
    }
    AT_MOST(fabs(volume), 1e-14);
    AT_MOST(fabs(area), 1e-13 * whole_area);
    return count_of(scene->drops);
}

static void expect_ball(const struct scene *scene, int64_t index, struct ball ball,
                        double tolerance)
{
    const struct measures found = measures_of(scene->drops, index);
    const double r = ball.radius, area = scene->dim == 2 ? 2 * pi * r : 4 * pi * r * r;
    ck_assert_double_eq_tol(found.volume / (area * r / scene->dim), 1, tolerance);
    ck_assert_double_eq_tol(found.area / area, 1, tolerance);
    for (int axis = 0; axis < scene->dim; axis++)
        ck_assert_double_eq_tol(found.centroid[axis], ball.centre[axis], tolerance * r / 4);
}

/* The last ball is cut by all periodic sides, and so has the first cell. */
START_TEST(balls_have_their_measures_across_periodic_sides)
{
    static const struct ball balls[] = {
        {{0.95, 0.5, 0.5}, 0.2}, {{0.45, 0.7, 0.7}, 0.15}, {{0.03, 0.98, 0.01}, 0.17}};
    for (int dim = 2; dim <= 3; dim++) {
        struct scene scene = open_scene(dim, dim == 2 ? 128 : 48, SDPLS_BOUNDARY_PERIODIC);
        set_balls(&scene, balls, 3);
        ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 3);
        for (int k = 0; k < 3; k++)
            expect_ball(&scene, (k + 1) % 3, balls[k], dim == 2 ? 1e-4 : 3e-3);
        ck_assert_int_eq(find(&scene, SDPLS_PHASE_OUTSIDE), 1);
        double *phi = values_of(scene.phi);
        for (size_t i = 0, cells = cell_count(scene.grid); i < cells; i++)
            phi[i] = -phi[i];
        ck_assert_int_eq(find(&scene, SDPLS_PHASE_OUTSIDE), 3);
        expect_ball(&scene, 1, balls[0], dim == 2 ? 1e-4 : 3e-3);
        close_scene(&scene);
    }
}
END_TEST

START_TEST(balls_have_their_measures_on_stretched_grids)
{
    static const struct ball balls[] = {{{0.5, 0.3, 0.45}, 0.2}, {{0.6, 0.75, 0.55}, 0.15}};
    const int dim = 2 + _i / 2;
    struct scene scene = {
        .dim = dim,
        .grid = _i % 2 ? stretched_unit_grid(dim, dim == 2 ? 128 : 40, JUMPING_FACES, 2)
                       : stretched_unit_grid(dim, dim == 2 ? 128 : 40, SMOOTH_FACES, 8)};
    scene.phi = new_field(scene.grid);
    set_balls(&scene, balls, 2);
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_OUTSIDE), 1);
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 2);
    for (int k = 0; k < 2; k++)
        expect_ball(&scene, k, balls[k], dim == 2 ? 3e-4 : 1e-2);
    close_scene(&scene);
}
END_TEST

/* Pappus's rules give the torus. */
START_TEST(a_sphere_and_a_torus_are_bodies_of_revolution)
{
    static const struct ball balls[] = {{{0, 0.3}, 0.2}, {{0.6, 0.7}, 0.15}};
    struct scene scene = {
        .dim = 2, .grid = stretched_unit_grid(2, 128, _i ? SMOOTH_WALL_FACES : EVEN_FACES, 3)};
    OK(sdpls_grid_set_axisymmetric(scene.grid, 0));
    scene.phi = new_field(scene.grid);
    set_balls(&scene, balls, 2);
    OK(sdpls_drops_create(scene.phi, SDPLS_PHASE_INSIDE, &scene.drops));
    ck_assert_int_eq(count_of(scene.drops), 2);
    for (int k = 0; k < 2; k++) {
        const struct measures found = measures_of(scene.drops, k);
        const double r = balls[k].radius, area = 4 * pi * r * (k ? pi * 0.6 : r);
        ck_assert_double_eq_tol(found.area / area, 1, 2e-4);
        ck_assert_double_eq_tol(found.volume / (area * r / (3 - k)), 1, 1e-4);
        ck_assert_double_eq(found.centroid[0], 0);
        ck_assert_double_eq_tol(found.centroid[1], balls[k].centre[1], 1e-5);
    }
    close_scene(&scene);
}
END_TEST

/* The slab is 1,000 times as deep as it is wide, and its sides are of every kind. */
START_TEST(a_slab_has_the_drops_of_its_plane)
{
    static const struct ball balls[] = {{{0.5, 0.3}, 0.2}, {{0.6, 0.75}, 0.15}};
    struct scene plane = open_scene(2, 32, SDPLS_BOUNDARY_OPEN), slab = {.dim = 2};
    OK(sdpls_grid_create(3, (int64_t[]){32, 32, 1 << _i % 3}, (double[]){0, 0, 0},
                         (double[]){1, 1, 1e3}, &slab.grid));
    for (int side = 4; side < 6; side++)
        OK(sdpls_grid_set_boundary(slab.grid, (sdpls_side)side, (sdpls_boundary)(_i / 3)));
    slab.phi = new_field(slab.grid);
    set_balls(&plane, balls, 2);
    set_balls(&slab, balls, 2);
    ck_assert_int_eq(find(&plane, SDPLS_PHASE_INSIDE), 2);
    OK(sdpls_drops_create(slab.phi, SDPLS_PHASE_INSIDE, &slab.drops));
    ck_assert_int_eq(count_of(slab.drops), 2);
    for (int k = 0; k < 2; k++) {
        const struct measures flat = measures_of(plane.drops, k), deep = measures_of(slab.drops, k);
        ck_assert_double_eq_tol(deep.volume, 1e3 * flat.volume, 1e-10);
        ck_assert_double_eq_tol(deep.area, 1e3 * flat.area, 1e-9);
        ck_assert_double_eq_tol(deep.centroid[1], flat.centroid[1], 1e-13);
        ck_assert_double_eq_tol(deep.centroid[2], 500, 1e-9);
    }
    close_scene(&plane);
    close_scene(&slab);
}
END_TEST

/* The band 0.91 < y < 1.21 closes on itself along x, but not along y. */
START_TEST(a_closed_sheet_has_its_centroid_in_the_box)
{
    struct scene scene = open_scene(2, 40, SDPLS_BOUNDARY_PERIODIC);
    for (size_t i = 0; i < cell_count(scene.grid); i++) {
        double x[3];
        centre_of(scene.grid, i, x);
        values_of(scene.phi)[i] = fabs(remainder(x[1] - 0.06, 1)) - 0.15;
    }
    for (int phase = 0; phase < 2; phase++) {
        ck_assert_int_eq(find(&scene, (sdpls_phase)phase), 1);
        const struct measures sheet = measures_of(scene.drops, 0);
        ck_assert_double_eq_tol(sheet.centroid[0], 0.5, 1e-3 / 40);
        ck_assert_double_eq_tol(sheet.centroid[1], phase ? 0.56 : 0.06, 1e-13);
        ck_assert_double_eq_tol(sheet.area, 2, 1e-13);
    }
    close_scene(&scene);
}
END_TEST

/* Linear interpolation puts 0.1 of the cell from 16 h to 17 h into one layer, and 0.32 into the
 * other. */
START_TEST(two_drops_share_a_cell)
{
    struct scene scene = open_scene(2, 32, SDPLS_BOUNDARY_OPEN);
    for (size_t i = 0; i < cell_count(scene.grid); i++) {
        const double x = (double)(i % 32) + 0.5;
        values_of(scene.phi)[i] = x < 16 ? -0.6 : x > 17 ? -1.8 : 0.4;
    }
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 2);
    ck_assert_double_eq_tol(32 * measures_of(scene.drops, 0).volume, 16.1, 0.05);
    ck_assert_double_eq_tol(32 * measures_of(scene.drops, 1).volume, 15.5 - 0.4 / 2.2, 0.05);
    close_scene(&scene);
}
END_TEST

START_TEST(a_film_without_centres_is_a_drop)
{
    struct scene scene = open_scene(3, 16, SDPLS_BOUNDARY_WALL);
    OK(sdpls_field_set_plane(scene.phi, (double[]){0, 0, 0.01}, (double[]){0, 0, 1}));
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 1);
    const struct measures film = measures_of(scene.drops, 0);
    ck_assert_double_eq_tol(film.volume, 0.01, 1e-14);
    ck_assert_double_eq_tol(film.centroid[2], 0.005, 1e-14);
    /* A level beyond the wall, but short of the ghosts' centres, leaves nothing. */
    OK(sdpls_field_set_plane(scene.phi, (double[]){0, 0, -0.01}, (double[]){0, 0, 1}));
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 0);
    close_scene(&scene);
}
END_TEST

/* At an angle of 5 degrees, the last 6 cells of each foot hold no centre. */
START_TEST(a_thin_foot_belongs_to_its_drop)
{
    struct scene scene = open_scene(2, 64, SDPLS_BOUNDARY_WALL);
    const double radius = 0.4 / sin(pi / 36);
    set_balls(&scene, &(struct ball){{0.5, -radius * cos(pi / 36)}, radius}, 1);
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 1);
    close_scene(&scene);
}
END_TEST

START_TEST(drops_on_a_wall_stay_apart)
{
    struct scene scene = open_scene(2, 32, SDPLS_BOUNDARY_WALL);
    set_balls(&scene, (struct ball[]){{{0.28, 0}, 0.2}, {{0.72, 0}, 0.2}}, 2);
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 2);
    close_scene(&scene);
}
END_TEST

START_TEST(labels_follow_the_order_and_outlive_phi)
{
    static const struct ball balls[] = {{{0.7, 0.25}, 0.15}, {{0.3, 0.7}, 0.2}};
    struct scene scene = open_scene(2, 35, SDPLS_BOUNDARY_OPEN);
    set_balls(&scene, balls, 2);
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 2);
    OK(sdpls_drops_get_labels(scene.drops, scene.phi));
    for (size_t i = 0; i < cell_count(scene.grid); i++) {
        double x[3], label = 0;
        centre_of(scene.grid, i, x);
        for (int k = 0; k < 2; k++)
            if (hypot(x[0] - balls[k].centre[0], x[1] - balls[k].centre[1]) < balls[k].radius)
                label = k + 1;
        ck_assert_double_eq(values_of(scene.phi)[i], label);
    }
    close_scene(&scene);
}
END_TEST

START_TEST(a_lone_zero_is_no_bubble)
{
    struct scene scene = open_scene(2, 16, SDPLS_BOUNDARY_OPEN);
    for (size_t i = 0; i < cell_count(scene.grid); i++)
        values_of(scene.phi)[i] = i == 5 * 16 + 5 ? 0 : i == 10 * 16 + 10 ? 1 : -1;
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_OUTSIDE), 1);
    OK(sdpls_drops_get_labels(scene.drops, scene.phi));
    for (size_t i = 0; i < cell_count(scene.grid); i++)
        ck_assert_double_eq(values_of(scene.phi)[i], i == 10 * 16 + 10);
    close_scene(&scene);
}
END_TEST

struct comparison {
    const struct scene *scene;
    sdpls_phase phase;
    sdpls_field *labels;
};

static void compare_part(sdpls_grid *part, int rank, void *context)
{
    const struct comparison *whole = context;
    OK(sdpls_grid_set_threads(part, 1 + rank % 2));
    sdpls_field *phi = part_of(part, whole->scene->phi), *labels = part_of(part, whole->labels);
    sdpls_drops *drops;
    OK(sdpls_drops_create(phi, whole->phase, &drops));
    ck_assert_int_eq(count_of(drops), count_of(whole->scene->drops));
    for (int64_t i = 0; i < count_of(drops); i++) {
        const struct measures a = measures_of(drops, i), b = measures_of(whole->scene->drops, i);
        ck_assert(a.volume == b.volume && a.area == b.area && same_bits(a.centroid, b.centroid, 3));
    }
    OK(sdpls_drops_get_labels(drops, labels));
    sdpls_drops_destroy(drops);
    REFUSED(sdpls_drops_create(phi, (sdpls_phase)(rank % 2), &drops), SDPLS_ERROR_ARGUMENT,
            "phase");
    sdpls_field_destroy(labels);
    sdpls_field_destroy(phi);
}

/* A large ball in a spray of noise, thin enough not to hang together. */
START_TEST(a_spray_has_the_same_bits_on_ranks)
{
    uint64_t random = (uint64_t)_i;
    const int dim = 2 + _i % 2;
    struct scene scene = open_scene(dim, dim == 2 ? 61 : 30,
                                    _i / 2 % 2 ? SDPLS_BOUNDARY_PERIODIC : SDPLS_BOUNDARY_WALL);
    set_balls(&scene, &(struct ball){{0.85, 0.8, 0.2}, 0.47}, 1);
    struct comparison whole = {&scene, (sdpls_phase)(_i / 4), new_field(scene.grid)};
    double *phi = values_of(scene.phi);
    for (size_t i = 0, cells = cell_count(scene.grid); i < cells; i++) {
        if (phi[i] > 0.02)
            phi[i] = random_between(&random, 0, 1) * (one_in(&random, dim == 2 ? 5 : 20) ? -3 : 1);
        phi[i] *= whole.phase == SDPLS_PHASE_INSIDE ? 1 : -1;
    }
    ck_assert_int_gt(find(&scene, whole.phase), 50);
    run_on_ranks(scene.grid, scene.sides, compare_part, &whole);
    OK(sdpls_drops_get_labels(scene.drops, scene.phi));
    ck_assert(same_bits(phi, values_of(whole.labels), cell_count(scene.grid)));
    sdpls_field_destroy(whole.labels);
    close_scene(&scene);
}
END_TEST

START_TEST(bad_input_is_refused_and_nothing_is_written)
{
    struct scene scene = open_scene(2, 16, SDPLS_BOUNDARY_OPEN),
                 other = open_scene(2, 17, SDPLS_BOUNDARY_OPEN);
    set_balls(&scene, &(struct ball){{0.5, 0.5}, 0.3}, 1);
    ck_assert_int_eq(find(&scene, SDPLS_PHASE_INSIDE), 1);
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    double volume = -1;
    OK(sdpls_drops_get(scene.drops, 0, NULL, NULL, NULL));
    REFUSED(sdpls_drops_get(scene.drops, 1, &volume, NULL, NULL), bad,
            "sdpls_drops_get: index = 1, but the count of drops is 1");
    REFUSED(sdpls_drops_get(scene.drops, -1, &volume, NULL, NULL), bad, "index = -1");
    REFUSED(sdpls_drops_get(NULL, 0, &volume, NULL, NULL), bad, "drops is NULL");
    ck_assert_double_eq(volume, -1);
    REFUSED(sdpls_drops_get_count(scene.drops, NULL), bad, "count is NULL");
    REFUSED(sdpls_drops_get_labels(scene.drops, NULL), bad, "out is NULL");
    REFUSED(sdpls_drops_get_labels(scene.drops, other.phi), bad, "out");
    sdpls_drops *drops = scene.drops;
    REFUSED(sdpls_drops_create(NULL, SDPLS_PHASE_INSIDE, &drops), bad, "phi is NULL");
    ck_assert_ptr_null(drops);
    REFUSED(sdpls_drops_create(scene.phi, SDPLS_PHASE_INSIDE, NULL), bad, "out is NULL");
    REFUSED(sdpls_drops_create(scene.phi, (sdpls_phase)2, &drops), bad, "phase = 2");
    values_of(scene.phi)[18] = NAN;
    REFUSED(sdpls_drops_create(scene.phi, SDPLS_PHASE_INSIDE, &drops), SDPLS_ERROR_VALUE,
            "sdpls_drops_create: phi is NaN at cell 2, 1");
    ck_assert_ptr_null(drops);
    close_scene(&other);
    close_scene(&scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("drops");
    add_numerical_test(suite, balls_have_their_measures_across_periodic_sides);
    TCase *drops = add_case(suite, "drops");
    tcase_add_loop_test(drops, balls_have_their_measures_on_stretched_grids, 0, 3);
    tcase_add_loop_test(drops, a_sphere_and_a_torus_are_bodies_of_revolution, 0, 2);
    tcase_add_loop_test(drops, a_slab_has_the_drops_of_its_plane, 0, 12);
    tcase_add_test(drops, a_closed_sheet_has_its_centroid_in_the_box);
    tcase_add_test(drops, two_drops_share_a_cell);
    tcase_add_test(drops, a_film_without_centres_is_a_drop);
    tcase_add_test(drops, a_thin_foot_belongs_to_its_drop);
    tcase_add_test(drops, drops_on_a_wall_stay_apart);
    tcase_add_test(drops, labels_follow_the_order_and_outlive_phi);
    tcase_add_test(drops, a_lone_zero_is_no_bubble);
    tcase_add_loop_test(drops, a_spray_has_the_same_bits_on_ranks, 0, 8);
    tcase_add_test(drops, bad_input_is_refused_and_nothing_is_written);
    return suite;
}
