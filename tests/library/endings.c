#include "suites.h"

void endings_tests(TCase *tests)
{
    (void)tests;
}
