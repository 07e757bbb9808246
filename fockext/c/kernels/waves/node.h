/* The factor r1^2 - r2^2 of a triplet. On its node, each derivative is the limit from r1 > r2. */
#ifndef FOCKEXT_NODE_H
#define FOCKEXT_NODE_H

#include "../calculus/triangle.h"

INLINE vec times_node(const triangle *t, vec value)
{
    return (t->side[0] - t->side[1]) * ((t->side[0] + t->side[1]) * value);
}

INLINE vec log_node(const triangle *t)
{
    const vec gap = magnitude(t->side[0] - t->side[1]);
    return choose(gap == 0, splat(-INFINITY), logarithm(gap) + logarithm(t->side[0] + t->side[1]));
}

typedef struct {
    mask on_node;
    vec by_sum, by_gap;
} node;

INLINE node find_node(const triangle *t)
{
    const vec gap = t->side[0] - t->side[1];
    return (node){gap == 0, 1 / larger(t->side[0] + t->side[1], splat(SHORTEST_DISTANCE)),
                  1 / (gap + or_zero(gap == 0, splat(1)))};
}

/* sum + numerator/(r1^2 - r2^2). A pole that the sum has already decides. */
INLINE vec add_over_node(node n, vec sum, vec numerator)
{
    return sum + or_zero(is_finite(sum), choose(n.on_node, pole(numerator), numerator * n.by_sum * n.by_gap));
}

OUTLINE void add_node_to_jet(const triangle *t, jet *u)
{
    const node n = find_node(t);
    const vec by_sum = or_zero(n.on_node == 0, n.by_sum), by_gap = choose(n.on_node, splat(INFINITY), n.by_gap);
    u->d[VALUE] += log_node(t);
    u->d[D1] += by_sum + by_gap;
    u->d[D2] += by_sum - by_gap;
    UNROLL for (int c = D11; c <= D22; c++) u->d[c] -= by_sum * by_sum + by_gap * by_gap;
    u->d[D12] -= by_sum * by_sum - by_gap * by_gap;
}

/* To the nine results of vgl. */
OUTLINE void add_node_to_vgl(const triangle *t, vec along[3][3], vec *result)
{
    const node n = find_node(t);
    result[0] += log_node(t);
    for (int i = 0; i < 2; i++) {
        const double sign = i ? -1 : 1;
        vec *gradient = result + 1 + 3 * i, outward = splat(0);
        UNROLL for (int axis = 0; axis < 3; axis++) {
            outward = mul_add(along[i][axis], gradient[axis], outward);
            gradient[axis] = add_over_node(n, gradient[axis], 2 * sign * along[i][axis]);
        }
        result[7 + i] = add_over_node(n, result[7 + i], sign * mul_add(outward, splat(4), splat(6)));
    }
}

#endif
