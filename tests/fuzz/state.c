/* A state file. Whatever is restored from it must show, and be saved without loss. */
#include <string.h>

#include "daemon/state/format.h"
#include "daemon/state/saved-inputs.h"
#include "lib/engine/scenes/scenes.h"
#include "tests/fuzz/fixture.h"

/* Restores a file into fresh owners, inputs and scenes among them, and saves it again. */
static char *save_again(const char *bytes, size_t size)
{
	CLEANUP(engine_free) struct engine *engine = fixture_engine(fixture_board());
	CLEAR_WITH(saved_inputs_clear) struct saved_inputs inputs = { 0 };
	CLEAR_WITH(report_clear) struct report report = { 0 };
	struct state_owners owners = { engine, &inputs, NEW(struct scenes, 1) };
	struct problem problem;

	REQUIRE(state_restore(&owners, "state", bytes, size, 0, &report, &problem) >= 0);

	char *text = state_format(&owners);

	scenes_free(owners.scenes);
	return text;
}

bool fuzz_state(const uint8_t *bytes, size_t size)
{
	CLEANUP(engine_free) struct engine *engine = fixture_engine(fixture_board());
	CLEAR_WITH(report_clear) struct report report = { 0 };
	struct problem problem = { "" };
	size_t settings;

	if (state_restore(ENGINE_ALONE(engine), "state", (const char *)bytes, size, 0, &report,
	                  &problem) < 0) {
		require_explanation(&problem);
		REQUIRE((engine_user_settings(engine, &settings), settings == 0));
		return false;
	}
	require_printable(&report);

	CLEANUP(free) char *once = save_again((const char *)bytes, size);
	CLEANUP(free) char *twice = save_again(once, strlen(once));

	REQUIRE(strcmp(once, twice) == 0);
	fixture_run(engine, fixture_board());
	return true;
}
