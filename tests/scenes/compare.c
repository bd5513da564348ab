#include "scenes/compare.h"

#include <fenv.h>

sdpls_status make_call(struct host *host, int call)
{
    const int trapped = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    protect_array(&host->fields[PHI].array, !calls[call].writes_phi);
    feclearexcept(trapped);
    const sdpls_status status = calls[call].make(host);
    const int raised = fetestexcept(trapped);
    protect_array(&host->fields[PHI].array, false);
    if (raised)
        ck_abort_msg("scene %d: %s raised %s", host->scene.seed, calls[call].name,
                     raised & FE_OVERFLOW    ? "overflow"
                     : raised & FE_DIVBYZERO ? "divide-by-zero"
                                             : "invalid");
    return status;
}

struct results results_of(struct host *host, int call)
{
    reset_host(host);
    const sdpls_status status = make_call(host, call);
    if (status != SDPLS_OK && (status != SDPLS_ERROR_NOT_FOUND || call < STEPPER_CALLS))
        ck_abort_msg("scene %d: %s", host->scene.seed, sdpls_last_error());
    const struct results results = read_results(host);
    for (size_t i = 0; i < results.count; i++)
        if (!isfinite(results.values[i]))
            ck_abort_msg("scene %d: %s gave %g", host->scene.seed, calls[call].name,
                         results.values[i]);
    return results;
}

void expect_results(const struct host *host, const char *what, struct results expected,
                    double tolerance)
{
    const struct results found = read_results(host);
    const size_t cells = scene_cells(&host->scene), numbers = expected.count - NUMBERS;
    const bool same = same_bits(expected.values, found.values, expected.count);
    for (size_t i = 0; !same && i < expected.count; i++) {
        const double a = expected.values[i], b = found.values[i];
        if (tolerance > 0 ? fabs(a - b) <= tolerance * (1 + fabs(a)) : same_bits(&a, &b, 1))
            continue;
        int64_t cell[3];
        cell_of(host->scene.cells, i % cells, cell);
        if (i >= numbers)
            ck_abort_msg("scene %d: %s: number %zu is %.17g or %.17g", host->scene.seed, what,
                         i - numbers, a, b);
        ck_abort_msg("scene %d: %s: field %zu at (%d, %d, %d) is %.17g or %.17g", host->scene.seed,
                     what, i / cells, (int)cell[0], (int)cell[1], (int)cell[2], a, b);
    }
    free(found.values);
}

void compare_hosts(struct host *one, struct host *other, int first, int end, double tolerance)
{
    for (int call = first; call < end; call++) {
        const struct results expected = results_of(one, call);
        free(results_of(other, call).values);
        expect_results(other, calls[call].name, expected, tolerance);
        free(expected.values);
    }
}

void compare_habits(const struct scene *scene, struct habits habits, int first, int end,
                    double tolerance)
{
    struct host *plain = open_host(scene, plain_habits()), *other = open_host(scene, habits);
    compare_hosts(plain, other, first, end, tolerance);
    close_host(plain);
    close_host(other);
}
