/* Along each line, with the fluid cells at x_0, x_1, ... and the ghost at 0, Newton's polynomial
 *     f_0 - c_1 x_0 + c_2 x_0 x_1 - c_3 x_0 x_1 x_2
 * has the divided differences c_k from x_0 on. Each is limited by those from x_1 on, so that a kink
 * or a cliff lowers the degree. */
#include "geometry/solid/continuation.h"

#include "base/threads.h"
#include "grid/lattice.h"
#include "grid/metric.h"

struct continuation_job {
    const struct continuation *continuation;
    struct own_values source;
    const struct continuation_rule *rule;
};

/* A diagonal is no straight line on a stretched grid, and is taken in the cells' indices. */
static bool is_evenly_spaced(const sdpls_grid *grid, const struct donor_line *line, int axis)
{
    return !metric_is_stretched(grid, axis) || line->axes > 1;
}

/* Fills c, and gives the line's roughness. Without x, the nodes are 1 apart. */
static inline double find_differences(double f[LINE_CELLS], int cells, int degree, const double *x,
                                      double c[LINE_CELLS])
{
    double rough = 0;
#pragma GCC unroll 3
    for (int order = 1; order <= PHI_DEGREE; order++) {
        const int left = cells - order;
        if (order > degree || left < 1)
            break;
#pragma GCC unroll 4
        for (int k = 0; k < left; k++)
            f[k] = (f[k + 1] - f[k]) * (x ? 1 / (x[k + order] - x[k]) : 1.0 / order);
        if (order == 1) {
            const double steepest = left > 2 ? 2 * (fabs(f[1]) + fabs(f[2])) : DBL_MAX;
            c[1] = clamp_between(f[0], -steepest, steepest);
        } else if (left > 1) {
            c[order] = clamp_between(f[0], smaller(2 * f[1], 0), larger(2 * f[1], 0));
            rough += (order == 2 ? 2 : 6) * fabs(f[0]);
        }
    }
    return rough;
}

static double along_line(const struct continuation_job *job, const struct ghost *ghost,
                         const struct donor_line *line, const struct patch *donors)
{
    const struct continuation_rule *rule = job->rule;
    const sdpls_grid *grid = job->continuation->grid;
    const int8_t *step = line->step;
    const int axis = step[0] ? 0 : step[1] ? 1 : 2;
    const int64_t cell[3] = {ghost->cell[0] + line->gap * step[0],
                             ghost->cell[1] + line->gap * step[1],
                             ghost->cell[2] + line->gap * step[2]};
    const ptrdiff_t stride =
        step[0] * donors->stride[0] + step[1] * donors->stride[1] + step[2] * donors->stride[2];
    const double *first = patch_at(donors, cell), width = metric_width(grid, axis, cell[axis]);
    const double plateau = rule->level > 0 ? rule->level * metric_cell_size(grid, cell) : DBL_MAX;
    /* The nodes are in widths of the first fluid cell. */
    double x[LINE_CELLS] = {line->gap, line->gap + 1, line->gap + 2}, f[LINE_CELLS] = {*first},
           c[LINE_CELLS] = {0}, rough;
    int cells = 1;
    for (; cells < line->cells && fabs(first[cells * stride]) < plateau; cells++)
        f[cells] = first[cells * stride];
    if (is_evenly_spaced(grid, line, axis)) {
        rough = cells == LINE_CELLS ? find_differences(f, LINE_CELLS, rule->degree, NULL, c)
                                    : find_differences(f, cells, rule->degree, NULL, c);
    } else {
        const double start =
            (double)ghost->cell[axis] - (axis == job->continuation->face_axis ? 0.5 : 0);
        for (int k = 0; k < LINE_CELLS; k++)
            x[k] = fabs(metric_way(grid, axis, start, step[axis] * (line->gap + k))) / width;
        rough = find_differences(f, cells, rule->degree, x, c);
    }
    const double change = -x[0] * (c[1] - x[1] * (c[2] - x[2] * c[3]));
    if (rule->reach == 0)
        return *first + change;
    const double away = (c[1] < 0) != (*first < 0) ? -x[0] * c[1] : 0, length = sqrt(line->axes);
    const double trust = fading(fabs(*first), rule->reach) *
                         fading(rough, rule->rough * length * larger(fabs(c[1]), length * width));
    return *first + (away + trust * (change - away));
}

sdpls_status sdpls_continuation_fetch(struct continuation *continuation, struct own_values source)
{
    TRY(sdpls_halo_start(continuation->halo, source.read, source.context));
    return sdpls_halo_finish(continuation->halo);
}

void sdpls_continuation_read(const struct continuation *continuation, struct own_values source,
                             const struct patch *to)
{
    const sdpls_grid *grid = continuation->grid;
    const struct patch own =
        patch_part(to, sdpls_owned_values(grid, lattice_local_box(grid), continuation->face_axis));
    if (!box_is_empty(own.box))
        source.read(source.context, &own);
    if (!box_covers(own.box, to->box))
        sdpls_halo_read(continuation->halo, to);
}

static sdpls_status continue_group(void *context, int64_t item, int thread)
{
    const struct continuation_job *job = context;
    const struct continuation *continuation = job->continuation;
    const struct ghost_group *group = &continuation->groups.items[item];
    const struct patch donors =
        patch_packed(continuation->scratch + thread * continuation->most_donors,
                     group->donors[job->rule->choice]);
    sdpls_continuation_read(continuation, job->source, &donors);
    for (int64_t i = group->first; i < group->first + group->count; i++) {
        const struct ghost *ghost = &continuation->ghosts.items[i];
        const int64_t *range = ghost->first_line + job->rule->choice;
        const struct donor_line *lines = continuation->lines.items + range[0];
        /* Differences from the first line keep constants and planes exact. */
        const double first = along_line(job, ghost, lines, &donors);
        double value = first;
        for (int64_t k = 1; k < range[1] - range[0]; k++)
            value += lines[k].weight * (along_line(job, ghost, &lines[k], &donors) - first);
        continuation->values[i] = clamp_between(value, -job->rule->limit, job->rule->limit);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_continuation_run(struct continuation *continuation, struct own_values source,
                                    const struct continuation_rule *rule, int threads)
{
    ASSERT(threads <= continuation->threads);
    TRY(sdpls_continuation_fetch(continuation, source));
    return sdpls_parallel_for(threads, continuation->groups.count, continue_group,
                              &(struct continuation_job){continuation, source, rule});
}
