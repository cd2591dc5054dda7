#include "suites.h"

void paths_tests(TCase *tests)
{
    (void)tests;
}
