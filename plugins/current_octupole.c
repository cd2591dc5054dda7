#define NAME "current_octupole"
#define SYMBOL "S_ijk"
#define RANK 3
#define IS_CURRENT 1
#include "multipole.h"
