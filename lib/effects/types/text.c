/*
 * Text on a grid. It is set as a ribbon of lines across the way that it scrolls: columns, or rows
 * when it goes up or down. The target is a window on that ribbon.
 */
#include <errno.h>
#include <math.h>

#include "lib/effects/effect-type.h"
#include "lib/effects/types/font-5.h"
#include "lib/effects/types/font-7.h"

#define MAX_CHARACTERS 256
#define MAX_HEIGHT 7

struct text {
	const char *text; /* borrowed, and gone after prepare() */
	enum {
		FONT_AUTO,
		FONT_5,
		FONT_7
	} font;
	usec_t frame_time;

	uint8_t glyphs[MAX_CHARACTERS];
	size_t count;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct text, member)
static const struct key keys[] = {
	{ "text",       &key_text, FIELD(text) },
	{ "font",       &key_word, FIELD(font),       "auto",  .choices = "auto|5|7" },
	{ "frame-time", &key_time, FIELD(frame_time), "256ms", TIME_FROM("1ms") },
	{ 0 },
};
/* clang-format on */

struct ribbon {
	uint8_t lines[MAX_CHARACTERS * (MAX_HEIGHT + 1)]; /* a bit for each dot */
	long length, breadth;
};

static int check(const struct effect *effect, struct problem *problem)
{
	const char *rest = ((const struct text *)effect->data)->text;
	uint32_t character;

	if (!rest)
		return problem_set(problem, -EINVAL, "text needs 'text', such as 'text = Hello'");
	for (size_t count = 0, length; *rest; count++, rest += length) {
		length = text_decode(rest, &character);
		if (length == 0)
			return problem_set(problem, -EINVAL, "text: character %zu is not UTF-8",
			                   count + 1);
		if (count == MAX_CHARACTERS)
			return problem_set(problem, -EINVAL,
			                   "text is past the limit of %d characters",
			                   MAX_CHARACTERS);
	}
	if (effect->direction > DIRECTION_DOWN)
		return problem_set(problem, -EINVAL,
		                   "text goes forward, backward, left, right, up or down");
	return 0;
}

static void prepare(struct effect *effect)
{
	struct text *text = effect->data;
	uint32_t character;

	while (*text->text) {
		text->text += text_decode(text->text, &character);
		text->glyphs[text->count++] = font_glyph(character);
	}
	text->text = NULL;
}

static bool is_grid(const struct layout *layout)
{
	return layout->across.steps > 1;
}

static bool goes_up_or_down(const struct effect *effect, const struct layout *layout)
{
	return is_grid(layout) &&
	       (effect->direction == DIRECTION_UP || effect->direction == DIRECTION_DOWN);
}

static struct font pick_font(const struct text *text, const struct layout *layout)
{
	bool is_tall = text->font == FONT_AUTO ? layout->across.steps >= 7 : text->font == FONT_7;

	return is_tall ? (struct font){ font_7, 7 } : (struct font){ font_5, 5 };
}

/* Sets the characters side by side, or centred below each other, with a blank line after each. */
static void set_ribbon(const struct effect *effect, const struct layout *layout,
                       struct ribbon *ribbon)
{
	const struct text *text = effect->data;
	struct font font = pick_font(text, layout);
	bool stacked = goes_up_or_down(effect, layout);

	*ribbon = (struct ribbon){ .breadth = stacked ? FONT_MAX_WIDTH : font.height };
	for (size_t i = 0; i < text->count; i++) {
		unsigned width = font_width(&font, text->glyphs[i]);
		unsigned margin = (FONT_MAX_WIDTH - width) / 2;
		uint8_t *lines = ribbon->lines + ribbon->length;

		for (unsigned y = 0; y < font.height; y++)
			for (unsigned x = 0; x < width; x++)
				lines[stacked ? y : x] |=
					(uint8_t)(font_dot(&font, text->glyphs[i], x, y)
				                  << (stacked ? margin + x : y));
		ribbon->length += (stacked ? font.height : width) + (i + 1 < text->count);
	}
}

/* How many of the ribbon's lines the target shows at once. */
static long window_of(const struct effect *effect, const struct layout *layout)
{
	return goes_up_or_down(effect, layout) ? layout->across.steps : layout->along.steps;
}

static usec_t cycle(const struct effect *effect)
{
	const struct text *text = effect->data;

	return text->frame_time;
}

/* A turn begins as the text comes in, and ends when it has left. */
static unsigned cycles_per_turn(const struct effect *effect, const struct layout *layout)
{
	struct ribbon ribbon;

	set_ribbon(effect, layout, &ribbon);
	return (unsigned)(ribbon.length + window_of(effect, layout));
}

/* The ribbon's line at the left or top of the window. It may lie outside the ribbon. */
static long first_line(const struct effect *effect, const struct layout *layout, long length,
                       usec_t step)
{
	long window = window_of(effect, layout), moved = (long)(step % (length + window)) + 1;
	/* Without a grid, the layout has already turned the LEDs in the direction. */
	bool is_reversed = is_grid(layout) && (effect->direction == DIRECTION_BACKWARD ||
	                                       effect->direction == DIRECTION_RIGHT ||
	                                       effect->direction == DIRECTION_DOWN);

	if (length <= window)
		return (length - window) / 2;
	return is_reversed ? length - moved : moved - window;
}

/* `dot` counts across the ribbon. Where no letter can show, each word is a bar. */
static bool has_ink(const struct ribbon *ribbon, const struct layout *layout, long line, long dot)
{
	if (line < 0 || line >= ribbon->length)
		return false;
	if (!is_grid(layout))
		return ribbon->lines[line] ||
		       (line > 0 && ribbon->lines[line - 1] && ribbon->lines[line + 1]);
	return dot >= 0 && dot < ribbon->breadth && ribbon->lines[line] >> dot & 1;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct text *text = effect->data;
	struct ribbon ribbon;

	set_ribbon(effect, layout, &ribbon);

	bool stacked = goes_up_or_down(effect, layout);
	usec_t step = moment->time / text->frame_time;
	long first = first_line(effect, layout, ribbon.length, step);
	long breadth = stacked ? layout->along.steps : layout->across.steps;
	long margin = (breadth - ribbon.breadth) / 2;

	for (size_t i = 0; i < layout->count; i++) {
		long x = lrintf(layout->along.slots[i]);
		long y = (long)layout->across.steps - 1 - lrintf(layout->across.slots[i]);
		long line = first + (stacked ? y : x);
		float place = (float)line / (float)MAX(ribbon.length - 1, 1);

		pixels[i] = has_ink(&ribbon, layout, line, (stacked ? x : y) - margin)
		                    ? palette_at(&effect->colors, place)
		                    : effect->background;
	}
	return ribbon.length <= window_of(effect, layout) ? USEC_NEVER
	                                                  : (step + 1) * text->frame_time;
}

const struct effect_type effect_text = {
	.name = "text",
	.shared_keys = SHARED_ALL,
	.layout = LAYOUT_GRID,
	.keys = keys,
	.data_size = sizeof(struct text),
	.render = render,
	.check = check,
	.prepare = prepare,
	.cycle = cycle,
	.cycles_per_turn = cycles_per_turn,
};
