/* The constructor of the core factor, and its settings. */
#include "kernels/data/core_factor.h"

#define MOST_PARTICLES INT32_MAX
#define FLATTEST_CELL 1e-10 /* its volume over the product of its edges */

static int moderate(const double *values, int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        if (!(fabs(values[i]) <= FARTHEST_POSITION)) return 0;
    return 1;
}

/* Returns half of the smallest height of the cell, or 0 if it is singular. */
static double set_cell(core_state *core, const double *lattice)
{
    double edges = 1, radius = INFINITY;
    if (!moderate(lattice, 9)) return 0;
    memcpy(core->lattice, lattice, sizeof core->lattice);
    for (int i = 0; i < 3; i++) {
        const double *a = core->lattice[(i + 1) % 3], *b = core->lattice[(i + 2) % 3];
        for (int k = 0; k < 3; k++)
            core->reciprocal[i][k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
        edges *= sqrt(dot(core->lattice[i], core->lattice[i]));
    }
    const double volume = dot(core->lattice[0], core->reciprocal[0]);
    if (!(fabs(volume) > FLATTEST_CELL * edges)) return 0;
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++) core->reciprocal[i][k] /= volume;
        radius = fmin(radius, 0.5 / sqrt(dot(core->reciprocal[i], core->reciprocal[i])));
    }
    return radius;
}

/* Until now `species` has held the user's index of each. */
static void index_nuclei(core_state *core)
{
    core_nucleus *nuclei = core->nuclei;
    for (int64_t i = 0; i < core->nucleus_count; i++) {
        nuclei[nuclei[i].species].place = i;
        core->species_count += i == 0 || nuclei[i].charge != nuclei[i - 1].charge;
        nuclei[i].species = core->species_count - 1;
    }
}

int64_t fockext_core_size(int64_t nucleus_count)
{
    if (nucleus_count < 1 || nucleus_count > MOST_PARTICLES) return 0;
    return parameter_offset(nucleus_count) + nucleus_count * FOCKEXT_CORE_TERMS;
}

static int has_fit(double charge) { return charge >= 1 && charge <= FOCKEXT_CORE_MAX_FITTED && charge == (int)charge; }

static int init(double *core, int64_t size, int64_t nucleus_count, const double *charges, const double *nuclei,
                int64_t up, int64_t down, int64_t cutoff_count, const double *cutoffs, int periodic,
                const double *lattice, int fitted)
{
    core_state *state = (core_state *)core;
    if (!core) return FOCKEXT_BAD_POINTER;
    if (size > 0) state->mark = 0;
    if (!charges || !nuclei || (cutoff_count && !cutoffs) || (periodic && !lattice)) return FOCKEXT_BAD_POINTER;
    if (!fockext_core_size(nucleus_count) || size < fockext_core_size(nucleus_count)) return FOCKEXT_BAD_COUNT;
    if (up < 0 || down < 0 || up > MOST_PARTICLES || down > MOST_PARTICLES || up + down == 0) return FOCKEXT_BAD_COUNT;
    if (cutoff_count != 0 && cutoff_count != 1 && cutoff_count != nucleus_count) return FOCKEXT_BAD_COUNT;
    if (!moderate(nuclei, 3 * nucleus_count)) return FOCKEXT_BAD_NUCLEI;
    memset(core, 0, fockext_core_size(nucleus_count) * sizeof *core);
    state->up = up, state->down = down, state->periodic = periodic != 0;
    for (int i = 0; i < 3; i++) state->lattice[i][i] = state->reciprocal[i][i] = 1;
    const double room = periodic ? set_cell(state, lattice) : INFINITY;
    if (room == 0) return FOCKEXT_BAD_CELL;

    for (int64_t i = 0; i < nucleus_count; i++) {
        const double Z = charges[i], *x = nuclei + 3 * i;
        if (!(Z >= 1 && Z <= FOCKEXT_CORE_MAX_CHARGE)) return FOCKEXT_BAD_CHARGE;
        if (fitted && !has_fit(Z)) return FOCKEXT_NOT_FITTED;
        const double usual = fitted ? fockext_core_fitted_cutoff(Z) : fmin(fmin(CORE_CUTOFF, CORE_REACH / Z), room);
        const double cutoff = cutoff_count ? cutoffs[i % cutoff_count] : usual;
        if (!(cutoff >= CORE_LEAST_CUTOFF && cutoff <= 1e6)) return FOCKEXT_BAD_CUTOFF;
        if (cutoff > room * (1 + 1e-12)) return FOCKEXT_SMALL_CELL;
        state->nuclei[state->nucleus_count++] = (core_nucleus){{x[0], x[1], x[2]}, Z, cutoff, i, 0, 0};
    }
    if (!fockext_core_arrange(state)) return FOCKEXT_BAD_NUCLEI;
    index_nuclei(state);
    for (const core_nucleus *nucleus = state->nuclei; fitted && nucleus < state->nuclei + nucleus_count; nucleus++)
        memcpy(core + parameter_offset(nucleus_count) + nucleus->species * FOCKEXT_CORE_TERMS,
               fockext_fitted_cores[(int)nucleus->charge - 1].parameters, FOCKEXT_CORE_TERMS * sizeof *core);
    state->mark = CORE_MARK;
    return FOCKEXT_OK;
}

int fockext_core_init(double *core, int64_t size, int64_t nucleus_count, const double *charges, const double *nuclei,
                      int64_t up, int64_t down, int64_t cutoff_count, const double *cutoffs, int periodic,
                      const double *lattice)
{
    return init(core, size, nucleus_count, charges, nuclei, up, down, cutoff_count, cutoffs, periodic, lattice, 0);
}

int fockext_core_init_fitted(double *core, int64_t size, int64_t nucleus_count, const double *charges,
                             const double *nuclei, int64_t up, int64_t down, int periodic, const double *lattice)
{
    return init(core, size, nucleus_count, charges, nuclei, up, down, 0, NULL, periodic, lattice, 1);
}

double fockext_core_fitted_cutoff(double charge)
{
    return has_fit(charge) ? fockext_fitted_cores[(int)charge - 1].cutoff : NAN;
}

int64_t fockext_core_parameter_count(const double *core)
{
    return valid_core(core) ? valid_core(core)->species_count * FOCKEXT_CORE_TERMS : 0;
}

int fockext_core_set_parameters(double *core, int64_t count, const double *parameters)
{
    if (!valid_core(core) || !parameters) return FOCKEXT_BAD_POINTER;
    if (count != fockext_core_parameter_count(core)) return FOCKEXT_BAD_COUNT;
    if (!moderate(parameters, count)) return FOCKEXT_BAD_PARAMETER;
    memcpy(core + parameter_offset(valid_core(core)->nucleus_count), parameters, count * sizeof *core);
    return FOCKEXT_OK;
}

int fockext_core_get_parameters(const double *core, int64_t count, double *parameters)
{
    if (!valid_core(core) || !parameters) return FOCKEXT_BAD_POINTER;
    if (count != fockext_core_parameter_count(core)) return FOCKEXT_BAD_COUNT;
    memcpy(parameters, core + parameter_offset(valid_core(core)->nucleus_count), count * sizeof *core);
    return FOCKEXT_OK;
}

double fockext_core_cutoff(const double *core, int64_t nucleus)
{
    const core_state *state = valid_core(core);
    return state && nucleus >= 0 && nucleus < state->nucleus_count ? state->nuclei[state->nuclei[nucleus].place].cutoff
                                                                   : NAN;
}
