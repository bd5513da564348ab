/* The first try leaves a small share of a piece's excess. Later tries need not cut all its cells
 * again: they may shift by
 *     c max(w - floor, 0),
 * which moves only the focus, where the weight w is greatest. This file finds how the volume would
 * respond with each of a few floors, and chooses among them. */
#include "stepper/conserve/at_solid.h"
#include "stepper/conserve/conserver.h"

#include "base/threads.h"

static const double floor_shares[FLOORS] = FLOOR_SHARES;

static void merge_focus_sums(void *into, const void *from)
{
    struct focus_sums *sums = into;
    const struct focus_sums *other = from;
    for (int level = 0; level < FLOORS; level++) {
        exact_sum_merge(&sums->response[level], other->response[level]);
        sums->cells[level] += other->cells[level];
    }
}

static struct focus_sums *thread_sums(const struct conserver *conserver, int thread)
{
    return conserver->focus_sums + thread * tally_pitch(conserver);
}

static void survey_fragment(const struct volume_block *block, const struct fragment *fragment,
                            double heaviest, struct focus_sums *sums)
{
    for (int n = 0; n < block->mark_count; n++) {
        const struct marked_cell *mark = &block->marks[n];
        const int offset = mark->offset;
        const double weight = block->weights.weight[offset];
        if (weight <= floor_shares[1] * heaviest || !is_clearly_cut(mark->after) ||
            !mask_has(&fragment->cells, offset))
            continue;
        const double rate = block->has_rates ? -mark->rates[0] : smaller(1 / mark->rise, MOST_RATE);
        const double response = rate * volume_at(block->metric, offset) * open_at(block, offset);
        for (int level = 1; level < FLOORS && weight > floor_shares[level] * heaviest; level++) {
            exact_sum_add(&sums->response[level],
                          response * (weight - floor_shares[level] * heaviest));
            sums->cells[level]++;
        }
    }
}

static sdpls_status survey_block(void *context, int64_t item, int thread)
{
    const struct conserver *conserver = context;
    const struct components *components = &conserver->components;
    const struct volume_block *block = conserver->marked.items[item];
    for (int64_t i = components->first_fragment[item]; i < components->first_fragment[item + 1];
         i++) {
        const struct fragment *fragment = &components->fragments[i];
        const struct piece *piece = &conserver->pieces[fragment->part];
        if (block->is_shifted && block->heaviest > sdpls_focus_floor(&piece->focus, 1) &&
            !piece_is_settled(piece))
            survey_fragment(block, fragment, piece->focus.heaviest,
                            &thread_sums(conserver, thread)[fragment->part]);
    }
    return SDPLS_OK;
}

sdpls_status sdpls_survey_focuses(struct conserver *conserver)
{
    const int threads = conserver->stepper->call.threads;
    (void)sdpls_parallel_for(threads, conserver->marked.count, survey_block, conserver);
    struct focus_sums *totals = thread_sums(conserver, 0);
    for (int thread = 1; thread < threads; thread++)
        for (int64_t i = 0; i < conserver->piece_count; i++)
            merge_focus_sums(&totals[i], &thread_sums(conserver, thread)[i]);
    TRY(sdpls_merge_pieces(conserver, totals, sizeof *totals, merge_focus_sums));
    for (int64_t i = 0; i < conserver->piece_count; i++) {
        struct focus *focus = &conserver->pieces[i].focus;
        for (int level = 1; level < FLOORS; level++) {
            focus->cells[level] = totals[i].cells[level];
            focus->slope[level] =
                exact_sum_value(totals[i].response[level]) / metric_least_width(conserver->grid);
        }
    }
    return SDPLS_OK;
}

double sdpls_focus_floor(const struct focus *focus, int level)
{
    return floor_shares[level] * focus->heaviest;
}

int sdpls_choose_focus(const struct piece *piece, double most_shift)
{
    const struct focus *focus = &piece->focus;
    for (int level = FLOORS - 1; level > focus->level; level--) {
        const double peak = focus->heaviest - sdpls_focus_floor(focus, level);
        if (focus->cells[level] >= focus->least_cells &&
            focus->cells[level] * FOCUS_NARROWING <= focus->cells[focus->level] &&
            fabs(piece_excess(piece)) * peak < most_shift * focus->slope[level])
            return level;
    }
    return focus->level;
}
