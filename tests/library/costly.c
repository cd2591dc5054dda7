#include "suites.h"

void costly_tests(TCase *tests)
{
    (void)tests;
}
