#include "suites.h"

void starts_tests(TCase *tests)
{
    (void)tests;
}
