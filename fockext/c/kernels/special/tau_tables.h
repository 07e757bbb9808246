/* How the generated kernel of tau_l reads the tables of mu, lambda and A2. */
#ifndef FOCKEXT_TAU_TABLES_H
#define FOCKEXT_TAU_TABLES_H

#include "../simd/wide.h"

/* The polynomial in x whose coefficients are the mu^(i)_ln. */
INLINE wide tau_mu(int i, int l, wide x)
{
    int count;
    const fockext_rational *row = fockext_tau_row(i, l, &count);
    wide sum = {splat(row[count - 1].value), splat(row[count - 1].low)};
    for (int n = count - 2; n >= 0; n--)
        sum = wide_sum(wide_product(sum, x), (wide){splat(row[n].value), splat(row[n].low)});
    return sum;
}

INLINE wide tau_first_mu(int i, int l)
{
    const fockext_rational *first = fockext_tau_entry(i, l, 0);
    return (wide){splat(first->value), splat(first->low)};
}

INLINE vec tau_lambda(int l) { return splat(fockext_paper_lam(l)); }
INLINE vec tau_a2(int l) { return splat(fockext_paper_A2(l)); }

INLINE vec below(vec x, vec limit, vec yes, vec no) { return choose(x < limit, yes, no); }

#endif
