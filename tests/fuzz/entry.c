/* libFuzzer's way in. The build names the target. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	(void)FUZZ_TARGET(bytes, size);
	return 0;
}
