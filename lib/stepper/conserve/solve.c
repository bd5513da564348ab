/* Finds each piece's shift. All pieces move in the same round, so that one cut of the cells serves
 * them all. Raising phi removes volume, so a piece with an excess needs a larger shift. */
#include "stepper/conserve/conserver.h"

#include "comm/ranks.h"

/* A secant may change the slope by these factors, the second within the linear range. More is a
 * flat stretch, or a neighbour's doing. */
static const double most_slope_change = 16, most_linear_change = 1.5;

/* So many secants in a row beyond one end of the bracket cast doubt on that end. */
enum { MOST_MISSES = 3 };

static void merge_tallies(void *into, const void *from)
{
    exact_sum_merge(&((struct piece_sums *)into)->change,
                    ((const struct piece_sums *)from)->change);
    exact_sum_merge(&((struct piece_sums *)into)->received,
                    ((const struct piece_sums *)from)->received);
}

static void start_search(struct piece *piece)
{
    piece->search = (struct shift_search){.ends = {-DBL_MAX, DBL_MAX}, .best = DBL_MAX};
}

static void leave_focus(struct piece *piece)
{
    struct focus *focus = &piece->focus;
    if (focus->level == 0)
        return;
    piece->move = focus->whole;
    piece->slope = focus->slope[0];
    focus->level = 0;
    start_search(piece);
}

static bool is_linear(const struct piece *piece, double volume)
{
    return fabs(volume) < LINEAR_RANGE * piece->size;
}

static void learn_slope(struct piece *piece, double change)
{
    const double moved = piece->move.to - piece->move.from;
    if (moved == 0)
        return;
    const double factor = piece->search.moves > 1 && is_linear(piece, piece->change - change) &&
                                  is_linear(piece, piece_excess(piece))
                              ? most_linear_change
                              : most_slope_change;
    piece->slope = clamp_between((piece->change - change) / moved, piece->slope / factor,
                                 piece->slope * factor);
}

static sdpls_status update_totals(struct conserver *conserver)
{
    const int threads = conserver->stepper->call.threads;
    struct piece_sums *totals = thread_tallies(conserver, threads);
    memset(totals, 0, (size_t)conserver->piece_count * sizeof *totals);
    for (int thread = 0; thread < threads; thread++)
        for (int64_t i = 0; i < conserver->piece_count; i++)
            merge_tallies(&totals[i], &thread_tallies(conserver, thread)[i]);
    TRY(sdpls_merge_pieces(conserver, totals, sizeof *totals, merge_tallies));
    for (int64_t i = 0; i < conserver->piece_count; i++) {
        struct piece *piece = &conserver->pieces[i];
        const double change = exact_sum_value(totals[i].change);
        const double received = exact_sum_value(totals[i].received);
        if (piece->role == PIECE_SEEKING)
            learn_slope(piece, change);
        piece->move.from = piece->move.to;
        if (received != piece->received) {
            leave_focus(piece);
            start_search(piece);
        }
        piece->change = change;
        piece->received = received;
    }
    return SDPLS_OK;
}

/* At this shift, even the least weight has reached the limit. */
static double largest_shift(const struct piece *piece)
{
    return piece->move.limit / (LEAST_WEIGHT * WALL_WEIGHT);
}

/* A secant within a bracket, which is bisected if the secant leaves it or stalls. The finder of
 * base/root.h will not do: a neighbour's move can take the root out of the bracket. So an end that
 * secants keep passing is given up, and in the linear range it is so at once. */
static void seek(struct piece *piece)
{
    struct shift_search *search = &piece->search;
    const double excess = piece_excess(piece), shift = piece->move.from;
    const bool up = excess > 0;
    const double far = search->ends[up], unknown = up ? DBL_MAX : -DBL_MAX;
    double next = shift + excess / piece->slope;
    const bool passes = up ? next >= far : next <= far;
    search->misses = passes ? 1 + (up == search->went_up ? search->misses : 0) : 0;
    search->stalls = fabs(excess) > search->best / 2 ? search->stalls + 1 : 0;
    if (passes && (search->misses >= MOST_MISSES || is_linear(piece, excess))) {
        next = is_linear(piece, excess) ? next : 2 * far - shift;
        search->ends[up] = unknown;
    } else if (passes || (search->stalls > 1 && far != unknown)) {
        next = (shift + far) / 2;
    }
    search->ends[!up] = shift;
    search->best = smaller(search->best, fabs(excess));
    search->went_up = up;
    search->moves++;
    piece->move.to = clamp_between(next, -largest_shift(piece), largest_shift(piece));
}

/* Narrows the search as its excess falls, and widens it for good if that does not settle it. */
static void refocus(struct piece *piece)
{
    struct focus *focus = &piece->focus;
    if (focus->level == 0) {
        focus->whole = piece->move;
        focus->slope[0] = piece->slope;
    } else if (piece->search.moves >= MOST_FOCUSED_MOVES ||
               fabs(piece->move.from) * (focus->heaviest - piece->move.floor) > piece->move.limit) {
        focus->has_failed = true;
        leave_focus(piece);
    }
    const double so_far = fabs(focus->whole.from) * focus->heaviest;
    const double room = (focus->whole.limit - so_far) / (FLOORS * FOCUS_LEEWAY);
    const double most_shift = smaller(FOCUS_SHARE * so_far, room);
    const int level = sdpls_choose_focus(piece, most_shift);
    if (focus->has_failed || level == focus->level)
        return;
    focus->level = level;
    piece->move =
        (struct move){.limit = FOCUS_LEEWAY * most_shift, .floor = sdpls_focus_floor(focus, level)};
    piece->slope = focus->slope[level];
    start_search(piece);
}

static void remove_speck(struct piece *piece)
{
    piece->move.limit = fabs(piece->removal);
    piece->move.to = copysign(largest_shift(piece), piece->removal);
    piece->role = PIECE_RESIGNED;
}

static bool is_stuck(const struct piece *piece)
{
    return piece->focus.level == 0 &&
           (piece->search.moves >= MOST_MOVES ||
            piece->move.from == copysign(largest_shift(piece), piece_excess(piece)));
}

enum { UNSETTLED, DONORS, NEEDS };

/* Lets the pieces resign that can get no nearer, and finds what is left to do on any rank. */
static sdpls_status review(struct conserver *conserver, bool is_last, int64_t needs[NEEDS])
{
    for (int64_t i = 0; i < conserver->piece_count; i++) {
        struct piece *piece = &conserver->pieces[i];
        if (piece->role == PIECE_SEEKING &&
            (is_last || (!piece_is_settled(piece) && is_stuck(piece))))
            piece->role = piece->meets_flow && piece->received == 0 ? PIECE_FREE : PIECE_RESIGNED;
        needs[UNSETTLED] |= piece->role == PIECE_SPECK || !piece_is_settled(piece);
        needs[DONORS] |= piece->role == PIECE_RESIGNED && !piece_is_settled(piece);
    }
    return sdpls_ranks_reduce(conserver->grid, REDUCE_MAX_INT64, needs, NEEDS);
}

sdpls_status sdpls_solve_shifts(struct conserver *conserver)
{
    for (int64_t i = 0; i < conserver->piece_count; i++)
        start_search(&conserver->pieces[i]);
    for (int round = 0;; round++) {
        int64_t needs[NEEDS] = {0};
        TRY(update_totals(conserver));
        TRY(review(conserver, round == MOST_ROUNDS, needs));
        if (needs[DONORS]) {
            TRY(sdpls_hand_over(conserver));
            TRY(update_totals(conserver));
        }
        if (!needs[UNSETTLED] || round == MOST_ROUNDS)
            return SDPLS_OK;
        if (round == 1)
            TRY(sdpls_survey_focuses(conserver));
        for (int64_t i = 0; i < conserver->piece_count; i++) {
            struct piece *piece = &conserver->pieces[i];
            if (piece->role == PIECE_SPECK)
                remove_speck(piece);
            else if (piece->role == PIECE_SEEKING && !piece_is_settled(piece)) {
                refocus(piece);
                seek(piece);
            }
        }
        sdpls_apply_moves(conserver);
        TRY(sdpls_update_fractions(conserver, AFTER_SHIFT));
    }
}
