/* What the libFuzzer targets share. A broken promise aborts, which the fuzzer reports. */
#ifndef KOF_TESTS_FUZZ_H
#define KOF_TESTS_FUZZ_H

#undef NDEBUG
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
