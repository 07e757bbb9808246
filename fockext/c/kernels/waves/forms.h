/* Each kind of wave that is a function of the three distances, behind one interface. */
#ifndef FOCKEXT_FORMS_H
#define FOCKEXT_FORMS_H

#include "atom.h"
#include "jastrow.h"
#include "s_state.h"

/* How the first derivatives of a form's jet relate to the cusps. */
typedef enum {
    CUSPS_LEFT_OUT, /* it keeps them exactly, and gives only the excess over them, free of cancellation */
    NO_CUSPS,       /* a factor that has none */
    INEXACT_CUSPS   /* the slopes are whole, and its Laplacian has true poles */
} cusp_kind;

/* For a triplet, the values and the jet are those of Phi = Psi/(r1^2 - r2^2). */
typedef struct {
    void (*values)(const fockext_wave *, triangle *, block, vec *);
    void (*energies)(const fockext_wave *, triangle *, block, vec *);
    void (*log_jet)(const fockext_wave *, triangle *, jet *);
    cusp_kind cusps;
} wave_form;

/* ---- The expansion, cut as a series or in its logarithm ---- */

OUTLINE void series_values(const fockext_wave *wave, triangle *t, block b, vec *values)
{
    expansion_sums(wave, t, b, values);
    EACH(v, b) values[v] += 1;
}

OUTLINE void series_energies(const fockext_wave *wave, triangle *t, block b, vec *energies)
{
    series_sums(wave->triplet, wave->folded, last_order(wave), t, b);
    EACH(v, b) energies[v] = series_energy(wave, &t[v]);
}

OUTLINE void series_jet(const fockext_wave *wave, triangle *t, jet *u)
{
    expansion_jet(wave, t, u);
    EACH_OF(i, 3) u->d[D1 + i] += cusp_slope(wave, i);
    u->d[VALUE] += 1;
    jet_logarithm(u);
}

OUTLINE void exponential_values(const fockext_wave *wave, triangle *t, block b, vec *values)
{
    expansion_sums(wave, t, b, values);
    EACH(v, b) values[v] = exponential(values[v]);
}

OUTLINE void exponential_energies(const fockext_wave *wave, triangle *t, block b, vec *energies)
{
    EACH(v, b) find_cosines(&t[v]), energies[v] = exponential_energy(wave, &t[v]);
}

/* ---- The Jastrow factor ---- */

OUTLINE void jastrow_values(const fockext_wave *wave, triangle *t, block b, vec *values)
{
    jastrow_sums(wave, t, b);
    EACH(v, b) {
        jet sum;
        jastrow_exponent(wave, &t[v], &sum, 0);
        values[v] = sum.d[VALUE];
    }
    EACH(v, b) values[v] = exponential(values[v]);
}

OUTLINE void jastrow_jet(const fockext_wave *wave, triangle *t, jet *u) { jastrow_exponent(wave, t, u, 2); }

/* ---- The ten fitted ground states ---- */

OUTLINE void atom_values(const fockext_wave *wave, triangle *t, block b, vec *values)
{
    atom_sums(&fockext_atoms[(int)wave->Z - 1], t, b);
    EACH(v, b) {
        jet sum;
        atom_exponent(wave, &t[v], &sum, 0);
        values[v] = sum.d[VALUE];
    }
    EACH(v, b) values[v] = exponential(values[v]);
}

OUTLINE void atom_jet(const fockext_wave *wave, triangle *t, jet *u) { atom_exponent(wave, t, u, 2); }

OUTLINE void atom_energies(const fockext_wave *wave, triangle *t, block b, vec *energies)
{
    EACH(v, b) {
        jet u;
        find_cosines(&t[v]);
        atom_jet(wave, &t[v], &u);
        energies[v] = choose(t[v].w == 0, splat(wave->E), energy_of_jet(wave, &t[v], u));
    }
}

/* By the kind of a wave. */
static const wave_form FORMS[] = {
    [SERIES_KIND] = {series_values, series_energies, series_jet, INEXACT_CUSPS},
    [EXPONENTIAL_KIND] = {exponential_values, exponential_energies, expansion_jet, CUSPS_LEFT_OUT},
    [JASTROW_KIND] = {jastrow_values, NULL, jastrow_jet, NO_CUSPS},
    [ATOM_KIND] = {atom_values, atom_energies, atom_jet, CUSPS_LEFT_OUT},
    [STATE_KIND] = {state_values, state_energies, state_jet, CUSPS_LEFT_OUT},
};

#endif
