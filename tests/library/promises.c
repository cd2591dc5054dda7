#include "suites.h"

void promises_tests(TCase *tests)
{
    (void)tests;
}
