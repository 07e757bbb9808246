/* Opens the file of a state. All that the kernels will take as an index or a count is checked here, once. */
#include "kernels/data/paths.h"

#define MOST_N 10
#define MOST_CHARGE 120

/* Fletcher's two sums of the 32-bit words, modulo 2^64. They are the file's last 16 bytes. */
static int has_its_checksum(const unsigned char *data, uint64_t bytes)
{
    uint64_t sum = 0, sum_of_sums = 0, stored[2];
    for (uint64_t at = 0; at < bytes - CHECKSUM_BYTES; at += 4) {
        uint32_t word;
        memcpy(&word, data + at, sizeof word);
        sum += word, sum_of_sums += sum;
    }
    memcpy(stored, data + bytes - CHECKSUM_BYTES, sizeof stored);
    return stored[0] == sum && stored[1] == sum_of_sums;
}

static int is_whole(const void *data, uint64_t bytes)
{
    static const unsigned char magic[] = {0x89, 'F', 'O', 'C', 'K', '\r', '\n', 0x1a};
    static const uint16_t one = 1;
    const state_header *header = (const state_header *)data;
    if (memcmp(data, magic, bytes < sizeof magic ? bytes : sizeof magic) || !*(const unsigned char *)&one)
        return FOCKEXT_FOREIGN_FILE;
    if (bytes < sizeof magic + sizeof(uint32_t)) return FOCKEXT_SHORT_FILE;
    uint32_t version;
    memcpy(&version, (const char *)data + sizeof magic, sizeof version);
    if (version > STATE_VERSION) return FOCKEXT_LATER_FILE;
    if (bytes < sizeof *header + CHECKSUM_BYTES || bytes < header->bytes) return FOCKEXT_SHORT_FILE;
    if (version == 0 || bytes != header->bytes || bytes % 8 || !has_its_checksum((const unsigned char *)data, bytes))
        return FOCKEXT_DAMAGED_FILE;
    return FOCKEXT_OK;
}

static int describes_a_state(const state_header *h)
{
    if (h->L >= MOST_COMPONENTS || h->triplet > 1 || h->crossed > (h->L > 0) || h->n <= h->L || h->n > MOST_N) return 0;
    if (!(h->Z > 0 && h->Z <= MOST_CHARGE && h->mass >= 1 && h->energy < 0 && isfinite(h->energy))) return 0;
    return isfinite(h->origin) && all_finite(h->a, STATE_FREE_COUNT) &&
        all_finite(h->uncertainties, COUNT(h->uncertainties));
}

static int has_a_sound_table(const state_header *header)
{
    const uint64_t cell_bytes = (header->L + 1 - header->crossed) * (uint64_t)RECORD_SIZE * sizeof(double);
    if (records_offset(header) + header->stored_cells * cell_bytes + CHECKSUM_BYTES != header->bytes) return 0;
    const state_view view = view_of(header);
    for (uint32_t n = 0; n < header->shells; n++) {
        const state_shell *shell = &view.shells[n];
        if (shell->inner != (n ? shell[-1].outer : 0) || !(shell->inner < shell->outer && shell->outer < 1e9)) return 0;
        if (shell->levels < FEWEST_LEVELS || shell->levels > MOST_LEVELS) return 0;
        if (shell->first_cell + (uint64_t)shell->levels * shell->levels > header->cells) return 0;
    }
    for (uint32_t n = 0; n < header->cells; n++)
        if (view.places[n] < -1 || view.places[n] >= (int64_t)header->stored_cells) return 0;
    return 1;
}

static int open_state(fockext_wave *wave, const void *data, int64_t bytes)
{
    const state_header *h = (const state_header *)data;
    if (!data) return FOCKEXT_BAD_POINTER;
    if ((uintptr_t)data % sizeof(double)) return FOCKEXT_UNALIGNED_FILE;
    const int status = is_whole(data, bytes < 0 ? 0 : (uint64_t)bytes);
    if (status != FOCKEXT_OK) return status;
    if (!describes_a_state(h) || !has_a_sound_table(h)) return FOCKEXT_DAMAGED_FILE;

    const int has_expansion = h->L == 0 && isinf(h->mass);
    if (h->shells == 0) { /* one of the ground states that are compiled in */
        const int is_ready = has_expansion && h->n == 1 && !h->triplet && h->Z == (int)h->Z;
        return is_ready && fockext_atom_init(wave, (int)h->Z) == FOCKEXT_OK ? FOCKEXT_OK : FOCKEXT_DAMAGED_FILE;
    }
    if (has_expansion && (h->triplet ? fockext_triplet_init : fockext_expansion_init)(
                             wave, h->Z, h->energy, h->a, FOCKEXT_MAX_ORDER, FOCKEXT_EXPONENTIAL) != FOCKEXT_OK)
        return FOCKEXT_DAMAGED_FILE;
    wave->kind = STATE_KIND, wave->file = data;
    wave->Z = h->Z, wave->E = h->energy, wave->inverse_mass = 1 / h->mass;
    wave->triplet = (int)h->triplet, wave->L = (int)h->L;
    return FOCKEXT_OK;
}

int fockext_state_open(fockext_wave *wave, const void *data, int64_t bytes)
{
    if (!wave) return FOCKEXT_BAD_POINTER;
    memset(wave, 0, sizeof *wave); /* so that a wave that fails gives NaN */
    return open_state(wave, data, bytes);
}
