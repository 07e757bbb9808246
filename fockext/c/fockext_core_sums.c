/* The core factor's sums. They find the triples inside the cutoffs, and queue them, across walkers, for the kernel.
 * Nuclei go in groups with one charge and cutoff, and particles in spans, so that all the lists fit on the stack. */
#include "kernels/core_factor/search.h"

#define OWN_FRAME static __attribute__((noinline))
#define FEW 48 /* particles, which are quicker to try than to sift */
#define HANDFUL 8 /* which are quicker to try one at a time, in place */
#define CACHED_ELECTRONS 8192 /* of the walkers that are taken together */

typedef struct {
    const core_state *core;
    const fockext_kernels *kernels;
    const core_nucleus *group; /* its first nucleus */
    core_node root;
    int64_t row; /* the walker's first, in the results */
    fockext_triples triples;
    const fockext_points *partners; /* of the move in hand, if they have been sifted for all the groups at once */
} sums;

/* The term itself, or with `unit` as storage its derivative by one of its parameters. */
static fockext_core_form form_of(const core_state *core, const core_nucleus *nucleus, int term, double *unit)
{
    const double reach = nucleus->charge * nucleus->cutoff;
    const double *own =
        (const double *)core + parameter_offset(core->nucleus_count) + nucleus->species * FOCKEXT_CORE_TERMS;
    for (int n = 0; term >= 0 && n < FOCKEXT_CORE_TERMS; n++) unit[n] = n == term;
    return (fockext_core_form){nucleus->charge, reach, CORE_LENGTH * sqrt(reach), term < 0, term < 0 ? own : unit};
}

static void flush(sums *s)
{
    fockext_triples *t = &s->triples;
    if (t->count == 0) return;
    const fockext_core_form form = form_of(s->core, s->group, -1, NULL);
    for (int i = t->count; i % WIDEST_VECTOR; i++)
        for (int axis = 0; axis < 3; axis++) t->offsets[0][axis][i] = t->offsets[1][axis][i] = 0;
    fockext_kernels_for(t->count)->core_triples(&form, t);
    t->count = 0;
}

static fockext_points span_of(const double *positions, ptrdiff_t stride, int64_t first, int64_t end)
{
    return (fockext_points){positions + first * stride, stride, NULL, end - first < SPAN ? (int)(end - first) : SPAN};
}

INLINE void find_near(const sums *s, const double centre[3], const fockext_points *points, int first,
                      fockext_neighbours *found)
{
    const double cutoff = s->group->cutoff;
    if (points->count > HANDFUL || points->chosen) {
        s->kernels->in_sphere(s->core, centre, cutoff, points, first, found);
        return;
    }
    int count = 0;
    for (int n = 0; n < points->count; n++) {
        double offset[3];
        EACH_OF(axis, 3) offset[axis] = points->positions[n * points->stride + axis] - centre[axis];
        found->place[count] = (uint16_t)n; /* kept only if it is near, with no branch to mispredict */
        count += wrap_offset(s->core, offset) < cutoff * cutoff;
        EACH_OF(axis, 3) found->offset[axis][n] = offset[axis];
    }
    found->count = count, found->first = 0;
}

static int number_of(const fockext_points *points, const fockext_neighbours *found, int n)
{
    const int place = found->first + found->place[n];
    return points->chosen ? points->chosen[place] : place;
}

/* Keeps those of many points that a box holds, if the list has room for them. */
static void sift(const sums *s, const core_box *box, fockext_points *points, uint16_t *list)
{
    const int count = points->count > FEW ? s->kernels->in_box(s->core, box, points, list) : -1;
    if (count >= 0) points->chosen = list, points->count = count;
}

/* One electron, at an offset from a nucleus, with each of its partners there. Their columns count from `first`. */
INLINE void push(sums *s, int64_t column, const double offset[3], const fockext_points *partners,
                 const fockext_neighbours *found, int64_t first)
{
    fockext_triples *t = &s->triples;
    const int64_t row = s->row, start = row * t->columns;
    for (int n = 0, i = t->count; n < found->count; n++) {
        for (int axis = 0; axis < 3; axis++)
            t->offsets[0][axis][i] = offset[axis], t->offsets[1][axis][i] = found->offset[axis][found->place[n]];
        t->row[i] = row, t->place[0][i] = start + column;
        t->place[1][i] = start + first + number_of(partners, found, n);
        if ((t->count = ++i) == QUEUE_LENGTH) flush(s), i = 0;
    }
}

/* ---- Whole walkers: the electrons go down the tree, and each node keeps those in its box ---- */

/* A span of each spin, with the number of its first electron and the room for its list. */
typedef struct {
    fockext_points near[2];
    int64_t first[2];
    uint16_t *lists[2];
} candidates;

OWN_FRAME void queue_nuclei(sums *s, core_node node, const candidates *c)
{
    fockext_neighbours ups, downs;
    for (const core_nucleus *nucleus = s->core->nuclei + node.first; nucleus < s->core->nuclei + node.end; nucleus++) {
        for (int i = 0; i < c->near[0].count; i += NEIGHBOURS) {
            find_near(s, nucleus->position, &c->near[0], i, &ups);
            for (int j = 0; ups.count && j < c->near[1].count; j += NEIGHBOURS) {
                find_near(s, nucleus->position, &c->near[1], j, &downs);
                for (int n = 0; n < ups.count; n++) {
                    double offset[3];
                    EACH_OF(axis, 3) offset[axis] = ups.offset[axis][ups.place[n]];
                    push(s, c->first[0] + number_of(&c->near[0], &ups, n), offset, &c->near[1], &downs, c->first[1]);
                }
            }
        }
    }
}

static void queue_node(sums *s, core_node node, candidates c)
{
    const double share = (double)(node.end - node.first) / (double)(s->root.end - s->root.first);
    for (int spin = 0; spin < 2; spin++) {
        const int may_fit = c.near[spin].chosen || is_leaf(node) || share * c.near[spin].count < 0.8 * MOST_CHOSEN;
        if (may_fit) sift(s, box_of(s->core, node), &c.near[spin], c.lists[spin]);
        if (c.near[spin].count == 0) return;
    }
    if (is_leaf(node) || c.near[0].count + c.near[1].count <= 2 * FEW) queue_nuclei(s, node, &c);
    else queue_node(s, half_of(node, 0), c), queue_node(s, half_of(node, 1), c);
}

OWN_FRAME void queue_all(sums *s, const double *positions)
{
    const int64_t up = s->core->up, electrons = up + s->core->down;
    uint16_t lists[2][MOST_CHOSEN];
    for (int64_t i = 0; i < up; i += SPAN) {
        for (int64_t j = up; j < electrons; j += SPAN) {
            const candidates all = {
                {span_of(positions, 3, i, up), span_of(positions, 3, j, electrons)}, {i, j}, {lists[0], lists[1]}};
            if (electrons <= FEW) queue_nuclei(s, s->root, &all);
            else queue_node(s, s->root, all);
        }
    }
}

/* ---- A move: the tree gives the nuclei in range, and one pass over the other spin serves them all ---- */

typedef struct {
    const double *moved, *partners;
    int64_t partner_count;
    double place[3]; /* of the moved electron, in the boxes' coordinates */
    int count;       /* of the nuclei that are in range, and wait for their partners */
    const core_nucleus *nuclei[NEIGHBOURS];
    double offsets[NEIGHBOURS][3]; /* of the electron from each */
} move;

/* It holds all that is within the cutoff of the waiting nuclei. */
static core_box box_around(const sums *s, const move *m)
{
    core_box box;
    for (int i = 0; i < 3; i++) {
        const double *across = s->core->reciprocal[i];
        double low = INFINITY, high = -INFINITY;
        for (int n = 0; n < m->count; n++) {
            const double x = dot(across, m->offsets[n]);
            low = x < low ? x : low, high = x > high ? x : high;
        }
        box.centre[i] = dot(across, m->moved) - (low + high) / 2;
        box.half[i] = (high - low) / 2 + s->group->cutoff * sqrt(dot(across, across));
    }
    return box;
}

OWN_FRAME void queue_partners(sums *s, move *m)
{
    uint16_t list[MOST_CHOSEN];
    fockext_neighbours found;
    for (int64_t first = 0; first < m->partner_count; first += SPAN) {
        fockext_points partners = s->partners ? *s->partners : span_of(m->partners, 3, first, m->partner_count);
        if (partners.count > FEW) {
            const core_box box = box_around(s, m);
            sift(s, &box, &partners, partners.chosen ? partners.chosen : list);
        }
        for (int n = 0; n < m->count; n++) {
            for (int j = 0; j < partners.count; j += NEIGHBOURS) {
                find_near(s, m->nuclei[n]->position, &partners, j, &found);
                push(s, 0, m->offsets[n], &partners, &found, 0);
            }
        }
    }
    m->count = 0;
}

/* Of at most NEIGHBOURS nuclei, those in range join the waiting ones. */
INLINE void try_nuclei(sums *s, move *m, core_node node)
{
    const fockext_points nuclei = span_of(s->core->nuclei->position, NUCLEUS_STRIDE, node.first, node.end);
    fockext_neighbours near;
    find_near(s, m->moved, &nuclei, 0, &near);
    if (m->count + near.count > NEIGHBOURS) queue_partners(s, m);
    for (int n = 0; n < near.count; n++, m->count++) {
        m->nuclei[m->count] = s->core->nuclei + node.first + near.place[n];
        EACH_OF(axis, 3) m->offsets[m->count][axis] = -near.offset[axis][near.place[n]];
    }
}

OWN_FRAME void try_in_own_frame(sums *s, move *m, core_node node) { try_nuclei(s, m, node); }

static void search_tree(sums *s, move *m, core_node node)
{
    if (!box_holds(s->core, box_of(s->core, node), m->place)) return;
    if (node.end - node.first <= FEW) try_in_own_frame(s, m, node);
    else search_tree(s, m, half_of(node, 0)), search_tree(s, m, half_of(node, 1));
}

OWN_FRAME void queue_move(sums *s, const double *positions, int64_t electron, const double *moved)
{
    const int64_t up = s->core->up;
    move m;
    m.moved = moved, m.count = 0;
    m.partners = positions + (electron < up ? 3 * up : 0), m.partner_count = electron < up ? s->core->down : up;
    if (s->root.end - s->root.first <= NEIGHBOURS) {
        try_nuclei(s, &m, s->root);
    } else {
        EACH_OF(i, 3) m.place[i] = dot(s->core->reciprocal[i], moved);
        search_tree(s, &m, s->root);
    }
    if (m.count) queue_partners(s, &m);
}

/* The electrons of the other spin, for a system in which they fit in one span. */
INLINE fockext_points partners_of(const core_state *core, const double *positions, int64_t electron)
{
    const int is_up = electron < core->up;
    return span_of(positions, 3, is_up ? core->up : 0, core->up + (is_up ? core->down : 0));
}

/* A small molecule needs neither the tree nor the box. */
OWN_FRAME void queue_small_move(sums *s, const double *positions, int64_t electron, const double *moved)
{
    const core_state *core = s->core;
    const fockext_points partners = partners_of(core, positions, electron);
    fockext_neighbours found;
    for (const core_nucleus *nucleus = s->group; nucleus < core->nuclei + s->root.end; nucleus++) {
        double offset[3];
        EACH_OF(axis, 3) offset[axis] = moved[axis] - nucleus->position[axis];
        if (wrap_offset(core, offset) < nucleus->cutoff * nucleus->cutoff) {
            find_near(s, nucleus->position, &partners, 0, &found);
            push(s, 0, offset, &partners, &found, 0);
        }
    }
}

/* ---- The results ---- */

static const double *walker_at(const fockext_core_request *r, int64_t w)
{
    return r->positions + 3 * r->electrons * (r->walker_of ? r->walker_of[w] : w);
}

INLINE int are_finite(const sums *s, const double *values, int64_t count)
{
    return count <= FEW ? all_finite(values, count) : s->kernels->many_finite(values, count);
}

/* For the walkers from `first` to `end`: zeros, or NaN for one with a position that is not finite. */
static void start_results(const sums *s, const fockext_core_request *r, int64_t rows, int64_t first, int64_t end)
{
    const fockext_triples *t = &s->triples;
    double *const results[] = {t->value, t->laplacian, t->gradient};
    const int64_t sizes[] = {rows, rows * t->columns, 3 * rows * t->columns}, coordinates = 3 * r->electrons;
    for (int n = 0; n < 3 && results[n]; n++)
        memset(results[n] + first * sizes[n], 0, (end - first) * sizes[n] * sizeof(double));
    if (!r->walker_of && are_finite(s, walker_at(r, first), (end - first) * coordinates) &&
        (!r->moved || are_finite(s, r->moved + 3 * first, 3 * (end - first))))
        return;
    for (int64_t w = first, sound = 0; w < end; w++) {
        if (w == first || walker_at(r, w) != walker_at(r, w - 1))
            sound = are_finite(s, walker_at(r, w), coordinates);
        if (sound && (!r->moved || all_finite(r->moved + 3 * w, 3))) continue;
        for (int n = 0; n < 3 && results[n]; n++) fockext_fill_nan(sizes[n], RESULTS(results[n] + w * sizes[n]));
    }
}

static void sum_walkers(sums *s, const fockext_core_request *r, int64_t rows, int64_t first, int64_t end)
{
    for (s->root.end = 0; (s->root.first = s->root.end) < s->core->nucleus_count; flush(s)) {
        s->group = s->core->nuclei + s->root.first, s->root.end = s->group->group_end;
        if (s->group->cutoff <= CORE_LEAST_CUTOFF) continue;
        const int is_small = r->electrons <= FEW && s->root.end - s->root.first <= HANDFUL;
        for (int64_t w = first; w < end; w++) {
            s->row = w * rows + (r->by_parameter ? s->group->species * FOCKEXT_CORE_TERMS : 0);
            if (isnan(s->triples.value[w * rows])) continue;
            if (!r->moved) queue_all(s, walker_at(r, w));
            else if (is_small) queue_small_move(s, walker_at(r, w), r->electron, r->moved + 3 * w);
            else queue_move(s, walker_at(r, w), r->electron, r->moved + 3 * w);
        }
    }
}

/* In a large system, one pass over the other spin finds all that can share any nucleus with the moved electron. */
OWN_FRAME void sum_large_move(sums *s, const fockext_core_request *r, int64_t w)
{
    const core_state *core = s->core;
    fockext_points partners = partners_of(core, walker_at(r, w), r->electron);
    uint16_t list[MOST_CHOSEN];
    core_box box;
    double longest = 0;
    for (int64_t n = 0; n < core->nucleus_count; n = core->nuclei[n].group_end)
        longest = fmax(longest, core->nuclei[n].cutoff);
    for (int i = 0; i < 3; i++) {
        box.centre[i] = dot(core->reciprocal[i], r->moved + 3 * w);
        box.half[i] = 2 * longest * sqrt(dot(core->reciprocal[i], core->reciprocal[i]));
    }
    sift(s, &box, &partners, list);
    s->partners = &partners;
    sum_walkers(s, r, 1, w, w + 1);
    s->partners = NULL;
}

int fockext_core_sum(const double *core, const fockext_core_request *request, double *value, double *gradient,
                     double *laplacian)
{
    const fockext_core_request r = *request;
    sums s;
    fockext_triples *t = &s.triples;
    if (!(s.core = valid_core(core)) || !r.positions || !value || !gradient != !laplacian) return FOCKEXT_BAD_POINTER;
    if (r.count < 0 || r.electrons != s.core->up + s.core->down || r.electron < 0 || r.electron >= r.electrons)
        return FOCKEXT_BAD_COUNT;
    s.kernels = fockext_kernels_for(WIDEST_VECTOR);
    t->sides = r.moved || !gradient ? 1 : 2, t->columns = r.moved ? 1 : r.electrons, t->by_parameter = r.by_parameter;
    t->value = value, t->gradient = gradient, t->laplacian = laplacian, t->count = 0;
    const int64_t rows = r.by_parameter ? fockext_core_parameter_count(core) : 1;
    const int is_large = r.moved && r.electrons > CACHED_ELECTRONS / 2 && s.core->up <= SPAN && s.core->down <= SPAN;
    const int64_t together = r.walker_of || r.count == 1 ? r.count : 1 + CACHED_ELECTRONS / 2 / r.electrons;
    s.partners = NULL;
    for (int64_t first = 0; first < r.count; first += together) {
        const int64_t end = r.count - first < together ? r.count : first + together;
        start_results(&s, &r, rows, first, end);
        if (!is_large) sum_walkers(&s, &r, rows, first, end);
        for (int64_t w = first; is_large && w < end; w++) sum_large_move(&s, &r, w);
    }
    for (int64_t i = 0; gradient && !r.by_parameter && i < r.count * t->columns; i++)
        laplacian[i] += dot(gradient + 3 * i, gradient + 3 * i);
    return FOCKEXT_OK;
}

int fockext_core_vgl(const double *core, int64_t walkers, int64_t electrons, const double *positions, double *value,
                     double *gradient, double *laplacian)
{
    const fockext_core_request request = {.count = walkers, .electrons = electrons, .positions = positions};
    return fockext_core_sum(core, &request, value, gradient, laplacian);
}

int fockext_core_electron_vgl(const double *core, int64_t walkers, int64_t electrons, const double *positions,
                              int64_t electron, const double *new_positions, double *value, double *gradient,
                              double *laplacian)
{
    const fockext_core_request request = {
        .count = walkers, .electrons = electrons, .positions = positions, .electron = electron, .moved = new_positions};
    return new_positions ? fockext_core_sum(core, &request, value, gradient, laplacian) : FOCKEXT_BAD_POINTER;
}

int fockext_core_parameter_vgl(const double *core, int64_t walkers, int64_t electrons, const double *positions,
                               double *value, double *gradient, double *laplacian)
{
    const fockext_core_request request = {
        .count = walkers, .electrons = electrons, .positions = positions, .by_parameter = 1};
    return fockext_core_sum(core, &request, value, gradient, laplacian);
}

int fockext_core_distances(const double *core, int64_t nucleus, int term, int divided, int64_t n, const double *r1,
                           const double *r2, const double *r12, double *out)
{
    const core_state *state = valid_core(core);
    double unit[FOCKEXT_CORE_TERMS];
    fockext_output parts[10];
    if (!state || !r1 || !r2 || !r12 || !out) return FOCKEXT_BAD_POINTER;
    if (n < 0 || nucleus < 0 || nucleus >= state->nucleus_count || term < -1 || term >= FOCKEXT_CORE_TERMS)
        return FOCKEXT_BAD_COUNT;
    if (n == 0) return FOCKEXT_OK;
    const fockext_core_form form = form_of(state, &state->nuclei[state->nuclei[nucleus].place], term, unit);
    interleave(parts, out, COUNT(parts));
    fockext_kernels_for(n)->core_distances(&form, divided, n, (const fockext_input[]){ARRAY(r1), ARRAY(r2), ARRAY(r12)},
                                           parts);
    return FOCKEXT_OK;
}
