#define NAME "mass_quadrupole"
#define SYMBOL "M_ij"
#define RANK 2
#define IS_CURRENT 0
#include "multipole.h"
