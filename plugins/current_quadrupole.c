#define NAME "current_quadrupole"
#define SYMBOL "S_ij"
#define RANK 2
#define IS_CURRENT 1
#include "multipole.h"
