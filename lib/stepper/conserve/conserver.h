/* After the stages of a step:
 *
 *   1. fractions.c  cuts the blocks of visits.c, and marks.c marks what is cut or has changed;
 *   2. pieces.c     joins the marked cells to pieces, and guests.c adds those of the ranks nearby;
 *   3. territory.c  gives the cells around to the nearest piece, and weights.c weighs their shift;
 *   4. budget.c     finds by how much each piece's volume should have changed;
 *   5. solve.c      shifts phi until it has, in late tries only where focus.c says;
 *   6. handover.c   passes on what a piece cannot keep.
 *
 * Volumes are counted in the unit of block_metric.h. */
#ifndef SDPLS_STEPPER_CONSERVE_CONSERVER_H
#define SDPLS_STEPPER_CONSERVE_CONSERVER_H

#include "base/exact_sum.h"
#include "geometry/drops/components.h"
#include "geometry/kernels/cut.h"
#include "grid/metric.h"
#include "stepper/conserve/blocks.h"
#include "stepper/conserve/constants.h"
#include "stepper/conserve/guests.h"
#include "stepper/stepper.h"

enum piece_role {
    PIECE_SEEKING,  /* shifts until it has its volume, and may receive that of others */
    PIECE_SPECK,    /* is too small: one shift removes it, and it then resigns */
    PIECE_RESIGNED, /* keeps its shift, and hands over what it has too much or too little */
    PIECE_FREE      /* passes through a side, which takes any remainder */
};

/* The search for a shift; see solve.c. */
struct shift_search {
    double ends[2]; /* a shift that was too small, and one that was too large */
    double best;    /* the least excess so far */
    int moves, misses, stalls;
    bool went_up;
};

/* The parts of a piece that late tries may keep to; see focus.c. Level 0 is the whole piece. */
struct focus {
    double heaviest; /* the greatest weight in a cut cell */
    int64_t cells[FLOORS], least_cells;
    double slope[FLOORS];
    int level;
    bool has_failed;
    struct move whole; /* as it was left for the focus */
};

struct focus_sums {
    struct exact_sum response[FLOORS];
    int64_t cells[FLOORS];
};

/* What a piece is to do. Each of its parts, on any rank, has a copy with the same bits. */
struct piece {
    int64_t name;
    enum piece_role role;
    bool meets_flow; /* through a side of the domain */
    double budget;   /* the change of volume that the flow asks for */
    bool has_volume;
    double size;    /* its volume, or that of its cells if that is more */
    double removal; /* the even shift that would remove it */

    double change, received; /* so far in this step */
    struct move move;
    double slope; /* the volume lost per unit of shift */
    struct shift_search search;
    struct focus focus;
};

/* This rank's share in the sums of a piece. */
struct piece_sums {
    struct exact_sum change, received;
};

/* The cells that a piece has in a block. */
struct seed {
    struct cell_mask cells;
    int64_t block, piece;
    int32_t next;     /* 1 + the index of the block's next seed, or 0 */
    uint32_t reaches; /* a bit for each of the 27 blocks around that its shift may reach */
};

struct conserver {
    sdpls_stepper *stepper;
    const sdpls_grid *grid;
    struct halo *halo; /* of phi */
    double *scratch;
    int scratch_threads;
    bool ends_call; /* this step is the last before the host has phi again */

    struct block_store blocks;
    uint32_t *signs;            /* per block; see visits.c */
    uint32_t *felt_in;          /* per block: those of the 27 around that its last move affects */
    struct cell_mask *negative; /* per block in 3D; set in those that are stored */
    struct {
        LIST_OF(int64_t);
    } stored; /* the numbers of the blocks in stored tiles */
    struct block_list visited, shifted;

    /* The pieces are this rank's parts of the components, and then the guests. */
    struct {
        LIST_OF(struct marked_block);
    } marks;
    struct block_list marked; /* in the same order */
    struct components components;
    struct guests guests;
    struct {
        LIST_OF(struct seed);
    } seeds;
    int32_t *first_seed; /* per block, as a seed's `next` */
    struct piece *pieces;
    int64_t piece_count;
    struct piece_sums
        *tallies; /* all pieces for each thread in turn, and once more for their totals */
    struct focus_sums *focus_sums; /* likewise, with the totals in the first thread's */
};

enum {
    /* The faces of a block along one axis, with their margins. */
    BLOCK_FACES = (BLOCK + 1 + 2 * FACE_MARGIN) * BLOCK * BLOCK,
    /* A thread's scratch space: a padded phi, and room for a block's fractions or faces. */
    PADDED_SCRATCH = PADDED_ROWS * PADDED_PLANE + PADDED_ROW,
    CONSERVE_SCRATCH = PADDED_SCRATCH + 6 * BLOCK_FACES
};

static inline double *conserve_scratch(const struct conserver *conserver, int thread)
{
    return conserver->scratch + (ptrdiff_t)thread * CONSERVE_SCRATCH;
}

static inline const struct seed *first_seed_of(const struct conserver *conserver, int64_t number)
{
    const int32_t first = conserver->first_seed[number];
    return first ? &conserver->seeds.items[first - 1] : NULL;
}

static inline const struct seed *next_seed(const struct conserver *conserver,
                                           const struct seed *seed)
{
    return seed->next ? &conserver->seeds.items[seed->next - 1] : NULL;
}

/* Two spare ones keep the threads a cache line apart. */
static inline int64_t tally_pitch(const struct conserver *conserver)
{
    return conserver->piece_count + 2;
}

static inline struct piece_sums *thread_tallies(const struct conserver *conserver, int thread)
{
    return conserver->tallies + thread * tally_pitch(conserver);
}

/* Functions are collective, and give all ranks one status, unless they say that they are local. */

/* fractions.c: brings the blocks' fractions up to date. After a shift, it adds their changes to the
 * tallies of their owners. */
enum occasion { BEFORE_STAGES, AFTER_STAGES, AFTER_SHIFT };
sdpls_status sdpls_update_fractions(struct conserver *conserver, enum occasion occasion);

/* visits.c: makes a block part of this step, notes that its phi has moved, and tells whether it
 * lies in a stored tile. Local. */
sdpls_status sdpls_use_block(struct conserver *conserver, int64_t number);
void sdpls_note_shift(struct conserver *conserver, const struct volume_block *block,
                      const struct cell_mask *moved, bool has_flipped);
bool sdpls_block_is_stored(const struct conserver *conserver, int64_t number);

/* marks.c: what later stages need of a block's padded phi, before and after the stages. Local. */
void sdpls_note_sides(const sdpls_grid *grid, struct volume_block *block, const double *phi);
void sdpls_mark_cells(const sdpls_grid *grid, struct volume_block *block, const double *phi,
                      const struct cell_mask *negative, const struct fractions *after,
                      const struct cut_rates *rates /* or NULL */);

/* pieces.c */
sdpls_status sdpls_find_pieces(struct conserver *conserver);

/* pieces.c: a block's cells of any piece, those of guests too. Local. */
struct cell_mask sdpls_seeded_cells(const struct conserver *conserver, int64_t number);

/* pieces.c: replaces each piece's record by that of all its parts and guests. */
sdpls_status sdpls_merge_pieces(struct conserver *conserver, void *records, size_t size,
                                record_merger merge);

/* territory.c, all local: lists the blocks that shifts reach, with their owners and weights; finds
 * the owners of the cells beyond; and moves phi as the pieces ask. */
sdpls_status sdpls_find_territories(struct conserver *conserver);
void sdpls_find_far_owners(const struct conserver *conserver, struct volume_block *block);
void sdpls_apply_moves(struct conserver *conserver);

/* weights.c. Local. */
void sdpls_find_weights(const struct conserver *conserver, struct volume_block *block);

/* budget.c: gives each piece its budget, role and first slope. `status` is this rank's so far. */
sdpls_status sdpls_find_budgets(struct conserver *conserver, sdpls_status status, double t,
                                double dt);
size_t sdpls_budget_size(void);

/* focus.c: finds the cells and slopes of the unsettled pieces' focuses. The others are local: the
 * floor of a level, and the narrowest that would settle a piece with no cell moved further than
 * `most_shift`, or else its present one. */
sdpls_status sdpls_survey_focuses(struct conserver *conserver);
double sdpls_focus_floor(const struct focus *focus, int level);
int sdpls_choose_focus(const struct piece *piece, double most_shift);

/* solve.c */
sdpls_status sdpls_solve_shifts(struct conserver *conserver);

/* handover.c: the resigned pieces give what they miss to the nearest that still seek. */
sdpls_status sdpls_hand_over(struct conserver *conserver);

static inline double piece_excess(const struct piece *piece)
{
    return piece->change - piece->budget - piece->received;
}

static inline bool piece_is_settled(const struct piece *piece)
{
    const bool is_untried = piece->role == PIECE_SEEKING && piece->search.moves == 0;
    return piece->role == PIECE_FREE ||
           fabs(piece_excess(piece)) <=
               (is_untried ? VOLUME_ROUNDING : VOLUME_TOLERANCE) * piece->size;
}

#endif
