#include "report.h"

#include <math.h>
#include <stdio.h>

void print_value(const char *name, double value)
{
    printf("%-24s %12.2e\n", name, value);
}

void print_comparison(const char *name, double value, double reference)
{
    printf("%-24s %12.6g", name, value);
    if (reference != 0)
        printf(" %12.6g %+10.3f %%", reference, 100 * (value / reference - 1));
    putchar('\n');
}

void report_case(const struct flow_case *flow_case, const struct history *history)
{
    const struct problem *problem = &flow_case->problem;
    printf("\n%s", flow_case->name);
    if (problem->contact_angle > 0)
        printf(" at %g degrees", problem->contact_angle * 180 / M_PI);
    printf(", %dx%d cells, to t = %g\n", history->cells[0], history->cells[1], flow_case->end);
    printf("%-24s %12s %12s %12s\n", "", "measured", "reference", "difference");
    flow_case->report(problem, history);
    double loss = history_least(history, VOLUME_CHANGE);
    double gain = history_greatest(history, VOLUME_CHANGE);
    if (!problem->inflow)
        print_value("largest volume change", gain > -loss ? gain : loss);
    print_value("median gradient error", history_median(history, GRADIENT_ERROR));
    print_value("final gradient error", history_last(history, GRADIENT_ERROR));
}
