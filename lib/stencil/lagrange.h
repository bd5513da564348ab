/* The polynomial through equally spaced nodes, as weights of their values. */
#ifndef SDPLS_STENCIL_LAGRANGE_H
#define SDPLS_STENCIL_LAGRANGE_H

enum { LAGRANGE_ORDERS = 4 };

/* weights[node][order] takes that derivative, at x, of the polynomial through the nodes 0 to
 * count - 1, for the first `orders` orders. It is the derivative of
 *     L_node(x) = product over the other nodes of (x - other) / (node - other),
 * built one factor at a time by the product rule. */
static inline void lagrange_weights(int count, int orders, double x,
                                    double weights[][LAGRANGE_ORDERS])
{
#pragma GCC unroll 6
    for (int node = 0; node < count; node++) {
        double product[LAGRANGE_ORDERS] = {1}, denominator = 1;
#pragma GCC unroll 6
        for (int other = 0; other < count; other++) {
            if (other == node)
                continue;
#pragma GCC unroll 3
            for (int order = orders - 1; order > 0; order--)
                product[order] = product[order] * (x - other) + order * product[order - 1];
            product[0] *= x - other;
            denominator *= node - other;
        }
#pragma GCC unroll 4
        for (int order = 0; order < orders; order++)
            weights[node][order] = product[order] / denominator;
    }
}

#endif
