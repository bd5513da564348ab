/* A drop that settles on a cylinder. */
#include "common/fail.h"
#include "two-phase/cases.h"
#include "two-phase/report.h"
#include "two-phase/solid.h"

#include <math.h>

static const double cylinder_centre[2] = {0.628, 0.385};
static const double cylinder_radius = 0.25;

static void immerse_cylinder(struct flow *flow, sdpls_grid *grid, sdpls_field *phi)
{
    sdpls_field *distance;
    check(sdpls_field_create(grid, &distance));
    check(sdpls_field_set_sphere(distance, cylinder_centre, cylinder_radius));
    solid_immerse(flow, grid, phi, distance);
}

/* At rest the drop is a disc of radius r, less what the cylinder takes of it. */
struct crescent {
    double area, arm; /* the second leads from the cylinder's centre to its centroid */
};

static struct crescent crescent_of(double r, double angle)
{
    double big = cylinder_radius;
    double apart = sqrt(r * r + big * big - 2 * r * big * cos(angle));
    double covered = atan2(r * sin(angle), big - r * cos(angle)); /* half of the wetted arc */
    double exposed = angle + covered;                             /* and of the interface */
    double area = r * r * exposed - big * big * covered + r * big * sin(angle);
    return (struct crescent){area, apart * r * r * (exposed - sin(exposed) * cos(exposed)) / area};
}

static double exact_arm(double area, double angle)
{
    double low = 0;
    double high = 1;
    for (int halving = 0; halving < 50; halving++)
        *(crescent_of((low + high) / 2, angle).area < area ? &low : &high) = (low + high) / 2;
    return crescent_of(low, angle).arm;
}

/* The angle of the exact drop that has this area and arm. */
static double angle_of_shape(double area, double arm)
{
    double low = 0;
    double high = M_PI;
    for (int halving = 0; halving < 50; halving++)
        *(exact_arm(area, (low + high) / 2) < arm ? &low : &high) = (low + high) / 2;
    return low;
}

static void report_cylinder(const struct problem *problem, const struct history *history)
{
    /* The drop is free to move around the cylinder, so its height would not do. */
    double arm = hypot(history_last(history, CENTROID_X) - cylinder_centre[0],
                       history_last(history, CENTROID) - cylinder_centre[1]);
    double angle = problem->contact_angle;
    print_comparison("centroid's distance", arm, exact_arm(history->first_volume, angle));
    print_comparison("angle of that shape", angle_of_shape(history->first_volume, arm) * 180 / M_PI,
                     angle * 180 / M_PI);
    print_value("final capillary number", history_last(history, CAPILLARY_NUMBER));
}

/* It starts at 70 degrees. The cylinder's radius is 16 cells. */
const struct flow_case cylinder_case = {
    .name = "cylinder",
    .end = 12,
    .problem = {.size = {1.25, 1.25},
                .cells = 80,
                .density = {1, 1},
                .viscosity = {0.05, 0.05},
                .surface_tension = 1,
                .contact_angle = M_PI / 4,
                .body = {.shape = ELLIPSE, .centre = {0.628, 0.672}, .semi_axes = {0.25, 0.25}},
                .prepare = immerse_cylinder},
    .report = report_cylinder,
};
