#include <math.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/live.h"
#include "clients/isledctl/output.h"
#include "protocol/feed/levels.h"

#define BANDS 16
#define BAR_LEFT 10
#define MAX_SPECTRUM_ROWS 16

static const char *const meters[] = { "level", "left",   "right", "bass",
	                              "mid",   "treble", "beat",  "kick" };

struct view {
	bool json;
	char said[512]; /* what was last said about the source */
};

static double level_of(json_object *levels, const char *prefix, const char *name)
{
	char key[32];

	text_format(key, sizeof(key), "%s%s", prefix, name);
	return CLAMP(json_real(levels, key), 0, 1);
}

static double band_of(json_object *levels, int band)
{
	char number[12];

	text_format(number, sizeof(number), "%d", band + 1);
	return level_of(levels, "band-", number);
}

/* Green through amber to red. */
static uint32_t heat(double level)
{
	static const uint32_t stops[] = { 0x19b8c4, INK_GOOD, INK_WARNING, INK_BAD };
	size_t spans = ARRAY_SIZE(stops) - 1;
	double place = CLAMP(level, 0, 0.999) * (double)spans, share = place - floor(place);
	const uint32_t *from = &stops[(size_t)place];
	uint32_t color = 0;

	for (int shift = 16; shift >= 0; shift -= 8)
		color |= (uint32_t)((from[0] >> shift & 0xff) * (1 - share) +
		                    (from[1] >> shift & 0xff) * share)
		         << shift;
	return color;
}

static void draw_meter(struct screen *screen, int y, json_object *levels, const char *name)
{
	double level = level_of(levels, "", name);
	int width = screen->columns - BAR_LEFT - 8, lit = (int)lround(level * width);
	int peak = (int)lround(level_of(levels, "peak-", name) * width) - 1;

	(void)screen_text(screen, 2, y, INK_DIM, "%s", name);
	for (int x = 0; x < width; x++)
		(void)screen_text(screen, BAR_LEFT + x, y,
		                  x == peak ? INK_TEXT
		                  : x < lit ? heat((double)x / width)
		                            : INK_UNLIT,
		                  "▆");
	(void)screen_text(screen, BAR_LEFT + width + 1, y, INK_TEXT, "%4.0f%%", 100 * level);
}

static void draw_spectrum(struct screen *screen, int top, json_object *levels)
{
	int rows = MIN(screen->rows - top - 2, MAX_SPECTRUM_ROWS);
	int pitch = (screen->columns - BAR_LEFT - 4) / BANDS;

	for (int band = 0; rows > 0 && pitch > 0 && band < BANDS; band++) {
		int left = BAR_LEFT + band * pitch,
		    lit = (int)lround(band_of(levels, band) * 2 * rows);
		double hertz =
			LEVELS_LOW_HZ * pow(LEVELS_HIGH_HZ / LEVELS_LOW_HZ, (band + 0.5) / BANDS);

		for (int row = 0; row < rows; row++) {
			uint32_t lower = 2 * row < lit ? heat((double)row / rows) : INK_BAR;
			uint32_t upper = 2 * row + 1 < lit ? heat((row + 0.5) / rows) : INK_BAR;

			for (int x = left; x < left + MAX(pitch - 1, 1); x++)
				screen_pixels(screen, x, top + rows - 1 - row, upper, lower);
		}
		if (band % (pitch >= 3 ? 2 : 5) == 0)
			(void)screen_text(screen, left, top + rows, INK_DIM,
			                  hertz < 1000 ? "%.0f" : "%.1fk",
			                  hertz < 1000 ? hertz : hertz / 1000);
	}
	if (rows > 0 && pitch > 0)
		(void)screen_text(screen, 2, top + rows, INK_DIM, "Hz");
}

static void draw(struct screen *screen, json_object *board, json_object *levels)
{
	const char *state = json_text(board, "audio_state");
	int x = screen_title(screen, "isled");

	if (!levels) {
		screen_notice(screen, LIVE_WAITING);
		return;
	}
	(void)screen_text(screen, x, 0, text_equal(state, "listening") ? INK_GOOD : INK_WARNING,
	                  "%s", state);
	if (json_real(board, "tempo") > 0)
		(void)screen_text(screen, x + (int)strlen(state) + 2, 0, INK_TEXT, "%.0f bpm",
		                  json_real(board, "tempo"));
	(void)screen_text(screen, 2, 1, INK_DIM, "%s", json_text(board, "audio_detail"));
	for (size_t i = 0; i < ARRAY_SIZE(meters); i++)
		draw_meter(screen, 3 + (int)i, levels, meters[i]);
	draw_spectrum(screen, 4 + (int)ARRAY_SIZE(meters), levels);
}

static void print_json(const struct live *live, json_object *levels)
{
	CLEANUP(json_object_put) json_object *line = json_in_snake_case(levels);

	json_object_object_add(line, "time", json_new_real(live_elapsed(live)));
	json_share(line, live->board, "audio_state");
	json_share(line, live->board, "audio_detail");
	json_share(line, live->board, "tempo");
	output_json_line(line);
}

static void print_line(const struct live *live, json_object *levels)
{
	static const char shades[] = "._:-=+*#%@";
	struct view *view = live->data;
	const char *detail = json_text(live->board, "audio_detail");
	char source[sizeof(view->said)];

	text_format(source, sizeof(source), "%s%s%s", json_text(live->board, "audio_state"),
	            detail[0] ? ": " : "", detail);
	if (strcmp(source, view->said) != 0)
		output_line(STYLE_PLAIN, "# %s", source);
	memcpy(view->said, source, sizeof(source));
	for (size_t i = 0; i < ARRAY_SIZE(meters); i++)
		printf("%s %.2f  ", meters[i], level_of(levels, "", meters[i]));
	printf("tempo %3.0f  ", json_real(live->board, "tempo"));
	for (int band = 0; band < BANDS; band++)
		putchar(shades[(size_t)ceil(band_of(levels, band) * (sizeof(shades) - 2))]);
	putchar('\n');
	(void)fflush(stdout);
}

static int show_levels(struct live *live)
{
	CLEANUP(json_object_put) json_object *levels = NULL;
	const struct view *view = live->data;

	if (live->board)
		(void)live_answered(live,
		                    client_call(live->client, MANAGER, "GetLevels", &levels, ""));
	if (live->fullscreen)
		draw(&live->screen, live->board, levels);
	else if (levels && view->json)
		print_json(live, levels);
	else if (levels)
		print_line(live, levels);
	return 0;
}

int run_levels(const struct invocation *invocation)
{
	struct view view = { .json = invocation->json };
	struct live live = live_view(invocation->client, invocation->json, &view);

	live.tick = show_levels;

	/* The first call is made out here, where a refusal is explained. */
	return invocation_seconds(invocation, "seconds", &live.duration)
	               ?: client_call(live.client, MANAGER, "GetLevels", NULL, "") ?: live_run(&live);
}
