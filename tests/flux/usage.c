/* The fluxes with every kind of velocity, on ranks, and with bad input. */
#include "flux/rig.h"
#include "support/ranks.h"

enum kind { FACES, FACES_WITH_END, CELLS, CALLBACK, SEPARABLE, KINDS };

/* At t = 1, which is the middle of the step, every kind gives this flow on the inner faces. */
static double linear_flow(int axis, const double x[3])
{
    return axis == 0 ? 0.75 - x[1] : axis == 1 ? x[0] - 0.25 : 0.5 * x[1];
}

static int formula(void *user, double t, size_t n, const double *x, double *out)
{
    const int *setting = user; /* the dimension and the kind */
    for (size_t i = 0; i < n; i++)
        for (int axis = 0; axis < setting[0]; axis++)
            out[(size_t)axis * n + i] = (setting[1] == SEPARABLE ? 1 + t : t) *
                                        linear_flow(axis, (double[]){x[i], x[n + i], 0});
    return 0;
}

static double square(void *user, double t)
{
    (void)user;
    return t * t;
}

/* One rank's call. Its arrays have z fastest. */
struct call {
    int setting[2];
    sdpls_velocity *velocity;
    struct box faces[3];
    double *v[2][3], *flux[3];
    ptrdiff_t strides[9];
};

static double *new_array(int dim, struct box box, ptrdiff_t strides[])
{
    for (int axis = dim - 1; axis >= 0; axis--)
        strides[axis] = axis == dim - 1 ? 1 : strides[axis + 1] * box_length(box, axis + 1);
    return calloc((size_t)box_cells(box) + 1, sizeof(double));
}

static double *value_at(double *array, int dim, struct box box, const ptrdiff_t strides[],
                        const int64_t index[3])
{
    for (int axis = 0; axis < dim; axis++)
        array += (index[axis] - box.lo[axis]) * strides[axis];
    return array;
}

static void set_component(struct call *call, const struct rig *rig, struct box box, int set,
                          int axis)
{
    const enum kind kind = (enum kind)call->setting[1];
    ptrdiff_t strides[3];
    double *v = call->v[set][axis] = new_array(rig->dim, box, strides), x[3];
    FOR_EACH_CELL (index, box) {
        face_centre(rig, kind == CELLS ? -1 : axis, index, x);
        *value_at(v, rig->dim, box, strides, index) =
            linear_flow(axis, x) * (kind == FACES_WITH_END ? 0.5 + set : 1);
    }
    OK((set ? sdpls_velocity_set_end_component : sdpls_velocity_set_component)(call->velocity, axis,
                                                                               v, strides));
}

static void make_call(struct call *call, const struct rig *rig, sdpls_grid *grid, enum kind kind)
{
    const int dim = rig->dim;
    *call = (struct call){.setting = {dim, (int)kind}};
    struct box cells = {.hi = {1, 1, 1}};
    OK(sdpls_grid_get_local_box(grid, cells.lo, cells.hi));
    for (int axis = 0; axis < dim; axis++)
        cells.hi[axis] += cells.lo[axis];
    OK(kind >= CALLBACK
           ? sdpls_velocity_create_callback(dim, formula, NULL, call->setting, &call->velocity)
           : sdpls_velocity_create_arrays(grid, kind == CELLS ? SDPLS_AT_CELLS : SDPLS_AT_FACES,
                                          &call->velocity));
    if (kind == SEPARABLE)
        OK(sdpls_velocity_set_separable(call->velocity, square));
    for (int axis = 0; axis < dim && !box_is_empty(cells); axis++) {
        call->faces[axis] = box_slice(cells, axis, cells.lo[axis], cells.hi[axis] + 1);
        call->flux[axis] = new_array(dim, call->faces[axis], call->strides + axis * dim);
        for (int set = 0; kind < CALLBACK && set <= (kind == FACES_WITH_END); set++)
            set_component(call, rig, kind == CELLS ? cells : call->faces[axis], set, axis);
    }
    sdpls_field *phi = part_of(grid, rig->phi);
    const double dt = 1.0 / 128;
    OK(sdpls_field_fluxes_at(phi, call->velocity, 1 - dt / 2, dt, call->flux, call->strides));
    sdpls_field_destroy(phi);
}

static double *flux_at(const struct call *call, int axis, const int64_t face[3])
{
    const int dim = call->setting[0];
    return value_at(call->flux[axis], dim, call->faces[axis], call->strides + axis * dim, face);
}

static void end_call(struct call *call)
{
    sdpls_velocity_destroy(call->velocity);
    for (int axis = 0; axis < 3; axis++) {
        free(call->v[0][axis]);
        free(call->v[1][axis]);
        free(call->flux[axis]);
    }
}

static struct rig rough_rig(int dim, sdpls_boundary sides, int shape)
{
    uint64_t random = 3;
    struct rig rig = open_rig(dim, (int64_t[]){29, 21, 18}, sides);
    set_rough_shape(&rig, shape, &random);
    return rig;
}

START_TEST(all_kinds_of_velocity_agree)
{
    struct rig rig = rough_rig(2 + _i, SDPLS_BOUNDARY_OPEN, NOISY_BALL);
    struct call plain, other;
    make_call(&plain, &rig, rig.grid, FACES);
    for (int kind = FACES_WITH_END; kind < KINDS; kind++) {
        make_call(&other, &rig, rig.grid, (enum kind)kind);
        for (int axis = 0; axis < rig.dim; axis++)
            AT_MOST(largest_difference(plain.flux[axis], other.flux[axis],
                                       (size_t)box_cells(rig.faces[axis])),
                    1e-12);
        end_call(&other);
    }
    end_call(&plain);
    close_rig(&rig);
}
END_TEST

START_TEST(velocities_at_cells_do_not_cross_walls)
{
    struct rig rig = rough_rig(2, _i ? SDPLS_BOUNDARY_WALL : SDPLS_BOUNDARY_SYMMETRY, NOISE);
    struct call call;
    make_call(&call, &rig, rig.grid, CELLS);
    for (int axis = 0; axis < 2; axis++)
        FOR_EACH_CELL (face, rig.faces[axis])
            if (face[axis] % rig.cells.hi[axis] == 0)
                ck_assert_double_eq(*flux_at(&call, axis, face), 0);
    end_call(&call);
    close_rig(&rig);
}
END_TEST

struct comparison {
    const struct rig *rig;
    struct call whole;
};

static void compare_part(sdpls_grid *part, int rank, void *context)
{
    const struct comparison *comparison = context;
    const struct rig *rig = comparison->rig;
    struct call call;
    OK(sdpls_grid_set_threads(part, 1 + rank % 2));
    make_call(&call, rig, part, (enum kind)comparison->whole.setting[1]);
    int wrong = 0;
    for (int axis = 0; axis < rig->dim; axis++)
        FOR_EACH_CELL (face, call.faces[axis]) {
            int64_t image[3] = {face[0], face[1], face[2]};
            if (rig->sides[0] == SDPLS_BOUNDARY_PERIODIC)
                image[axis] %= rig->cells.hi[axis];
            wrong +=
                !same_bits(flux_at(&call, axis, face), flux_at(&comparison->whole, axis, image), 1);
        }
    ck_assert_int_eq(wrong, 0);
    end_call(&call);
}

START_TEST(ranks_and_periodic_images_have_the_same_bits)
{
    struct rig rig =
        rough_rig(2 + _i % 2, _i / 2 % 2 ? SDPLS_BOUNDARY_PERIODIC : SDPLS_BOUNDARY_OPEN,
                  _i / 4 ? NOISY_BALL : NOISE);
    for (int kind = FACES; kind <= CALLBACK; kind++) {
        struct comparison comparison = {.rig = &rig};
        make_call(&comparison.whole, &rig, rig.grid, (enum kind)kind);
        run_on_ranks(rig.grid, rig.sides, compare_part, &comparison);
        end_call(&comparison.whole);
    }
    close_rig(&rig);
}
END_TEST

static void refuse_on_all_ranks(sdpls_grid *part, int rank, void *context)
{
    const struct rig *rig = context;
    struct call call;
    make_call(&call, rig, part, FACES);
    sdpls_field *phi = part_of(part, rig->phi);
    REFUSED(sdpls_field_fluxes(phi, call.velocity, 1, call.flux, call.strides),
            SDPLS_ERROR_UNSTABLE, "cell 28, 0");
    REFUSED(sdpls_field_fluxes(phi, call.velocity, 1e-4 * rank, call.flux, call.strides),
            SDPLS_ERROR_ARGUMENT, "dt");
    REFUSED(sdpls_field_face_fractions(phi, rank == 3 ? NULL : call.flux, call.strides),
            SDPLS_ERROR_ARGUMENT, "first is NULL");
    for (int axis = 0; rank == 2 && axis < 2; axis++)
        OK(sdpls_velocity_set_end_component(call.velocity, axis, call.v[0][axis], NULL));
    REFUSED(sdpls_field_fluxes(phi, call.velocity, 0, call.flux, call.strides),
            SDPLS_ERROR_ARGUMENT, "some ranks only");
    sdpls_field_destroy(phi);
    end_call(&call);
}

START_TEST(all_ranks_refuse_together)
{
    struct rig rig = rough_rig(2, SDPLS_BOUNDARY_OPEN, NOISE);
    run_on_ranks(rig.grid, rig.sides, refuse_on_all_ranks, &rig);
    close_rig(&rig);
}
END_TEST

static int failing(void *user, double t, size_t n, const double *x, double *out)
{
    (void)user, (void)t, (void)n, (void)x, (void)out;
    return 7;
}

START_TEST(bad_input_is_refused_and_nothing_is_written)
{
    struct rig rig = rough_rig(2, SDPLS_BOUNDARY_OPEN, NOISE);
    set_stream(&rig, (double[]){1, 1, 0});
    const double dt = largest_step(&rig);
    double *x = rig.flux[0], *y = rig.flux[1];
    const sdpls_field *phi = rig.phi;
    const sdpls_velocity *v = rig.velocity;
    const sdpls_status bad = SDPLS_ERROR_ARGUMENT;
    REFUSED(sdpls_field_fluxes(phi, v, 1.001 * dt, rig.flux, NULL), SDPLS_ERROR_UNSTABLE,
            "sdpls_field_fluxes: dt = 0.01001 exceeds the fluxes' bound of 0.01 (cell 0, 0)");
    REFUSED(sdpls_field_fluxes(phi, v, -dt, rig.flux, NULL), bad, "negative");
    REFUSED(sdpls_field_fluxes(phi, v, NAN, rig.flux, NULL), bad, "dt is a NaN");
    REFUSED(sdpls_field_fluxes_at(phi, v, INFINITY, dt, rig.flux, NULL), bad, "t is an infinite");
    REFUSED(sdpls_field_fluxes(NULL, v, dt, rig.flux, NULL), bad, "phi is NULL");
    REFUSED(sdpls_field_fluxes(phi, NULL, dt, rig.flux, NULL), bad, "velocity is NULL");
    REFUSED(sdpls_field_fluxes(phi, v, dt, NULL, NULL), bad, "first is NULL");
    REFUSED(sdpls_field_fluxes(phi, v, dt, (double *[]){x, NULL}, NULL), bad, "first[1] is NULL");
    REFUSED(sdpls_field_fluxes(phi, v, dt, (double *[]){x, x}, NULL), bad, "the same array");
    REFUSED(sdpls_field_fluxes(phi, v, dt, (double *[]){x, rig.v[1]}, NULL), bad,
            "of the velocity");
    REFUSED(sdpls_field_face_fractions(phi, (double *[]){values_of(phi), y}, NULL), bad, "phi's");
    REFUSED(sdpls_field_fluxes(phi, v, dt, rig.flux, (ptrdiff_t[]){1, 29, 1, 29}), bad, "overlap");

    sdpls_velocity *other;
    OK(sdpls_velocity_create_arrays(rig.grid, SDPLS_AT_FACES, &other));
    OK(sdpls_velocity_set_component(other, 0, rig.v[0], NULL));
    REFUSED(sdpls_field_fluxes(phi, other, dt, rig.flux, NULL), bad,
            "component 1 (y) was never set");
    sdpls_velocity_destroy(other);
    OK(sdpls_velocity_create_callback(2, failing, NULL, NULL, &other));
    REFUSED(sdpls_field_fluxes(phi, other, dt, rig.flux, NULL), SDPLS_ERROR_CALLBACK, "with 7");
    sdpls_velocity_destroy(other);
    rig.v[1][29 * 21 + 4] = NAN;
    REFUSED(sdpls_field_fluxes(phi, v, dt, rig.flux, NULL), SDPLS_ERROR_VALUE,
            "component 1 (y) is NaN at cell 4, 21");
    values_of(phi)[30] = NAN;
    REFUSED(sdpls_field_face_fractions(phi, rig.flux, NULL), SDPLS_ERROR_VALUE, "cell 1, 1");
    for (int axis = 0; axis < 2; axis++)
        for (int64_t i = 0; i < box_cells(rig.faces[axis]); i++)
            ck_assert_double_eq(rig.flux[axis][i], 0);
    close_rig(&rig);
}
END_TEST

void add_usage_tests(Suite *suite)
{
    TCase *usage = add_case(suite, "usage");
    tcase_add_loop_test(usage, all_kinds_of_velocity_agree, 0, 2);
    tcase_add_loop_test(usage, velocities_at_cells_do_not_cross_walls, 0, 2);
    tcase_add_loop_test(usage, ranks_and_periodic_images_have_the_same_bits, 0, 8);
    tcase_add_test(usage, all_ranks_refuse_together);
    tcase_add_test(usage, bad_input_is_refused_and_nothing_is_written);
}
