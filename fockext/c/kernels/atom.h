/* ln Psi of an ion, in the form of codegen/atoms/trial_basis.py.
 * The value is complete. The derivatives leave out those of -Z (r1 + r2) + r12/2, so they have no cusp. */
#ifndef FOCKEXT_ATOM_H
#define FOCKEXT_ATOM_H

#include "exp_log.h"
#include "polynomial.h"
#include "triangle.h"

/* R^m (ln R)^p / R^2, with the derivatives of its numerator with respect to ln R. */
INLINE void family_factor(int m, int p, vec ratio, vec log_ratio, jet *factor, int depth)
{
    jet_clear(factor->d, depth);
    vec power = splat(1);
    for (int n = 2; n < m; n++) power *= ratio;
    factor->d[VALUE] = power;
    if (depth > 0) {
        factor->d[D3] = (double)m * power;
        factor->d[D33] = (double)(m * m) * power;
    }
    for (int n = 0; n < p; n++) jet_times_third(factor->d, log_ratio, depth);
}

/* P/R^2 of one group, with the derivatives of P in (x, y, ln R). */
INLINE void atom_polynomials(const fockext_atom_data *atom, const vec *x, const vec *y, const vec *ratio,
                             const vec *log_ratio, jet *total, int depth)
{
    const double *coefficients = atom->coefficients;
    IN_GROUP(v, depth) jet_clear(total[v].d, depth);
    for (int p = 0; p < ATOM_FAMILIES; p++) {
        const fockext_atom_family *family = &fockext_atom_families[p];
        vec sums[GROUP_PARTS];
        IN_GROUP(v, depth) jet_clear(PACKED(sums, v, depth), depth);
        for (int n = family->polynomials - 1; n >= 0; n--, coefficients += family->shape.size) {
            add_polynomial(&family->shape, coefficients, x, y, sums, depth);
            if (n > 0) IN_GROUP(v, depth) jet_times_third(PACKED(sums, v, depth), 2 * ratio[v] - 1, depth);
        }
        for (int v = 0; v < GROUP(depth); v++) {
            vec *sum = PACKED(sums, v, depth);
            jet factor;
            if (depth > 0) { /* from 2R - 1 to ln R */
                const vec slope = 2 * ratio[v];
                sum[D3] *= slope;
                sum[D13] *= slope;
                sum[D23] *= slope;
                sum[D33] = mul_add(sum[D33], slope * slope, sum[D3]);
            }
            family_factor(family->leading_power, p, ratio[v], log_ratio[v], &factor, depth);
            jet_add_product(total[v].d, factor.d, sum, depth);
        }
    }
}

INLINE void atom_correction(const fockext_atom_data *atom, const triangles *t, jet *result, int depth)
{
    vec ratio[BLOCK], log_ratio[BLOCK], inverse[BLOCK];
    jet total[BLOCK];
    EACH(v) {
        inverse[v] = 1 / (t->w[v] + atom->length);
        ratio[v] = t->w[v] * inverse[v];
        log_ratio[v] = larger(ratio[v], splat(SHORTEST_DISTANCE));
    }
    logarithms(log_ratio);
    EACH_GROUP(v, depth) atom_polynomials(atom, t->x + v, t->y + v, ratio + v, log_ratio + v, total + v, depth);
    EACH(v) {
        vec *d = total[v].d;
        result[v].d[VALUE] = d[VALUE] * ratio[v] * ratio[v];
        if (depth == 0) continue;
        EACH_PART(c, depth) d[c] *= inverse[v] * inverse[v];
        const vec slope = atom->length * inverse[v], zero = splat(0); /* d ln R/d ln w */
        const chart_derivatives g = {
            {{d[VALUE], d[D1], d[D2], zero, d[D11], d[D22], zero, d[D12], zero, zero}},
            {slope * d[D3], slope * d[D13], slope * d[D23], zero},
            slope * (slope * d[D33] - (1 + ratio[v]) * d[D3]),
        };
        to_distances(t, v, &g, &result[v]);
    }
}

INLINE void atom_exponent(const fockext_wave *wave, const triangles *t, jet *result, int depth)
{
    const fockext_atom_data *atom = &fockext_atoms[(int)wave->Z - 1];
    const double rate = atom->rate;
    atom_correction(atom, t, result, depth);

    /* Each 2 cosh and 2 sinh is divided by exp(rate times the outer radius), so none overflows. */
    vec damping[BLOCK], sines[2][BLOCK], cosines[2][BLOCK], log_envelope[BLOCK];
    EACH(v) damping[v] = -rate * magnitude(t->side[0][v] - t->side[1][v]);
    exponentials(damping);
    for (int i = 0; i < 2; i++) {
        EACH(v) sines[i][v] = -2 * rate * t->side[i][v];
        exponentials_less_one(sines[i]);
        EACH(v) {
            const vec rising = choose(t->side[i][v] < t->side[1 - i][v], damping[v], splat(1));
            sines[i][v] *= -rising;
            cosines[i][v] = 2 * rising - sines[i][v];
        }
    }
    EACH(v) log_envelope[v] = 0.125 * (cosines[0][v] + cosines[1][v]) * (2 + t->side[2][v]);
    logarithms(log_envelope);

    EACH(v) {
        const vec r1 = t->side[0][v], r2 = t->side[1][v], r12 = t->side[2][v];
        vec *d = result[v].d;
        d[VALUE] += atom->log_origin + log_envelope[v] + (rate * larger(r1, r2) - wave->Z * (r1 + r2));
        if (depth == 0) continue;
        const vec cosh1 = cosines[0][v], cosh2 = cosines[1][v], scale = rate / (cosh1 + cosh2);
        const vec slope1 = scale * sines[0][v], slope2 = scale * sines[1][v], pair = 1 / (2 + r12);
        d[D1] += slope1;
        d[D2] += slope2;
        d[D3] -= 0.5 * r12 * pair;
        d[D11] += rate * scale * cosh1 - slope1 * slope1;
        d[D22] += rate * scale * cosh2 - slope2 * slope2;
        d[D12] -= slope1 * slope2;
        d[D33] -= pair * pair;
    }
}

#endif
