#include "suites.h"

void modes_tests(TCase *tests)
{
    (void)tests;
}
