/* The core factor's sums. They find the triples inside the cutoffs, and queue them, across walkers, for the kernel. */
#include "kernels/data/paths.h"

#define NEIGHBOURS 64 /* of one spin and one nucleus, at a time */

typedef struct {
    int count;
    int64_t electron[NEIGHBOURS];
    double offset[NEIGHBOURS + 1][3];
} neighbours;

/* For each walker, the results are `rows` values, each with derivatives for `columns` electrons. */
typedef struct {
    const core_state *core;
    const core_nucleus *nucleus; /* of the kind that is in the queue */
    int sides;                   /* of a pair, whose derivatives are wanted */
    int by_parameter;
    int64_t rows, columns;
    double *value, *gradient, *laplacian;
    int64_t walker[QUEUE_LENGTH], column[2][QUEUE_LENGTH];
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

static void add_queue(sums *s, int term)
{
    double unit[FOCKEXT_CORE_TERMS];
    fockext_triples *t = &s->triples;
    const fockext_core_form form = form_of(s->core, s->nucleus, term, unit);
    const int64_t first_row = term < 0 ? 0 : s->nucleus->species * FOCKEXT_CORE_TERMS + term;
    fockext_kernels_for(t->count)->core_triples(&form, t, s->sides);
    for (int i = 0; i < t->count; i++) {
        const int64_t row = s->walker[i] * s->rows + first_row;
        s->value[row] += t->value[i];
        for (int side = 0; s->gradient && side < s->sides; side++) {
            const int64_t at = row * s->columns + s->column[side][i];
            for (int axis = 0; axis < 3; axis++) s->gradient[3 * at + axis] += t->derivatives[side][axis][i];
            s->laplacian[at] += t->derivatives[side][3][i];
        }
    }
}

static void flush(sums *s)
{
    fockext_triples *t = &s->triples;
    if (t->count == 0) return;
    for (int i = t->count; i % WIDEST_VECTOR; i++)
        for (int axis = 0; axis < 3; axis++) t->offsets[0][axis][i] = t->offsets[1][axis][i] = 0;
    if (!s->by_parameter) add_queue(s, -1);
    else for (int term = 0; term < FOCKEXT_CORE_TERMS; term++) add_queue(s, term);
    t->count = 0;
}

static void push(sums *s, int64_t walker, int64_t column, const double *offset, const neighbours *partners)
{
    fockext_triples *t = &s->triples;
    for (int n = 0; n < partners->count; n++) {
        const int i = t->count++;
        for (int axis = 0; axis < 3; axis++)
            t->offsets[0][axis][i] = offset[axis], t->offsets[1][axis][i] = partners->offset[n][axis];
        s->walker[i] = walker, s->column[0][i] = column, s->column[1][i] = partners->electron[n];
        if (t->count == QUEUE_LENGTH) flush(s);
    }
}

/* Collects those of the electrons from `next` to `end` that are inside the cutoff. Returns where it had to stop. */
static int64_t find_neighbours(const core_state *core, const core_nucleus *nucleus, const double *positions,
                               int64_t next, int64_t end, neighbours *found)
{
    const double limit = nucleus->cutoff * nucleus->cutoff;
    int count = 0;
    for (; next < end && count < NEIGHBOURS; next++) { /* no branch, since none could be predicted */
        found->electron[count] = next;
        count += find_offset(core, nucleus->position, positions + 3 * next, found->offset[count]) < limit;
    }
    found->count = count;
    return next;
}

static void queue_all(sums *s, const core_nucleus *nucleus, int64_t walker, const double *positions)
{
    const int64_t up = s->core->up, electrons = up + s->core->down;
    neighbours ups, downs;
    for (int64_t i = 0; i < up;) {
        i = find_neighbours(s->core, nucleus, positions, i, up, &ups);
        for (int64_t j = up; ups.count && j < electrons;) {
            j = find_neighbours(s->core, nucleus, positions, j, electrons, &downs);
            for (int n = 0; n < ups.count; n++) push(s, walker, ups.electron[n], ups.offset[n], &downs);
        }
    }
}

static void queue_move(sums *s, const core_nucleus *nucleus, int64_t walker, const double *positions, int64_t electron,
                       const double *moved)
{
    const int64_t up = s->core->up, end = electron < up ? up + s->core->down : up;
    double offset[3];
    neighbours partners;
    if (!(find_offset(s->core, nucleus->position, moved, offset) < nucleus->cutoff * nucleus->cutoff)) return;
    for (int64_t j = electron < up ? up : 0; j < end;) {
        j = find_neighbours(s->core, nucleus, positions, j, end, &partners);
        push(s, walker, 0, offset, &partners);
    }
}

static void fill(sums *s, int64_t walker, double value)
{
    const int64_t first = walker * s->rows, count = s->gradient ? s->rows * s->columns : 0;
    for (int64_t i = 0; i < s->rows; i++) s->value[first + i] = value;
    for (int64_t i = walker * count; i < (walker + 1) * count; i++)
        s->laplacian[i] = s->gradient[3 * i] = s->gradient[3 * i + 1] = s->gradient[3 * i + 2] = value;
}

/* With `moved`, only the terms of that one electron. */
static int sum(const double *core, int by_parameter, int64_t walkers, int64_t electrons, const double *positions,
               int64_t electron, const double *moved, double *value, double *gradient, double *laplacian)
{
    sums s;
    if (!(s.core = valid_core(core)) || !positions || !value || !gradient != !laplacian) return FOCKEXT_BAD_POINTER;
    if (walkers < 0 || electrons != s.core->up + s.core->down || electron < 0 || electron >= electrons)
        return FOCKEXT_BAD_COUNT;
    s.sides = moved || !gradient ? 1 : 2, s.columns = moved ? 1 : electrons;
    s.by_parameter = by_parameter, s.rows = by_parameter ? fockext_core_parameter_count(core) : 1;
    s.value = value, s.gradient = gradient, s.laplacian = laplacian, s.triples.count = 0;
    for (int64_t w = 0; w < walkers; w++) {
        const int finite =
            all_finite(positions + 3 * electrons * w, 3 * electrons) && (!moved || all_finite(moved + 3 * w, 3));
        fill(&s, w, finite ? 0 : NAN);
    }

    const core_nucleus *const last = s.core->nuclei + s.core->nucleus_count, *end;
    for (s.nucleus = s.core->nuclei; s.nucleus < last; flush(&s), s.nucleus = end) {
        for (end = s.nucleus; end < last && end->charge == s.nucleus->charge && end->cutoff == s.nucleus->cutoff;)
            end++;
        for (int64_t w = 0; w < walkers; w++) {
            const double *own = positions + 3 * electrons * w;
            for (const core_nucleus *nucleus = s.nucleus; nucleus < end; nucleus++) {
                if (moved) queue_move(&s, nucleus, w, own, electron, moved + 3 * w);
                else queue_all(&s, nucleus, w, own);
            }
        }
    }
    for (int64_t i = 0; gradient && !by_parameter && i < walkers * s.columns; i++) {
        const double *g = gradient + 3 * i;
        laplacian[i] += g[0] * g[0] + g[1] * g[1] + g[2] * g[2];
    }
    return FOCKEXT_OK;
}

int fockext_core_vgl(const double *core, int64_t walkers, int64_t electrons, const double *positions, double *value,
                     double *gradient, double *laplacian)
{
    return sum(core, 0, walkers, electrons, positions, 0, NULL, value, gradient, laplacian);
}

int fockext_core_electron_vgl(const double *core, int64_t walkers, int64_t electrons, const double *positions,
                              int64_t electron, const double *new_positions, double *value, double *gradient,
                              double *laplacian)
{
    if (!new_positions) return FOCKEXT_BAD_POINTER;
    return sum(core, 0, walkers, electrons, positions, electron, new_positions, value, gradient, laplacian);
}

int fockext_core_parameter_vgl(const double *core, int64_t walkers, int64_t electrons, const double *positions,
                               double *value, double *gradient, double *laplacian)
{
    return sum(core, 1, walkers, electrons, positions, 0, NULL, value, gradient, laplacian);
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
