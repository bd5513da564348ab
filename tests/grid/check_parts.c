/* The parts below the public objects, in the cases that no public call reaches yet. */
#include "base/root.h"
#include "stencil/extrapolate.h"
#include "stencil/lagrange.h"
#include "support/support.h"

static double power(double x, int degree)
{
    return degree == 0 ? 1 : (x - 2) * power(x, degree - 1);
}

START_TEST(a_short_line_continues_with_the_degree_that_it_has)
{
    const int cells = _i;
    double line[2 + HIGHEST_DEGREE + 1], *edge = line + 2;
    for (int k = 0; k <= HIGHEST_DEGREE; k++)
        edge[k] = k < cells ? power(k, cells - 1) : 1e9;
    extrapolate_line(edge, 1, cells, 2, HIGHEST_DEGREE);
    ck_assert_double_eq(edge[-1], power(-1, cells - 1));
    ck_assert_double_eq(edge[-2], power(-2, cells - 1));
    mirror_line(edge, 1, cells, 2);
    ck_assert_double_eq(edge[-2], edge[cells > 1]);
}
END_TEST

START_TEST(the_limited_parabola_keeps_lines_and_parabolas)
{
    const int cells = _i, degree = cells >= LIMITED_CELLS ? 2 : cells > 1;
    double line[LIMITED_CELLS];
    for (int k = 0; k < LIMITED_CELLS; k++)
        line[k] = k < cells ? power(k + 5, degree) : 1e9;
    ck_assert_double_eq(limited_end_value(line, 1, cells), power(4.5, degree));
}
END_TEST

START_TEST(lagrange_weights_differentiate_a_cubic)
{
    double weights[5][LAGRANGE_ORDERS];
    const double x = 0.3, exact[] = {power(x, 3), 3 * power(x, 2), 6 * power(x, 1), 6};
    lagrange_weights(5, LAGRANGE_ORDERS, x, weights);
    for (int order = 0; order < LAGRANGE_ORDERS; order++) {
        double sum = 0;
        for (int node = 0; node < 5; node++)
            sum += weights[node][order] * power(node, 3);
        ck_assert_double_eq_tol(sum, exact[order], 1e-13);
    }
}
END_TEST

START_TEST(a_bracket_closes_on_a_jump_of_either_sign_and_any_scale)
{
    const double jump = (double[]){-3e-200, -7, 0, 1e-9, 4e20}[_i];
    struct bracket bracket = {.kept = {-1e30, -1}, .last = {1e30, 1e-6}};
    for (double x; bracket_secant(&bracket, &x);) {
        bracket_narrow(&bracket, x, x < jump ? -1 : 1e-6);
        ck_assert_int_le(bracket.steps, MOST_SECANT_STEPS + 64);
    }
    ck_assert_double_eq(larger(bracket.kept.x, bracket.last.x), jump);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("parts");
    TCase *tcase = add_case(suite, "parts");
    tcase_add_loop_test(tcase, a_short_line_continues_with_the_degree_that_it_has, 1,
                        HIGHEST_DEGREE + 2);
    tcase_add_loop_test(tcase, the_limited_parabola_keeps_lines_and_parabolas, 1,
                        LIMITED_CELLS + 1);
    tcase_add_test(tcase, lagrange_weights_differentiate_a_cubic);
    tcase_add_loop_test(tcase, a_bracket_closes_on_a_jump_of_either_sign_and_any_scale, 0, 5);
    return suite;
}
