/* Tests of the C interface, meant to run under the sanitizers. Arrays are on the heap, at their exact size.
 * Waves are static, to leave the promised stack to the library. */
#define _POSIX_C_SOURCE 200809L
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fockext.h"

#ifndef STACK_KB
#define STACK_KB 96
#endif

#ifndef MISMATCH
#define MISMATCH 0 /* between a batch and single calls */
#endif

static int checks, failures;
#define CHECK(condition) (checks++, (condition) || (failures++, printf("line %d: %s\n", __LINE__, #condition)))

static int is_number(double x) { return !isnan(x); }

static int agree(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (!(a[i] == b[i] || fabs(a[i] - b[i]) <= MISMATCH * (1 + fabs(a[i])))) return 0;
    return 1;
}

static int same(double a, double b) { return agree(&a, &b, 1); }

static double *filled(int count, double low, double high)
{
    double *values = malloc((count > 0 ? count : 1) * sizeof *values);
    for (int i = 0; i < count; i++) values[i] = low + (high - low) * rand() / RAND_MAX;
    return values;
}

static void statuses(void)
{
    static fockext_wave wave;
    double E, a[FOCKEXT_FREE_COUNT], out[10];
    CHECK(fockext_expansion_init(NULL, 2, -3, NULL, 4, FOCKEXT_SERIES) == FOCKEXT_BAD_POINTER);
    CHECK(fockext_expansion_init(&wave, 2, -3, NULL, 9, FOCKEXT_SERIES) == FOCKEXT_BAD_ORDER);
    CHECK(fockext_expansion_init(&wave, 2, -3, NULL, 4, 7) == FOCKEXT_BAD_FORM);
    CHECK(fockext_expansion_init(&wave, NAN, -3, NULL, 4, FOCKEXT_SERIES) == FOCKEXT_BAD_PARAMETER);
    CHECK(fockext_jastrow_init(&wave, 2, 0, 2, -3, NULL) == FOCKEXT_BAD_CUTOFF);
    CHECK(fockext_default_parameters(NAN, &E, a) == FOCKEXT_BAD_CHARGE);
    CHECK(fockext_default_parameters(1e300, &E, a) == FOCKEXT_BAD_PARAMETER);
    CHECK(fockext_atom_init(&wave, 11) == FOCKEXT_BAD_CHARGE);
    CHECK(isnan(fockext_psi(&wave, 1, 1, 1)) && isnan(fockext_psi(NULL, 1, 1, 1)));
    CHECK(isnan(fockext_vgl(&wave, (double[]){1, 0, 0, 0, 1, 0}, out, out + 6)) && isnan(out[7]));
    CHECK(fockext_jastrow_init(&wave, 2, 1, 2, -3, NULL) == FOCKEXT_OK);
    CHECK(isnan(fockext_local_energy(&wave, 1, 1, 1)) && isnan(fockext_coefficient(&wave, 3, 0, 1, 1)));
    CHECK(strstr(fockext_status_message(FOCKEXT_BAD_ORDER), "order"));
}

static void known_values(void)
{
    const double pi = acos(-1);
    static fockext_wave helium, wave;
    CHECK(fabs(fockext_psi21(1.2, 1, 2) + 2 * (pi - 2) / (3 * pi) * sin(1.2) * cos(1)) < 1e-15);
    CHECK(fabs(fockext_dilog(-1) + pi * pi / 12) < 1e-15);
    CHECK(fockext_paper_lam(3) == 495 && fockext_paper_mu(3, 5, 1) == -14.0 / 9);
    CHECK(fockext_atom_init(&helium, 2) == FOCKEXT_OK);
    CHECK(fabs(fockext_local_energy(&helium, 0.5, 1, 0.9) + 2.903724377) < 1e-6);
    CHECK(fabs(fockext_psi(&helium, 0.3, 0.4, 0.5) - 0.43122881342730) < 1e-13);
    for (int i = 0; i < 3; i++) {
        const double bad = i == 0 ? NAN : i == 1 ? INFINITY : -INFINITY, ones[] = {1, 1, 1, 1, 1};
        const double mixed[] = {1, bad, 1, 1, 1}, x[] = {1, 0, 0, 0, bad, 0};
        double out[8], other;
        fockext_psi30_batch(5, mixed, ones, 2, -3, 0.5, out);
        CHECK(is_number(out[0]) && isnan(out[1]) && isnan(fockext_psi30(1, 1, bad, -3, 0.5)));
        fockext_local_energy_batch(&helium, 5, ones, ones, mixed, out);
        CHECK(is_number(out[0]) && isnan(out[1]) && isnan(fockext_psi(&helium, bad, 1, 1)));
        CHECK(isnan(fockext_vgl(&helium, x, out, out + 6)) && isnan(fockext_psi10(1, bad, 2)));
        CHECK(isnan(fockext_dilog(bad)) && isnan(fockext_clausen(bad)) && isnan(fockext_harmonic(2, 1, bad, 1)));
        CHECK(isnan(fockext_paper_tau(3, bad)) && isnan(fockext_paper_psi20_closed(1, 1, 2, bad)));
        fockext_complex_dilog(1, bad, out, &other);
        CHECK(isnan(out[0]) && isnan(other));
        fockext_hyperspherical(1, 1, bad, out, out + 1, out + 2);
        fockext_distances(bad, 1, 1, out + 3, out + 4, out + 5);
        CHECK(isnan(out[0]) && isnan(out[3]));
        CHECK(fockext_expansion_init(&wave, 2, bad, NULL, 4, FOCKEXT_SERIES) == FOCKEXT_BAD_PARAMETER);
        CHECK(fockext_jastrow_init(&wave, 2, bad, 2, -3, NULL) == FOCKEXT_BAD_CUTOFF);
        CHECK(fockext_default_parameters(bad, out, out) == FOCKEXT_BAD_CHARGE);
        CHECK(!fockext_expansion_init(&wave, 2, -3, NULL, 4, FOCKEXT_SERIES) &&
              isinf(fockext_local_energy(&wave, 0, 1, 1)));
    }
    CHECK(isnan(fockext_psi30(4, 1, 2, -3, 0)) && isnan(fockext_psi(&helium, 1, 1, 3)));
    for (int i = -1; i < 600; i += i < 70 ? 1 : 147) {
        const int in_tables = i >= 3 && i <= FOCKEXT_MAX_L, in_series = i >= 0 && i <= FOCKEXT_MAX_L;
        CHECK(is_number(fockext_paper_tau(i, 1)) == in_series && is_number(fockext_paper_c(i)) == in_series);
        CHECK(is_number(fockext_paper_D(FOCKEXT_MAX_D_ORDER, i)) == in_series &&
              is_number(fockext_paper_A2(i)) == in_tables);
        CHECK(is_number(fockext_paper_mu(3, i, i - 3)) == in_tables && isnan(fockext_paper_mu(3, i, i - 2)));
    }
}

static void batches_match_single_calls(const fockext_wave *wave, int n)
{
    const int count = fockext_parameter_count(wave);
    double *r1 = filled(n, 0.2, 0.3), *r2 = filled(n, 0.2, 0.3), *r12 = filled(n, 0.1, 0.4),
           *x = filled(6 * n, -0.2, 0.2);
    double *psi = filled(n, 0, 0), *energy = filled(n, 0, 0), *jets = filled(10 * n, 0, 0), *psi40 = filled(n, 0, 0);
    double *value = filled(n, 0, 0), *gradient = filled(6 * n, 0, 0), *laplacian = filled(2 * n, 0, 0);
    double *varied = filled(count * n, 0, 0), one[10], two[2];
    fockext_psi40_batch(n, r1, r2, 2, -3, 0.5, 0.1, 0.2, psi40);
    fockext_psi_batch(wave, n, r1, r2, r12, psi);
    fockext_local_energy_batch(wave, n, r1, r2, r12, energy);
    fockext_log_derivatives_batch(wave, n, r1, r2, r12, jets);
    fockext_parameter_derivatives_batch(wave, n, r1, r2, r12, varied);
    fockext_vgl_batch(wave, n, x, value, gradient, laplacian);
    for (int i = 0; i < n; i++) {
        CHECK(same(psi40[i], fockext_psi40(r1[i], r2[i], 2, -3, 0.5, 0.1, 0.2)));
        CHECK(same(psi[i], fockext_psi(wave, r1[i], r2[i], r12[i])));
        CHECK(count ? isnan(energy[i]) : same(energy[i], fockext_local_energy(wave, r1[i], r2[i], r12[i])));
        fockext_log_derivatives(wave, r1[i], r2[i], r12[i], one);
        CHECK(agree(one, jets + 10 * i, 10));
        fockext_parameter_derivatives(wave, r1[i], r2[i], r12[i], one);
        CHECK(agree(one, varied + count * i, count));
        CHECK(same(value[i], fockext_vgl(wave, x + 6 * i, one, two)));
        CHECK(agree(one, gradient + 6 * i, 6) && agree(two, laplacian + 2 * i, 2));
    }
    double *arrays[] = {r1, r2, r12, x, psi, energy, jets, psi40, value, gradient, laplacian, varied};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
}

/* Hosts may trap these flags. */
static void coalescences_raise_no_flag(const fockext_wave *wave)
{
    const double r1[] = {0, 0.2, 0.2, 0, 0.1}, r2[] = {0.2, 0, 0.2, 0, 0.1}, r12[] = {0.2, 0.2, 0, 0, 0.2};
    const double x[] = {0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0};
    double out[50];
    feclearexcept(FE_ALL_EXCEPT);
    fockext_psi_batch(wave, 5, r1, r2, r12, out);
    fockext_local_energy_batch(wave, 5, r1, r2, r12, out);
    fockext_log_derivatives_batch(wave, 5, r1, r2, r12, out);
    fockext_vgl_batch(wave, 4, x, out, out + 4, out + 28);
    for (int i = 0; i < 4; i++) fockext_vgl(wave, x + 6 * i, out, out + 6);
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
}

static void special_functions(void)
{
    enum { COUNT = 67 };
    double *x = filled(COUNT, -9, 1), *angle = filled(COUNT, 0, 3.14), out[4][COUNT], re, im;
    x[0] = 1, x[1] = 0, x[2] = -1e300, angle[0] = 0;
    feclearexcept(FE_ALL_EXCEPT);
    fockext_dilog_batch(COUNT, x, out[0]);
    fockext_clausen_batch(COUNT, x, out[1]);
    fockext_paper_tau_batch(COUNT, 10, angle, out[2]);
    fockext_paper_psi20_closed_batch(COUNT, angle, angle, 2, -3, out[3]);
    for (int i = 0; i < COUNT; i++) {
        CHECK(same(out[0][i], fockext_dilog(x[i])) && same(out[1][i], fockext_clausen(x[i])));
        CHECK(same(out[2][i], fockext_paper_tau(10, angle[i])));
        CHECK(same(out[3][i], fockext_paper_psi20_closed(angle[i], angle[i], 2, -3)));
        CHECK(fabs(out[3][i] - fockext_psi20(angle[i], angle[i], 2, -3, 2 * 0.315837354859940558)) < 2e-14);
        fockext_complex_dilog(cos(angle[i]), sin(angle[i]), &re, &im);
        CHECK(fabs(im - fockext_clausen(angle[i])) < 4e-15);
        fockext_complex_dilog(x[i], x[COUNT - 1 - i], &re, &im);
    }
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    free(x), free(angle);
}

static void core_factor(void)
{
    enum { WALKERS = 21, P = 2 * FOCKEXT_CORE_TERMS };
    const double charges[] = {3, 1}, nuclei[] = {0, 0, 0, 0, 0, 9}, flat[9] = {1}, cell[] = {5, 0, 0, 0, 5, 0, 0, 0, 5},
                 wide = 3;
    const int64_t size = fockext_core_size(2);
    double *core = filled((int)size, 0, 0), *p = filled(P, -1, 1), *x = filled(6 * WALKERS, -1, 1), one[9], jet[10],
           divided[10];
    double *value = filled(WALKERS * P, 0, 0), *gradient = filled(WALKERS * P * 6, 0, 0),
           *laplacian = filled(WALKERS * P * 2, 0, 0);
    CHECK(fockext_core_init(core, size - 1, 2, charges, nuclei, 1, 1, 0, NULL, 0, NULL) == FOCKEXT_BAD_COUNT);
    CHECK(fockext_core_init(core, size, 2, nuclei, nuclei, 1, 1, 0, NULL, 0, NULL) == FOCKEXT_BAD_CHARGE);
    CHECK(fockext_core_init(core, size, 2, charges, flat + 1, 1, 1, 0, NULL, 0, NULL) == FOCKEXT_BAD_NUCLEI);
    CHECK(fockext_core_init(core, size, 2, charges, nuclei, 1, 1, 0, NULL, 1, flat) == FOCKEXT_BAD_CELL);
    CHECK(fockext_core_init(core, size, 2, charges, nuclei, 1, 1, 1, &wide, 1, cell) == FOCKEXT_SMALL_CELL);
    CHECK(fockext_core_vgl(core, 1, 2, x, one, NULL, NULL) == FOCKEXT_BAD_POINTER &&
          isnan(fockext_core_cutoff(core, 0)));
    CHECK(fockext_core_init(core, size, 2, charges, nuclei, 1, 1, 0, NULL, 0, NULL) == FOCKEXT_OK);
    CHECK(fockext_core_set_parameters(core, P - 1, p) == FOCKEXT_BAD_COUNT && !fockext_core_set_parameters(core, P, p));
    CHECK(fockext_core_vgl(core, 1, 3, x, one, NULL, NULL) == FOCKEXT_BAD_COUNT);
    CHECK(fockext_core_electron_vgl(core, 1, 2, x, 2, x, one, NULL, NULL) == FOCKEXT_BAD_COUNT);

    memset(x, 0, 9 * sizeof *x); /* the origin, and one electron on the nucleus */
    feclearexcept(FE_ALL_EXCEPT);
    CHECK(!fockext_core_vgl(core, WALKERS, 2, x, value, gradient, laplacian));
    for (int w = 0; w < WALKERS; w++) {
        const double *a = x + 6 * w, *b = a + 3;
        const double r1 = hypot(a[0], hypot(a[1], a[2])), r2 = hypot(b[0], hypot(b[1], b[2]));
        const double r12 = hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
        CHECK(!fockext_core_vgl(core, 1, 2, a, one, one + 1, one + 7) && same(one[0], value[w]));
        CHECK(agree(one + 1, gradient + 6 * w, 6) && agree(one + 7, laplacian + 2 * w, 2));
        CHECK(!fockext_core_electron_vgl(core, 1, 2, a, 0, a, one, one + 1, one + 4) &&
              fabs(one[0] - value[w]) < 1e-13);
        CHECK(!fockext_core_distances(core, 0, -1, 0, 1, &r1, &r2, &r12, jet) && fabs(jet[0] - value[w]) < 1e-13);
        CHECK(!fockext_core_distances(core, 0, -1, 1, 1, &r1, &r2, &r12, divided) && isfinite(divided[1] + divided[8]));
        if (r1 == 0) continue;
        /* The gradient and the Laplacian, as QMCPACK makes them. */
        double along = 0, squares = 0;
        for (int k = 0; k < 3; k++) {
            CHECK(fabs(divided[1] * a[k] + divided[3] * (a[k] - b[k]) - one[1 + k]) < 1e-11);
            along += a[k] * (a[k] - b[k]), squares += one[1 + k] * one[1 + k];
        }
        CHECK(fabs(jet[4] + jet[6] + 2 * (divided[1] + divided[3] + divided[8] * along) + squares - one[4]) < 1e-10);
        CHECK(fabs(divided[2] * r2 - jet[2]) + fabs(divided[7] * r1 * r2 - jet[7]) < 1e-11);
        CHECK(!fockext_core_parameter_vgl(core, 1, 2, a, value + WALKERS, NULL, NULL));
        CHECK(!fockext_core_distances(core, 0, w, 0, 1, &r1, &r2, &r12, jet));
        CHECK(fabs(jet[0] - value[WALKERS + FOCKEXT_CORE_TERMS + w]) < 1e-13);
    }
    CHECK(!fockext_core_parameter_vgl(core, WALKERS, 2, x, value, gradient, laplacian));
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    x[7] = NAN;
    CHECK(!fockext_core_vgl(core, 3, 2, x, value, gradient, laplacian) && isnan(value[1]) &&
          is_number(value[0] + value[2]));
    free(core), free(p), free(x), free(value), free(gradient), free(laplacian);
}

static void fitted_parameters(void)
{
    enum { P = 2 * FOCKEXT_CORE_TERMS };
    const double charges[] = {3, 1, FOCKEXT_CORE_MAX_FITTED + 1}, nuclei[] = {0, 0, 0, 0, 0, 3};
    const double cell[] = {3, 0, 0, 0, 9, 0, 0, 0, 9};
    const int64_t size = fockext_core_size(2);
    double *core = filled((int)size, 0, 0), p[P];
    CHECK(fockext_core_init_fitted(core, size, 2, charges + 1, nuclei, 2, 2, 0, NULL) == FOCKEXT_NOT_FITTED);
    CHECK(fockext_core_init_fitted(core, size, 2, charges, nuclei, 2, 2, 1, cell) == FOCKEXT_SMALL_CELL);
    CHECK(fockext_core_get_parameters(core, P, p) == FOCKEXT_BAD_POINTER && isnan(fockext_core_fitted_cutoff(2.5)));
    CHECK(!fockext_core_init_fitted(core, size, 2, charges, nuclei, 2, 2, 0, NULL));
    CHECK(fockext_core_get_parameters(core, P - 1, p) == FOCKEXT_BAD_COUNT && !fockext_core_get_parameters(core, P, p));
    CHECK(p[0] == 0 && p[P - 1] != 0 && fockext_core_cutoff(core, 0) == fockext_core_fitted_cutoff(3));
    free(core);
}

static void require_close(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++) CHECK(fabs(a[i] - b[i]) < 1e-13 * (1 + fabs(a[i])));
}

/* A crystal large enough for the tree, and functions that reduce their arguments, under a host's rounding modes. */
static void rounding_modes(void)
{
    enum { M = 60, N = 240, POINTS = 21 };
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    static fockext_wave helium;
    const double cell[] = {12, 0, 0, 3, 13, 0, -2, 4, 14};
    const int64_t size = fockext_core_size(M);
    double *core = filled((int)size, 0, 0), *charges = filled(M, 3, 3), *nuclei = filled(3 * M, 0, 12);
    double *x = filled(3 * N, -20, 20), *r = filled(POINTS, 0.1, 1);
    double(*out)[4][POINTS + FOCKEXT_CORE_TERMS] = calloc(4, sizeof *out);
    CHECK(!fockext_atom_init(&helium, 2));
    for (int m = 0; m < 4; m++) {
        CHECK(!fesetround(modes[m]));
        CHECK(!fockext_core_init_fitted(core, size, M, charges, nuclei, N / 2, N / 2, 1, cell));
        CHECK(!fockext_core_parameter_vgl(core, 1, N, x, out[m][0], NULL, NULL) && out[m][0][9] != 0);
        CHECK(!fockext_core_vgl(core, 1, N, x, out[m][1], NULL, NULL));
        for (int e = 1; e < POINTS; e++)
            CHECK(!fockext_core_electron_vgl(core, 1, N, x, e, x + 3 * e, out[m][1] + e, NULL, NULL));
        fockext_clausen_batch(POINTS, x, out[m][2]);
        fockext_psi_batch(&helium, POINTS, r, r, r, out[m][3]);
        out[m][2][POINTS] = fockext_clausen(x[0]), out[m][3][POINTS] = fockext_psi(&helium, 0.4, 0.5, 0.6);
        fesetround(FE_TONEAREST);
        for (int i = 0; i < 4; i++) require_close(out[m][i], out[0][i], POINTS + FOCKEXT_CORE_TERMS);
    }
    free(core), free(charges), free(nuclei), free(x), free(r), free(out);
}

typedef struct {
    const fockext_wave *wave;
    double sum;
} job;

static void *sum_energies(void *argument)
{
    job *work = argument;
    for (int i = 0; i < 500; i++) work->sum += fockext_local_energy(work->wave, 0.5, 0.6, 0.2 + 0.001 * i);
    return NULL;
}

static void threads_share_a_wave(const fockext_wave *wave)
{
    job jobs[] = {{wave, 0}, {wave, 0}};
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, sum_energies, &jobs[0]) == 0);
    sum_energies(&jobs[1]);
    CHECK(pthread_join(thread, NULL) == 0 && jobs[0].sum == jobs[1].sum);
}

static void *run_all(void *unused)
{
    static fockext_wave waves[7];
    const int sizes[] = {0, 1, 3, 4, 15, 16, 17, 33, 64, 67};
    double E, a[FOCKEXT_FREE_COUNT];
    statuses();
    known_values();
    special_functions();
    core_factor();
    fitted_parameters();
    rounding_modes();
    CHECK(!fockext_default_parameters(2, &E, a) && !fockext_atom_init(&waves[0], 10));
    CHECK(!fockext_jastrow_init(&waves[1], 2, 1, 2, E, a) && !fockext_jastrow_init(&waves[2], 2, 0.36, 8, E, a));
    CHECK(!fockext_expansion_init(&waves[3], 2, E, a, 1, FOCKEXT_EXPONENTIAL));
    CHECK(!fockext_expansion_init(&waves[4], 2, E, a, 8, FOCKEXT_EXPONENTIAL));
    CHECK(!fockext_expansion_init(&waves[6], 2, E, a, 8, FOCKEXT_SERIES));
    CHECK(!fockext_triplet_init(&waves[5], 2, E, a, 8, FOCKEXT_EXPONENTIAL));
    for (int w = 0; w < 7; w++)
        for (int i = 0; i < 10; i++) batches_match_single_calls(&waves[w], sizes[i]);
    for (int w = 0; w < 6; w++) coalescences_raise_no_flag(&waves[w]);
    threads_share_a_wave(&waves[0]);
    return unused;
}

/* Everything runs on the stack that the header promises to stay within. */
int main(void)
{
    static const size_t guard = 1 << 20; /* a large frame would jump over a small one */
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setguardsize(&attributes, guard));
    CHECK(!pthread_attr_setstacksize(&attributes, STACK_KB * 1024));
    CHECK(!pthread_create(&thread, &attributes, run_all, NULL) && !pthread_join(thread, NULL));
    printf("%s: %d checks, %d wrong\n", fockext_instruction_set(), checks, failures);
    return failures != 0;
}
