/* Sums that do not depend on the order of their terms, and so not on threads or ranks. Each term is
 * cut to a multiple of 2^-62, so scale the terms to about 1, such as volumes counted in cells. A
 * sum must stay below 2^62 in size. */
#ifndef SDPLS_BASE_EXACT_SUM_H
#define SDPLS_BASE_EXACT_SUM_H

#include <stdint.h>

#define EXACT_SUM_ONE (INT64_C(1) << 62)

/* whole + fraction / 2^62, with 0 <= fraction < 2^62. All zero bytes are the empty sum. */
struct exact_sum {
    int64_t whole, fraction;
};

/* The fraction of `other` may be negative too. */
static inline void exact_sum_merge(struct exact_sum *sum, struct exact_sum other)
{
    const int64_t fraction = sum->fraction + other.fraction;
    const int64_t carry = (fraction >= EXACT_SUM_ONE) - (fraction < 0);
    sum->whole += other.whole + carry;
    sum->fraction = fraction - carry * EXACT_SUM_ONE;
}

static inline void exact_sum_add(struct exact_sum *sum, double term)
{
    const int64_t whole = (int64_t)term;
    exact_sum_merge(sum, (struct exact_sum){whole, (int64_t)((term - (double)whole) * 0x1p62)});
}

static inline double exact_sum_value(struct exact_sum sum)
{
    /* A small negative sum would lose its digits in -1 + 0.99... */
    const int64_t carry = sum.whole < 0;
    return (double)(sum.whole + carry) + (double)(sum.fraction - carry * EXACT_SUM_ONE) * 0x1p-62;
}

#endif
