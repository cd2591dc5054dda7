/* Makes an x86-64 build compute as one does where long double is a double, as on arm64 macOS:
 *     configure CFLAGS="-O2 -mlong-double-64 -include $PWD/tests/reference/narrow_long_double.h"
 * The C library's own long double functions still take 80 bits, so none of them may be called. */
#include <math.h>

#define atan2l atan2
#define copysignl copysign
#define cosl cos
#define expl exp
#define expm1l expm1
#define fabsl fabs
#define fmaxl fmax
#define fminl fmin
#define hypotl hypot
#define sinl sin
#define sqrtl sqrt
