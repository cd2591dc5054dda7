/* The plugin ABI: how a functional describes itself, and how the library calls it.
 *
 * A plugin is a shared object that exports kof_plugin_entry and does not link libkof. Every struct
 * starts with its size in bytes and grows only at its end; a field beyond the writer's size reads
 * as zero. No side frees the other's memory. Units are G = c = M = 1. */
#ifndef KOF_PLUGIN_H
#define KOF_PLUGIN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A library loads every plugin of its own major version, whatever the minor one. */
#define KOF_ABI_MAJOR 1
#define KOF_ABI_MINOR 1

/* Bytes in every `why` buffer, the closing zero included. */
#define KOF_MESSAGE_SIZE 512

/* Clocks: coordinate time, Mino time and proper time. */
enum { KOF_T = 0, KOF_LAMBDA = 1, KOF_TAU = 2 };

/* Instruction sets that a plugin may use. Each x86 value includes the ones below it. */
enum { KOF_SIMD_BASELINE = 0, KOF_SIMD_AVX2 = 1, KOF_SIMD_AVX512 = 2 };

/* Worldline fields. */
enum {
    KOF_R = 0,     /* Boyer-Lindquist radius */
    KOF_THETA = 1, /* polar angle; has no derivatives on the axis */
    KOF_PHI = 2,   /* azimuth, not wrapped; has no derivatives on the axis */
    KOF_NX = 3,    /* the unit vector (sin theta cos phi, sin theta sin phi, cos theta), */
    KOF_NY = 4,    /*   which is regular on the axis */
    KOF_NZ = 5,
    KOF_DT_DLAMBDA = 6,
    KOF_X = 7, /* harmonic position */
    KOF_Y = 8,
    KOF_Z = 9,
    /* Since 1.1: */
    KOF_SIGMA = 10, /* r^2 + a^2 cos^2 theta = dtau/dlambda */
    KOF_UT = 11,    /* u^t = dt/dtau */
    KOF_U_X = 12,   /* the covariant harmonic components of the four-velocity */
    KOF_U_Y = 13,
    KOF_U_Z = 14,
    KOF_SPIN = 15,   /* the constants of each point's geodesic, as series: a, */
    KOF_ENERGY = 16, /*   E, */
    KOF_LZ = 17,
    KOF_CARTER = 18,       /*   Q, */
    KOF_SEMI_LATUS = 19,   /*   and p, e and x, which are NaN unless it is stable and bound, */
    KOF_ECCENTRICITY = 20, /*   and slow to find at points that are given by their states */
    KOF_INCLINATION = 21
};

/* Bits of kof_descriptor.fields. */
#define KOF_READS(field) (UINT32_C(1) << (field))
#define KOF_READS_N (KOF_READS(KOF_NX) | KOF_READS(KOF_NY) | KOF_READS(KOF_NZ))
#define KOF_READS_XYZ (KOF_READS(KOF_X) | KOF_READS(KOF_Y) | KOF_READS(KOF_Z))
#define KOF_READS_U (KOF_READS(KOF_U_X) | KOF_READS(KOF_U_Y) | KOF_READS(KOF_U_Z))

/* Bits of kof_descriptor.depends: the motions that the functional changes with. */
enum { KOF_ON_R = 1, KOF_ON_THETA = 2, KOF_ON_PHI = 4, KOF_ON_ALL = 7 };

/* Bits of kof_descriptor.flags. A library ignores those that it does not know. */
enum {
    /* Callbacks may run in several threads at once, each thread with a state of its own. */
    KOF_THREAD_SAFE = 1,
    /* Callbacks take series in t as well as in lambda, which is faster and loses fewer digits. */
    KOF_ACCEPTS_T = 2,
    /* Results depend only on the batch and on a state that never changes, so a run of calls (see
     * kof_batch.repeats) may outlast the host's call. Leave it out if the host alters `context`, or
     * anything else that the callbacks read, between its calls. */
    KOF_PURE = 4,
    /* Callbacks take their constants from the fields, and never read kof_batch.orbit. So the points
     * of a batch may lie on different geodesics. Without it, such points come one to a call. */
    KOF_MANY_ORBITS = 8
};

/* Bits of kof_parameter.flags. */
enum { KOF_INTEGER = 1 };

/* Failures that hosts can tell apart. They see any other as KOF_FAILED. */
enum {
    KOF_BAD_PARAMETER = 2,   /* from `create`, to refuse a value; hosts see KOF_INVALID */
    KOF_PLUGIN_NO_MEMORY = 6 /* from any callback; hosts see KOF_NO_MEMORY */
};

/* The elements and the constants of motion (per unit rest mass) of a geodesic. The elements p, e
 * and x are NaN unless it is stable and bound. */
typedef struct kof_constants {
    uint64_t size;
    double a, p, e, x;
    double E, Lz, Q;
} kof_constants;

struct kof_batch;

/* Fills batch->out and returns 0, or writes the cause to `why` and returns anything else.
 * `why` is never NULL. No callback may throw or jump out of the library. */
typedef int32_t kof_evaluate_fn(void *state, const struct kof_batch *batch, char *why);

/* Points in no particular order, of one geodesic unless KOF_MANY_ORBITS allows more. The library
 * owns it, and lends it for one call.
 *
 * A series is its Taylor coefficients (d^k f / ds^k) / k! at a point, where s is `clock`:
 *   in:   field[F][k * stride + i]                for k < terms
 *   out:  out[(c * (order + 1) + k) * stride + i]  for k <= order
 * with i < count the point and c < components. Entries from count to stride are padding, which
 * may be read and written. */
typedef struct kof_batch {
    uint64_t size;
    uint64_t count;
    uint64_t stride;
    uint32_t order;             /* 0 in a call of `value` */
    uint32_t terms;             /* order + 1 + kof_descriptor.derivatives_used */
    uint32_t components;        /* as in the descriptor */
    uint32_t clock;             /* KOF_LAMBDA; with KOF_ACCEPTS_T it may be KOF_T */
    uint32_t simd;              /* the widest KOF_SIMD_* to use */
    uint32_t field_count;       /* entries in `field` */
    const double *const *field; /* NULL where the descriptor does not ask for the field */
    const double *parameters;   /* in the descriptor's order */
    const kof_constants *orbit; /* may be NULL with KOF_MANY_ORBITS */
    double *out;
    double *work; /* scratch for this call, so that a callback need not allocate; may be NULL */
    uint64_t work_count;
    uint64_t parameter_count; /* entries in `parameters` */
    /* Many points may come in a run of calls that differ only in `count` and in the numbers in the
     * fields. A callback can prepare for a run in its first call, and keep that in `memo`. A run
     * ends with the host's call, unless KOF_PURE lets it go on, and then `orbit` may change too. */
    uint64_t repeats;          /* how many calls of this run came before */
    void *memo;                /* aligned as by malloc, and as the run's last call left it */
    uint64_t memo_size;        /* in bytes; may be 0 */
    kof_evaluate_fn *callback; /* the function that the library called, which owns `memo` */
    /* Since 1.1, and free to change within a run: 0, unless the call only serves to estimate
     * errors. Point i is then trial draw + i of one calculation, and a callback may move its inner
     * results by their rounding, differently for each trial. series.h does so. */
    uint64_t draw;
} kof_batch;

/* A number that users can set. The library refuses values outside [minimum, maximum]. */
typedef struct kof_parameter {
    uint64_t size; /* also the step from one array entry to the next */
    const char *name;
    const char *help;
    double default_value, minimum, maximum;
    uint64_t flags;
} kof_parameter;

/* One functional. It and all that it points to stay unchanged while the library uses it.
 * `size`, `name`, `labels`, `components` and `value` are required; the rest may be zero. */
typedef struct kof_descriptor {
    uint64_t size;
    const char *name;          /* letters, digits, '_', '-' and '.' */
    const char *summary;       /* one line */
    const char *const *labels; /* one for each component, all different, in UTF-8 */
    uint32_t components;
    uint32_t depends; /* KOF_ON_* bits; 0 means all */
    uint32_t fields;  /* KOF_READS bits */
    /* How many derivatives of the fields one value takes: 1 for a velocity. Any number above 0
     * also asks for KOF_DT_DLAMBDA. */
    uint32_t derivatives_used;
    kof_evaluate_fn *value;       /* coefficient 0 of each component */
    kof_evaluate_fn *derivatives; /* coefficients 0 to order; the exact method needs it */
    uint32_t flags;               /* KOF_THREAD_SAFE, KOF_ACCEPTS_T, KOF_PURE, KOF_MANY_ORBITS */
    uint32_t max_m;               /* the largest |m| among its terms exp(i m phi); 0 if unknown */
    uint64_t parameter_count;
    const kof_parameter *parameters;
    /* Makes the state that the other callbacks receive, from parameter values that are in range.
     * Reports failure as kof_evaluate_fn does. Without `create`, the state is `context`. */
    int32_t (*create)(void *context, const double *parameters, void **state, char *why);
    void (*destroy)(void *state); /* once for each `create` that succeeded */
    void *context;
} kof_descriptor;

/* What one shared object offers. The first three fields are the same in every major version. */
typedef struct kof_plugin {
    uint64_t size;
    uint32_t abi_major, abi_minor; /* KOF_ABI_* as the plugin was compiled */
    uint64_t count;
    const kof_descriptor *const *descriptors;
} kof_plugin;

/* The one symbol that a plugin exports. It receives the library's ABI version and returns static
 * data, or NULL to decline. It may be called many times, from any thread. */
#ifdef __GNUC__
__attribute__((visibility("default")))
#endif
const kof_plugin *
kof_plugin_entry(uint32_t abi_major, uint32_t abi_minor);

/* Defines kof_plugin_entry from pointers to descriptors: KOF_PLUGIN(&first, &second) */
#define KOF_PLUGIN(...)                                                                            \
    const kof_plugin *kof_plugin_entry(uint32_t abi_major, uint32_t abi_minor)                     \
    {                                                                                              \
        static const kof_descriptor *const kof_all_[] = {__VA_ARGS__};                             \
        static const kof_plugin kof_plugin_ = {sizeof(kof_plugin), KOF_ABI_MAJOR, KOF_ABI_MINOR,   \
                                               sizeof kof_all_ / sizeof(const kof_descriptor *),   \
                                               kof_all_};                                          \
        (void)abi_major;                                                                           \
        (void)abi_minor;                                                                           \
        return &kof_plugin_;                                                                       \
    }

#ifdef __cplusplus
}
#endif
#endif
