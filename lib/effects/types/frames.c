/* Shows one picture after another. A picture shorter than the target is repeated over it. */
#include <errno.h>
#include <string.h>

#include "lib/effects/effect-type.h"
#include "lib/util/memory.h"

struct frames {
	struct palette_list pictures;
	usec_t frame_time;
	enum {
		ADVANCE_TIME,
		ADVANCE_BEAT,
		ADVANCE_KICK,
		ADVANCE_LINE_IN
	} advance;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct frames, member)
static const struct key keys[] = {
	{ "frame-N",    &key_frame, FIELD(pictures) },
	{ "frame-time", &key_time,  FIELD(frame_time), "256ms", TIME_FROM("1ms") },
	{ "advance",    &key_word,  FIELD(advance),    "time",  .choices = "time|beat|kick|line-in" },
	{ 0 },
};
/* clang-format on */

static bool follows_sound(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	return frames->advance == ADVANCE_BEAT || frames->advance == ADVANCE_KICK;
}

static bool mentions_color(const struct frames *frames)
{
	for (size_t i = 0; i < frames->pictures.count; i++)
		if (palette_mentions_color(&frames->pictures.items[i]))
			return true;
	return false;
}

/* Frames of one colour each are only a list of colours, so `colors` can take their place. */
static bool colors_replace_frames(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	for (size_t i = 0; i < frames->pictures.count; i++)
		if (frames->pictures.items[i].count > 1)
			return false;
	return !mentions_color(frames);
}

static void prepare(struct effect *effect)
{
	struct palette_list *pictures = &((struct frames *)effect->data)->pictures;

	if (effect->colors.count == 0 || !colors_replace_frames(effect))
		return;
	while (pictures->count > 0)
		free(pictures->items[--pictures->count].stops);
	free(TAKE(pictures->items));
	for (size_t i = 0; i < effect->colors.count; i++)
		*APPEND(pictures->items, pictures->count) =
			(struct palette){ xmemdup(&effect->colors.stops[i], sizeof(struct stop)),
			                  1 };
}

static int check(const struct effect *effect, struct problem *problem)
{
	const struct frames *frames = effect->data;
	bool uses_line_in = frames->advance == ADVANCE_LINE_IN ||
	                    (follows_sound(effect) && effect->modulate == MODULATE_LINE_IN);

	if (frames->pictures.count == 0 && effect->colors.count == 0)
		return problem_set(problem, -EINVAL,
		                   "frames need 'frame-1', such as 'frame-1 = red off'");
	for (size_t i = 0; i < frames->pictures.count; i++)
		if (frames->pictures.items[i].count == 0)
			return problem_set(
				problem, -EINVAL,
				"frame-%zu is missing; frames are numbered from 1 without a gap",
				i + 1);
	if (uses_line_in && effect->offload == OFFLOAD_NEVER)
		return problem_set(
			problem, -EINVAL,
			"only the chip can do advance = line-in; leave out offload = never");
	return 0;
}

static const char *why_unused(const struct effect *effect, const char *key)
{
	const struct frames *frames = effect->data;

	if (strcmp(key, "frame-time") == 0 && frames->advance != ADVANCE_TIME)
		return "it goes with advance = time";
	if (strcmp(key, "repeat") == 0 && frames->advance == ADVANCE_LINE_IN)
		return "line-in plays frames in no order";
	if (strcmp(key, "colors") == 0 && !mentions_color(frames) && !colors_replace_frames(effect))
		return "the word 'color' is not among this effect's colours";
	if (key_frame_number(key) > 0 && effect->colors.count > 0 && colors_replace_frames(effect))
		return "'colors' takes the place of frames of one colour";
	return NULL;
}

static size_t beats_per_turn(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	return follows_sound(effect) ? frames->pictures.count : 0;
}

static bool counts_kicks(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	return frames->advance == ADVANCE_KICK;
}

static size_t line_in_steps(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	return frames->advance == ADVANCE_LINE_IN ? frames->pictures.count : 0;
}

static usec_t cycle(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	if (frames->advance != ADVANCE_TIME)
		return USEC_NEVER;
	return frames->frame_time * (usec_t)frames->pictures.count;
}

static usec_t loop(const struct effect *effect)
{
	usec_t turn = cycle(effect);
	bool changes_color =
		turn != USEC_NEVER && effect->colors.count > 1 && mentions_color(effect->data);

	return changes_color ? turn * (usec_t)effect->colors.count : turn;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct frames *frames = effect->data;
	/* With line-in, line_in_step is 0 unless frames are being rendered for a chip. */
	usec_t step = frames->advance == ADVANCE_TIME ? moment->time / frames->frame_time
	              : follows_sound(effect)         ? moment->beats
	                                              : (usec_t)moment->line_in_step;
	const struct palette *frame =
		&frames->pictures.items[step % (usec_t)frames->pictures.count];
	int64_t turn = step / (usec_t)frames->pictures.count;

	/* Each repeat of a picture is a turn behind, so a dot keeps its colour as it moves on. */
	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = stop_in_turn(effect, &frame->stops[i % frame->count],
		                         turn - (int64_t)(frame->count > 1 ? i / frame->count : 0))
		                    .color;
	if (frames->advance != ADVANCE_TIME || loop(effect) == frames->frame_time)
		return USEC_NEVER;
	return (step + 1) * frames->frame_time;
}

const struct effect_type effect_frames = {
	.name = "frames",
	.shared_keys = SHARED_COLORS,
	.keys = keys,
	.data_size = sizeof(struct frames),
	.render = render,
	.check = check,
	.prepare = prepare,
	.why_unused = why_unused,
	.cycle = cycle,
	.loop = loop,
	.follows_sound = follows_sound,
	.beats_per_turn = beats_per_turn,
	.counts_kicks = counts_kicks,
	.line_in_steps = line_in_steps,
};
