/* How a core factor lies in the array that its user owns, and what its sums pass to the kernels. */
#ifndef FOCKEXT_DATA_CORE_FACTOR_H
#define FOCKEXT_DATA_CORE_FACTOR_H

#include "strided.h"

#define CORE_MARK INT64_C(0x666f636b636f7265) /* which failed or zeroed storage lacks */

typedef struct __attribute__((may_alias)) {
    double position[3], charge, cutoff;
    int64_t species;   /* the rank of its charge */
    int64_t group_end; /* in the first of a group, the place after its last */
    int64_t place;     /* where the user's nucleus with this index is */
} core_nucleus;

enum { NUCLEUS_STRIDE = sizeof(core_nucleus) / sizeof(double) };

/* Its coordinates are along the reciprocal vectors. */
typedef struct __attribute__((may_alias)) {
    double centre[3], half[3];
} core_box;

/* It holds no pointer, so it may be copied. The nuclei are sorted into groups, by charge and cutoff. A box for each
 * follows them, and then the parameters. Without a cell, both matrices are the identity. */
typedef struct __attribute__((may_alias)) {
    int64_t mark, nucleus_count, species_count, up, down, periodic;
    double lattice[3][3], reciprocal[3][3];
    core_nucleus nuclei[];
} core_state;

static inline const core_state *valid_core(const double *core)
{
    return core && ((const core_state *)core)->mark == CORE_MARK ? (const core_state *)core : NULL;
}

static inline ptrdiff_t parameter_offset(int64_t nucleus_count)
{
    const uint64_t bytes = sizeof(core_state) + nucleus_count * (sizeof(core_nucleus) + sizeof(core_box));
    return (ptrdiff_t)(bytes / sizeof(double));
}

static inline double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

typedef struct {
    double cutoff, parameters[FOCKEXT_CORE_TERMS];
} fockext_fitted_core;

extern const fockext_fitted_core fockext_fitted_cores[FOCKEXT_CORE_MAX_FITTED];

/* ---- The search ---- */

/* Each group is a k-d tree. A node is a run of nuclei, and its two halves are its children. Its box, which holds all
 * that is within the cutoff of those nuclei, is stored at the place of its middle one. */
typedef struct {
    int64_t first, end;
} core_node;

enum { LEAF = 8 };

static inline int64_t middle_of(core_node node) { return (node.first + node.end) / 2; }
static inline int is_leaf(core_node node) { return node.end - node.first <= LEAF; }

static inline core_node half_of(core_node node, int upper)
{
    return upper ? (core_node){middle_of(node), node.end} : (core_node){node.first, middle_of(node)};
}

static inline const core_box *box_of(const core_state *core, core_node node)
{
    return (const core_box *)(core->nuclei + core->nucleus_count) + middle_of(node);
}

/* Makes the groups and their trees. Returns 0 if two nuclei coincide. */
int fockext_core_arrange(core_state *core);

/* The search allocates nothing, so its lists have fixed lengths, and number the particles within a span. */
enum { WIDEST_VECTOR = 8, SPAN = 65536, MOST_CHOSEN = 7168, NEIGHBOURS = 128 };

/* At most SPAN particles: those that are `chosen`, or else the first ones. */
typedef struct {
    const double *positions;
    ptrdiff_t stride;
    uint16_t *chosen;
    int count;
} fockext_points;

/* The offsets of some points from `first` on, and the places among them of those that are near. */
typedef struct {
    int count, first;
    uint16_t place[NEIGHBOURS];
    double offset[3][NEIGHBOURS];
} fockext_neighbours;

/* ---- The sums ---- */

/* A term of the core factor. The reach is Z times the cutoff. */
typedef struct {
    double Z, reach, length, fock_amount;
    const double *parameters;
} fockext_core_form;

enum { QUEUE_LENGTH = 64 };

/* The offsets of pairs of electrons from a nucleus, and where their results are to be added. A row of the results is a
 * value with derivatives for `columns` electrons. By parameter, each of them has one of the rows that follow. */
typedef struct {
    double offsets[2][3][QUEUE_LENGTH];
    int64_t row[QUEUE_LENGTH], place[2][QUEUE_LENGTH]; /* in `value` and in `laplacian` */
    int count, by_parameter, sides;                    /* of a pair, whose derivatives are found */
    int64_t columns;
    double *value, *gradient, *laplacian;
} fockext_triples;

/* What the three public sums have in common. With `walker_of`, several moves may share a walker. */
typedef struct {
    int64_t count, electrons, electron;
    const double *positions, *moved;
    const int64_t *walker_of;
    int by_parameter;
} fockext_core_request;

int fockext_core_sum(const double *core, const fockext_core_request *request, double *value, double *gradient,
                     double *laplacian);

#endif
