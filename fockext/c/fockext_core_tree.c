/* Puts the nuclei of a core factor in order, and builds the trees that kernels/data/core_factor.h describes. */
#include "kernels/core_factor/search.h"

#define CLOSEST_NUCLEI 1e-8

enum { BY_GROUP = 3 }; /* an order, beside those along the axes 0, 1 and 2 */

/* Along a reciprocal vector, and in a cell brought inside it. */
static double coordinate(const core_state *core, const core_nucleus *nucleus, int axis)
{
    const double x = dot(core->reciprocal[axis], nucleus->position);
    return core->periodic ? x - floor(x) : x;
}

static int comes_before(const core_state *core, const core_nucleus *a, const core_nucleus *b, int order)
{
    if (order != BY_GROUP) return coordinate(core, a, order) < coordinate(core, b, order);
    return a->charge != b->charge ? a->charge < b->charge : a->cutoff < b->cutoff;
}

/* Hoare's selection: afterwards no nucleus of the lower half comes after one of the upper half. */
static void split(core_state *core, core_node node, int order)
{
    core_nucleus *nuclei = core->nuclei;
    const int64_t middle = middle_of(node);
    uint64_t scrambled = (uint64_t)middle;
    for (int64_t low = node.first, high = node.end - 1; low < high;) {
        scrambled = scrambled * UINT64_C(6364136223846793005) + 1; /* so that no regular order is slow */
        const core_nucleus pivot = nuclei[low + (int64_t)(scrambled >> 33) % (high - low + 1)];
        int64_t i = low, j = high;
        while (i <= j) {
            while (comes_before(core, &nuclei[i], &pivot, order)) i++;
            while (comes_before(core, &pivot, &nuclei[j], order)) j--;
            if (i > j) break;
            const core_nucleus held = nuclei[i];
            nuclei[i++] = nuclei[j], nuclei[j--] = held;
        }
        if (j < middle) low = i;
        if (middle < i) high = j;
    }
}

static void sort_into_groups(core_state *core, core_node node)
{
    int mixed = 0;
    for (const core_nucleus *n = core->nuclei + node.first + 1; !mixed && n < core->nuclei + node.end; n++)
        mixed = n->charge != n[-1].charge || n->cutoff != n[-1].cutoff;
    if (!mixed) return;
    split(core, node, BY_GROUP);
    for (int half = 0; half < 2; half++) sort_into_groups(core, half_of(node, half));
}

/* Each node is split across its longest side. Its box reaches `margin` beyond its nuclei. */
static void build_tree(core_state *core, core_node node, double margin)
{
    core_box *box = (core_box *)(core->nuclei + core->nucleus_count) + middle_of(node);
    double longest = -1;
    int longest_axis = 0;
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int64_t n = node.first; n < node.end; n++) {
            const double x = coordinate(core, &core->nuclei[n], axis);
            low = x < low ? x : low, high = x > high ? x : high;
        }
        const double per_bohr = sqrt(dot(core->reciprocal[axis], core->reciprocal[axis]));
        const double rounding = 8 * DBL_EPSILON * (fabs(low) + fabs(high));
        box->centre[axis] = (low + high) / 2;
        box->half[axis] = (high - low) / 2 + margin * per_bohr + rounding;
        if ((high - low) / per_bohr > longest) longest = (high - low) / per_bohr, longest_axis = axis;
    }
    if (is_leaf(node)) return;
    split(core, node, longest_axis);
    for (int half = 0; half < 2; half++) build_tree(core, half_of(node, half), margin);
}

static int has_twin(const core_state *core, core_node node, const core_nucleus *nucleus, const double place[3])
{
    if (!box_holds(core, box_of(core, node), place)) return 0;
    if (!is_leaf(node))
        return has_twin(core, half_of(node, 0), nucleus, place) || has_twin(core, half_of(node, 1), nucleus, place);
    for (const core_nucleus *other = core->nuclei + node.first; other < core->nuclei + node.end; other++) {
        double offset[3];
        for (int axis = 0; axis < 3; axis++) offset[axis] = nucleus->position[axis] - other->position[axis];
        if (other != nucleus && wrap_offset(core, offset) < CLOSEST_NUCLEI * CLOSEST_NUCLEI) return 1;
    }
    return 0;
}

int fockext_core_arrange(core_state *core)
{
    core_nucleus *nuclei = core->nuclei;
    const core_node whole = {0, core->nucleus_count};
    build_tree(core, whole, CLOSEST_NUCLEI);
    for (const core_nucleus *nucleus = nuclei; nucleus < nuclei + whole.end; nucleus++) {
        double place[3];
        for (int axis = 0; axis < 3; axis++) place[axis] = coordinate(core, nucleus, axis);
        if (has_twin(core, whole, nucleus, place)) return 0;
    }
    sort_into_groups(core, whole);
    for (core_node group = {0, 0}; (group.first = group.end) < whole.end;) {
        while (group.end < whole.end && !comes_before(core, &nuclei[group.first], &nuclei[group.end], BY_GROUP))
            group.end++;
        build_tree(core, group, nuclei[group.first].cutoff);
        nuclei[group.first].group_end = group.end;
    }
    return 1;
}
