/* Seeded numbers that are the same on every system (SplitMix64). */
#ifndef TESTS_SCENES_RANDOM_H
#define TESTS_SCENES_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

static inline uint64_t random_bits(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

static inline int random_below(uint64_t *state, int bound)
{
    return (int)(random_bits(state) % (uint64_t)bound);
}

static inline bool one_in(uint64_t *state, int odds)
{
    return random_below(state, odds) == 0;
}

static inline double random_between(uint64_t *state, double low, double high)
{
    return low + (high - low) * (double)(random_bits(state) >> 11) * 0x1p-53;
}

static inline void random_order(uint64_t *state, int count, int order[3])
{
    for (int i = 0; i < 3; i++) {
        const int place = i < count ? random_below(state, i + 1) : i;
        order[i] = i;
        order[i] = order[place];
        order[place] = i;
    }
}

#endif
