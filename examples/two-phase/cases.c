#include "cases.h"

#include "common/fail.h"

#include <stdio.h>
#include <string.h>

const struct flow_case *const flow_cases[] = {
    &bubble_case,      &skirted_bubble_case,  &rest_case,
    &oscillation_case, &sphere_case,          &wetting_case,
    &cylinder_case,    &pattern_case,         &slope_case,
    &spreading_case,   &pendant_case,         &jet_case,
    &dam_break_case,   &rayleigh_taylor_case, &dense_drop_case,
    &thrown_drop_case, &collision_case,       NULL,
};

char *flow_case_names(void)
{
    size_t size = 1;
    for (int n = 0; flow_cases[n]; n++)
        size += strlen(flow_cases[n]->name) + 1;
    char *names = allocate(size, 1);
    for (size_t n = 0, used = 0; flow_cases[n]; n++)
        used +=
            (size_t)snprintf(names + used, size - used, "%s%s", n ? "|" : "", flow_cases[n]->name);
    return names;
}
