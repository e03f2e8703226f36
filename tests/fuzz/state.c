/* A state file. Whatever is restored from it must show, and be saved without loss. */
#include "daemon/state/format.h"
#include "tests/fuzz/fixture.h"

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
	require_round_trip(engine);
	fixture_run(engine, fixture_board());
	return true;
}
