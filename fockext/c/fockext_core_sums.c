/* The core factor's sums. They find the triples inside the cutoffs, and queue them, across walkers, for the kernel.
 * Nuclei go in groups with one charge and cutoff, and particles in spans, so that all the lists fit on the stack. */
#include "kernels/core_factor/search.h"

#define OWN_FRAME static __attribute__((noinline))
#define FEW 48 /* particles, which are quicker to try than to sort or to sift */
#define HANDFUL 8 /* which are quicker to try one at a time, in place */

typedef struct {
    const core_state *core;
    const fockext_kernels *kernels;
    const core_nucleus *group, *end;
    fockext_grid grid;
    int64_t row; /* the walker's first, in the results */
    fockext_triples triples;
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
    uint64_t passed = 0;
    for (int n = 0; n < points->count; n++) {
        double offset[3];
        EACH_OF(axis, 3) offset[axis] = points->positions[n * points->stride + axis] - centre[axis];
        passed |= (uint64_t)(wrap_offset(s->core, offset) < cutoff * cutoff) << n;
        EACH_OF(axis, 3) found->offset[axis][n] = offset[axis];
    }
    found->count = list_bits(passed, 0, found->place, 0), found->first = 0;
}

static int number_of(const fockext_points *points, const fockext_neighbours *found, int n)
{
    const int place = found->first + found->place[n];
    return points->chosen ? points->chosen[place] : place;
}

INLINE void offset_of(const fockext_neighbours *found, int n, double sign, double offset[3])
{
    for (int axis = 0; axis < 3; axis++) offset[axis] = sign * found->offset[axis][found->place[n]];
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

/* The spans of both spins start at the electrons `first`. With `bins`, they have been sorted. */
OWN_FRAME void queue_spans(sums *s, const fockext_points spans[2], const int64_t first[2], const fockext_bins *bins)
{
    uint16_t chosen[2][SPAN + WIDEST_VECTOR];
    fockext_points near[] = {spans[0], spans[1]};
    fockext_neighbours ups, downs;
    double offset[3];
    for (const core_nucleus *nucleus = s->group; nucleus < s->end; nucleus++) {
        for (int spin = 0; bins && spin < 2; spin++) {
            near[spin].chosen = chosen[spin];
            near[spin].count = fockext_core_around(&s->grid, &bins[spin], nucleus->position, chosen[spin]);
        }
        for (int i = 0; i < near[0].count; i += NEIGHBOURS) {
            find_near(s, nucleus->position, &near[0], i, &ups);
            for (int j = 0; ups.count && j < near[1].count; j += NEIGHBOURS) {
                find_near(s, nucleus->position, &near[1], j, &downs);
                for (int n = 0; n < ups.count; n++) {
                    offset_of(&ups, n, 1, offset);
                    push(s, first[0] + number_of(&near[0], &ups, n), offset, &near[1], &downs, first[1]);
                }
            }
        }
    }
}

static int uses_bins(const sums *s) { return s->end - s->group > 4 && s->core->up + s->core->down > 2 * FEW; }

OWN_FRAME void queue_all(sums *s, const double *positions)
{
    const int64_t up = s->core->up, electrons = up + s->core->down;
    fockext_bins bins[2];
    for (int64_t i = 0; i < up; i += SPAN) {
        for (int64_t j = up; j < electrons; j += SPAN) {
            const fockext_points spans[] = {span_of(positions, 3, i, up), span_of(positions, 3, j, electrons)};
            for (int spin = j > up; uses_bins(s) && spin < 2; spin++)
                fockext_core_fill_bins(&s->grid, &spans[spin], &bins[spin]);
            queue_spans(s, spans, (const int64_t[]){i, j}, uses_bins(s) ? bins : NULL);
        }
    }
}

/* Keeps those of many points that may be within the cutoff of a place, or of `spheres` at offsets from it. */
static void sift(const sums *s, fockext_points *points, const double *place, const fockext_neighbours *spheres,
                 uint16_t *chosen)
{
    double centre[] = {place[0], place[1], place[2]}, half[3], offset[3];
    for (int i = 0; i < 3; i++) {
        const double *across = s->core->reciprocal[i];
        double low = spheres ? INFINITY : 0, high = -low;
        for (int n = 0; spheres && n < spheres->count; n++) {
            offset_of(spheres, n, 1, offset);
            const double x = dot(across, offset);
            low = x < low ? x : low, high = x > high ? x : high;
        }
        half[i] = (high - low) / 2 + s->group->cutoff * sqrt(dot(across, across));
        for (int axis = 0; axis < 3; axis++) centre[axis] += (low + high) / 2 * s->core->lattice[i][axis];
    }
    points->count = s->kernels->in_box(s->core, centre, half, points, chosen);
    points->chosen = chosen;
}

/* One pass over the nuclei, and one over the other spin for all the nuclei that are in range. */
OWN_FRAME void queue_move(sums *s, const double *positions, int64_t electron, const double *moved)
{
    const int64_t up = s->core->up, first = electron < up ? up : 0, end = electron < up ? up + s->core->down : up;
    uint16_t chosen[2][SPAN + WIDEST_VECTOR];
    fockext_neighbours near, found;
    double offset[3];
    for (int64_t start = 0; start < s->end - s->group; start += SPAN) {
        fockext_points nuclei = span_of(s->group->position, NUCLEUS_STRIDE, start, s->end - s->group);
        if (nuclei.count > FEW) sift(s, &nuclei, moved, NULL, chosen[0]);
        for (int i = 0; i < nuclei.count; i += NEIGHBOURS) {
            find_near(s, moved, &nuclei, i, &near);
            for (int64_t from = first; near.count && from < end; from += SPAN) {
                fockext_points partners = span_of(positions, 3, from, end);
                if (partners.count > FEW) sift(s, &partners, moved, &near, chosen[1]);
                for (int n = 0; n < near.count; n++) {
                    const double *centre = s->group[start + number_of(&nuclei, &near, n)].position;
                    offset_of(&near, n, -1, offset);
                    for (int j = 0; j < partners.count; j += NEIGHBOURS) {
                        find_near(s, centre, &partners, j, &found);
                        push(s, 0, offset, &partners, &found, 0);
                    }
                }
            }
        }
    }
}

static const double *walker_at(const fockext_core_request *r, int64_t w)
{
    return r->positions + 3 * r->electrons * (r->walker_of ? r->walker_of[w] : w);
}

/* Zeros, or NaN for a walker with a position that is not finite. */
static void start_results(const sums *s, const fockext_core_request *r, int64_t rows)
{
    const fockext_triples *t = &s->triples;
    double *const results[] = {t->value, t->laplacian, t->gradient};
    const int64_t sizes[] = {rows, rows * t->columns, 3 * rows * t->columns}, coordinates = 3 * r->electrons;
    for (int n = 0; n < 3 && results[n]; n++) memset(results[n], 0, r->count * sizes[n] * sizeof(double));
    if (!r->walker_of && s->kernels->many_finite(r->positions, r->count * coordinates) &&
        (!r->moved || s->kernels->many_finite(r->moved, 3 * r->count)))
        return;
    for (int64_t w = 0, sound = 0; w < r->count; w++) {
        if (w == 0 || walker_at(r, w) != walker_at(r, w - 1))
            sound = s->kernels->many_finite(walker_at(r, w), coordinates);
        if (sound && (!r->moved || all_finite(r->moved + 3 * w, 3))) continue;
        for (int n = 0; n < 3 && results[n]; n++) fockext_fill_nan(sizes[n], RESULTS(results[n] + w * sizes[n]));
    }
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
    start_results(&s, &r, rows);

    const core_nucleus *const last = s.core->nuclei + s.core->nucleus_count;
    for (s.group = s.core->nuclei; s.group < last; flush(&s), s.group = s.end) {
        s.end = s.core->nuclei + s.group->group_end;
        if (s.group->cutoff <= CORE_LEAST_CUTOFF) continue;
        if (!r.moved && uses_bins(&s)) fockext_core_grid(s.core, s.group, s.end - s.group, r.electrons / 2, &s.grid);
        for (int64_t w = 0; w < r.count; w++) {
            s.row = w * rows + (r.by_parameter ? s.group->species * FOCKEXT_CORE_TERMS : 0);
            if (isnan(value[w * rows])) continue;
            if (r.moved) queue_move(&s, walker_at(&r, w), r.electron, r.moved + 3 * w);
            else queue_all(&s, walker_at(&r, w));
        }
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
