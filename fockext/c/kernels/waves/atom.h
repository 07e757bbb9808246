/* ln Psi of a shipped ground state, as a jet in (r1, r2, r12). With R = w/(w + length) and polynomials T_pn,
 *
 *     ln Psi = ln Psi(0) - Z (r1 + r2) + weight ln((cosh(rate r1) + cosh(rate r2))/2) + ln(1 + r12/2)
 *              + power (ln(1 + r/length) - r/(r + length)) + P,
 *     P = sum over p and n of R^(2 max(p, 1)) (ln R)^p (2R - 1)^n T_pn(x, y).
 *
 * The value is complete. The derivatives leave out those of -Z (r1 + r2) + r12/2, so they have no cusp. */
#ifndef FOCKEXT_ATOM_H
#define FOCKEXT_ATOM_H

#include "fock_sum.h"

/* R^m (ln R)^p / R^2, with the derivatives of its numerator with respect to ln R. */
INLINE void family_factor(int m, int p, vec ratio, vec log_ratio, jet *factor, int depth)
{
    const vec power = integer_power(ratio, m - 2);
    jet_clear(factor, depth);
    factor->d[VALUE] = power;
    if (depth > 0) {
        factor->d[D3] = (double)m * power;
        factor->d[D33] = (double)(m * m) * power;
    }
    for (int n = 0; n < p; n++) jet_times_third(factor, log_ratio, depth);
}

OUTLINE void atom_sums(const fockext_atom_data *atom, triangle *t, block b)
{
    const double *coefficients = atom->coefficients;
    block_sums s;
    start_block(&s, t, b);
    EACH(v, b) s.z[v] = 2 * (t[v].w / (t[v].w + atom->length)) - 1;
    for (int p = 0; p < ATOM_FAMILIES; p++) {
        const fockext_atom_family *family = &fockext_atom_families[p];
        for (int n = 0; n < family->polynomials; n++, coefficients += family->shape.size)
            step_sums(family->shape, coefficients, &s, n == 0);
        EACH(v, b) t[v].sums[p] = s.sum[v];
    }
}

/* P/R^2, with the derivatives of P in (x, y, ln R). */
INLINE void atom_polynomials(const fockext_atom_data *atom, const triangle *t, vec ratio, jet *total, int depth)
{
    const double *coefficients = atom->coefficients;
    const vec log_ratio = logarithm(larger(ratio, splat(SHORTEST_DISTANCE)));
    jet_clear(total, depth);
    for (int p = 0; p < ATOM_FAMILIES; p++) {
        const fockext_atom_family *family = &fockext_atom_families[p];
        jet sum, factor;
        jet_clear(&sum, depth);
        if (depth == 0) sum.d[VALUE] = t->sums[p];
        for (int n = family->polynomials - 1; depth > 0 && n >= 0; n--, coefficients += family->shape.size) {
            add_hessian(family->shape, coefficients, t->x, t->y, &sum);
            if (n > 0) jet_times_third(&sum, 2 * ratio - 1, depth);
        }
        if (depth > 0) { /* from 2R - 1 to ln R */
            const vec slope = 2 * ratio;
            sum.d[D3] *= slope;
            sum.d[D13] *= slope;
            sum.d[D23] *= slope;
            sum.d[D33] = mul_add(sum.d[D33], slope * slope, sum.d[D3]);
        }
        family_factor(family->leading_power, p, ratio, log_ratio, &factor, depth);
        jet_add_product(total, &factor, &sum, depth);
    }
}

INLINE void atom_correction(const fockext_atom_data *atom, const triangle *t, jet *result, int depth)
{
    const vec inverse = 1 / (t->w + atom->length), ratio = t->w * inverse;
    jet total;
    atom_polynomials(atom, t, ratio, &total, depth);
    vec *d = total.d;
    const vec value = d[VALUE] * ratio * ratio;
    if (depth > 0) {
        EACH_PART(c, depth) d[c] *= inverse * inverse;
        const vec slope = atom->length * inverse, zero = splat(0); /* d ln R/d ln w */
        const chart_derivatives g = {
            {{zero, d[D1], d[D2], zero, d[D11], d[D22], zero, d[D12], zero, zero}},
            {slope * d[D3], slope * d[D13], slope * d[D23], zero},
            slope * (slope * d[D33] - (1 + ratio) * d[D3]),
        };
        to_distances(t, &g, result, depth);
    }
    result->d[VALUE] = value;
}

/* Adds power (ln(1 + r/length) - r/(r + length)), which starts as r^2 and gives the tail its power of r. */
INLINE void add_tail_power(const fockext_atom_data *atom, const triangle *t, jet *result, int depth)
{
    const vec sum = t->r + atom->length, inverse = 1 / sum, share = t->r * inverse;
    vec *d = result->d;
    d[VALUE] += atom->power * (logarithm(sum * (1 / atom->length)) - share);
    if (depth == 0) return;
    const vec slope = atom->power * inverse * share, bend = atom->power * inverse * inverse, along = -2 * share * bend;
    d[D1] += slope * t->r_slope[0];
    d[D2] += slope * t->r_slope[1];
    d[D11] += bend + along * t->r_slope[0] * t->r_slope[0];
    d[D22] += bend + along * t->r_slope[1] * t->r_slope[1];
    d[D12] += along * t->r_slope[0] * t->r_slope[1];
}

INLINE void atom_exponent(const fockext_wave *wave, const triangle *t, jet *result, int depth)
{
    const fockext_atom_data *atom = &fockext_atoms[(int)wave->Z - 1];
    const double rate = atom->rate, weight = atom->weight;
    const vec r1 = t->side[0], r2 = t->side[1], r12 = t->side[2];

    /* Each 2 cosh and 2 sinh is divided by exp(rate times the outer radius), so none overflows. */
    const vec damping = exponential(-rate * magnitude(r1 - r2));
    vec sines[2], cosines[2], *d = result->d;
    UNROLL for (int i = 0; i < 2; i++) {
        const vec rising = choose(t->side[i] < t->side[1 - i], damping, splat(1));
        sines[i] = -rising * exponential_less_one(-2 * rate * t->side[i]);
        cosines[i] = 2 * rising - sines[i];
    }
    const vec log_cosines = logarithm(0.25 * (cosines[0] + cosines[1])) + rate * larger(r1, r2);
    atom_correction(atom, t, result, depth);
    add_tail_power(atom, t, result, depth);
    d[VALUE] += atom->log_origin + logarithm(1 + 0.5 * r12) + (weight * log_cosines - wave->Z * (r1 + r2));
    if (depth == 0) return;
    const vec scale = rate / (cosines[0] + cosines[1]), pair_slope = 1 / (2 + r12);
    const vec slope1 = scale * sines[0], slope2 = scale * sines[1];
    d[D1] += weight * slope1;
    d[D2] += weight * slope2;
    d[D3] -= 0.5 * r12 * pair_slope;
    d[D11] += weight * (rate * scale * cosines[0] - slope1 * slope1);
    d[D22] += weight * (rate * scale * cosines[1] - slope2 * slope2);
    d[D12] -= weight * (slope1 * slope2);
    d[D33] -= pair_slope * pair_slope;
}

#endif
