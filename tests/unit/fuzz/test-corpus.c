/* Replays the fuzzers' seeds, and the inputs with which they once found a fault. */
#include <glob.h>

#include "lib/util/memory.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/unit.h"

#define LONGEST_INPUT 65536

struct target {
	const char *name;
	bool (*run)(const uint8_t *bytes, size_t size);
};

/* Each input gets a block of its own size, so that ASan sees a read past its end. */
static bool run_copy(const struct target *target, const uint8_t *bytes, size_t size)
{
	CLEANUP(free) uint8_t *copy = xmemdup(bytes, size);

	return target->run(copy, size);
}

static void replay_file(const struct target *target, const char *path)
{
	static uint8_t bytes[LONGEST_INPUT];
	CLEANUP(fclose) FILE *file = fopen(path, "re");

	assert_non_null(file);

	size_t size = fread(bytes, 1, sizeof(bytes), file);

	print_message("%s\n", path);
	assert_in_range(size, 1, sizeof(bytes) - 1);
	/* A seed that is no longer accepted would keep the fuzzer from the code behind the parser.
	 */
	if (!run_copy(target, bytes, size) && !strstr(path, "/found-"))
		fail_msg("the seed %s is refused", path);
	(void)run_copy(target, bytes, size / 2);
	(void)run_copy(target, bytes, size - 1);
}

static void replay(void **state)
{
	const struct target *target = *state;
	CLEANUP(free) char *pattern = xasprintf("tests/fuzz/corpus/%s/*", target->name);
	CLEAR_WITH(globfree) glob_t found = { 0 };

	assert_int_equal(glob(pattern, 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++)
		replay_file(target, found.gl_pathv[i]);
}

#define REPLAY(id) \
	{ \
		.name = #id, .test_func = replay, .initial_state = &(struct target) \
		{ \
#id, fuzz_##id \
		} \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		REPLAY(calls),   REPLAY(condition), REPLAY(config), REPLAY(feed),   REPLAY(effect),
		REPLAY(openrgb), REPLAY(source),    REPLAY(state),  REPLAY(target), REPLAY(value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
