#include "floats.h"

#ifdef __x86_64__
#include <xmmintrin.h>

/* fegetenv and fesetenv would add a third to a call for one point. Reading the control words costs
 * next to nothing, and shows that most hosts need no more. */
enum { FLAGS = 0x3F, USUAL_SSE = 0x1F80, USUAL_X87 = 0x37F };

static uint16_t x87_flags(void)
{
    uint16_t status;
    __asm__ volatile("fnstsw %0" : "=a"(status));
    return status & FLAGS;
}

void floats_enter(host_floats *saved)
{
    uint16_t control;
    __asm__ volatile("fnstcw %0" : "=m"(control));
    saved->sse = _mm_getcsr();
    saved->x87_flags = x87_flags();
    saved->is_whole = (saved->sse & ~(uint32_t)FLAGS) != USUAL_SSE || control != USUAL_X87;
    if (saved->is_whole) {
        fegetenv(&saved->whole);
        fesetenv(FE_DFL_ENV);
        _mm_setcsr(USUAL_SSE);
    }
}

void floats_leave(const host_floats *saved)
{
    const int raised = x87_flags() & ~saved->x87_flags;
    if (saved->is_whole)
        fesetenv(&saved->whole);
    else if (raised && !saved->x87_flags)
        __asm__ volatile("fnclex");
    else if (raised)
        feclearexcept(raised);
    _mm_setcsr(saved->sse);
}

#else

void floats_enter(host_floats *saved)
{
    fegetenv(&saved->whole);
    fesetenv(FE_DFL_ENV);
}

void floats_leave(const host_floats *saved)
{
    fesetenv(&saved->whole);
}

#endif
