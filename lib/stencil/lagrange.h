/* The polynomial through some nodes, as weights of their values. */
#ifndef SDPLS_STENCIL_LAGRANGE_H
#define SDPLS_STENCIL_LAGRANGE_H

#include <stddef.h>

enum { LAGRANGE_ORDERS = 4 };

/* weights[node][order] takes that derivative, at x, of the polynomial through the nodes, for the
 * first `orders` orders. NULL nodes lie at 0 to count - 1. It is the derivative of L_node(x) =
 * product over the other nodes of (x - other) / (node - other), built one factor at a time by the
 * product rule. */
static inline void lagrange_weights_at(const double *nodes, int count, int orders, double x,
                                       double weights[][LAGRANGE_ORDERS])
{
#pragma GCC unroll 6
    for (int node = 0; node < count; node++) {
        double product[LAGRANGE_ORDERS] = {1}, denominator = 1;
#pragma GCC unroll 6
        for (int other = 0; other < count; other++) {
            if (other == node)
                continue;
            const double at = nodes ? nodes[other] : other;
#pragma GCC unroll 3
            for (int order = orders - 1; order > 0; order--)
                product[order] = product[order] * (x - at) + order * product[order - 1];
            product[0] *= x - at;
            denominator *= (nodes ? nodes[node] : node) - at;
        }
#pragma GCC unroll 4
        for (int order = 0; order < orders; order++)
            weights[node][order] = product[order] / denominator;
    }
}

static inline void lagrange_weights(int count, int orders, double x,
                                    double weights[][LAGRANGE_ORDERS])
{
    lagrange_weights_at(NULL, count, orders, x, weights);
}

#endif
