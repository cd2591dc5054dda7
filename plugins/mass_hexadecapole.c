#define NAME "mass_hexadecapole"
#define SYMBOL "M_ijkl"
#define RANK 4
#define IS_CURRENT 0
#include "multipole.h"
