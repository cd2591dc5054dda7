#define NAME "mass_octupole"
#define SYMBOL "M_ijk"
#define RANK 3
#define IS_CURRENT 0
#include "multipole.h"
