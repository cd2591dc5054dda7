#include "suites.h"

void narrow_tests(TCase *tests)
{
    (void)tests;
}
