#include "suites.h"

void fluxes_tests(TCase *tests)
{
    (void)tests;
}
