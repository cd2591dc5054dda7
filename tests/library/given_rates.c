#include "suites.h"

void given_rates_tests(TCase *tests)
{
    (void)tests;
}
