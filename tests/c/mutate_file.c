/* Damages a state's file in many ways, mends its checksum, and evaluates whatever still opens.
 * Each copy has an allocation of its exact size, so the address sanitizer sees any read outside it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fockext.h"

static uint64_t draw(uint64_t below)
{
    static uint64_t seed = 7;
    seed = seed * UINT64_C(6364136223846793005) + 1;
    return (seed >> 24) % below;
}

static void mend_checksum(unsigned char *data, size_t bytes)
{
    uint64_t sums[2] = {0, 0};
    for (size_t at = 0; at + 20 <= bytes; at += 4) {
        uint32_t word;
        memcpy(&word, data + at, 4);
        sums[0] += word, sums[1] += sums[0];
    }
    memcpy(data + bytes - 16, sums, 16);
}

/* Most changes go to the header and to the lists of shells and cells, which come first. */
static void damage(unsigned char *data, size_t bytes)
{
    static const uint32_t awkward[] = {0, 1, 2, 3, 4, 27, 28, 29, 64, 0x7fffffff, 0x80000000,
                                       0xffffffff, 0xfffffffe, 0x7ff80000, 0x7ff00000, 0x3ff00000};
    const size_t ranges[] = {88, 232, 700, 2500, bytes}, range = ranges[draw(5)];
    const size_t at = 4 * draw((range < bytes ? range : bytes) / 4);
    uint32_t word;
    memcpy(&word, data + at, 4);
    const uint64_t way = draw(3);
    word = way == 0 ? awkward[draw(16)] : way == 1 ? word + (uint32_t)draw(5) - 2 : word ^ (uint32_t)1 << draw(32);
    memcpy(data + at, &word, 4);
}

static void evaluate(const fockext_wave *wave)
{
    enum { POINTS = 64 };
    double x[POINTS][6], out[10 * POINTS];
    for (int n = 0; n < POINTS; n++) {
        const double sizes[] = {0, 1e-200, 1e-3, 0.01, 0.05, 0.3, 2, 30, 1e8, 1e200};
        const double size[] = {sizes[draw(10)], sizes[draw(10)]};
        for (int i = 0; i < 6; i++) x[n][i] = size[i / 3] * ((double)draw(1001) / 500 - 1);
    }
    fockext_psi_at_batch(wave, POINTS, &x[0][0], out);
    fockext_local_energy_at_batch(wave, POINTS, &x[0][0], out);
    fockext_vgl_batch(wave, POINTS, &x[0][0], out, out + POINTS, out + 7 * POINTS);
    fockext_log_derivatives(wave, 0.1, 0.2, 0.25, out);
}

int main(int argc, char **argv)
{
    static fockext_wave wave;
    static unsigned char original[1 << 22];
    FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
    if (!file) return 1;
    const size_t whole = fread(original, 1, sizeof original, file);
    int opened = 0, refused = 0;
    for (int trial = atoi(argv[2]); trial--;) {
        const uint64_t bytes = draw(8) ? whole : draw(2) ? draw(300) : 8 * draw(whole / 8);
        unsigned char *data = malloc(bytes + !bytes);
        memcpy(data, original, bytes);
        if (bytes >= 24 && draw(2)) memcpy(data + 16, &bytes, 8);
        for (uint64_t count = 1 + draw(3); bytes >= 40 && count--;) damage(data, bytes);
        if (bytes >= 40) mend_checksum(data, bytes);
        *(fockext_state_open(&wave, data, (int64_t)bytes) == FOCKEXT_OK ? &opened : &refused) += 1;
        evaluate(&wave);
        free(data);
    }
    printf("%d opened, %d refused\n", opened, refused);
    return fclose(file);
}
