/* Shows one picture after another. A picture shorter than the target is repeated over it. */
#include <errno.h>
#include <string.h>

#include "lib/effects/effect-type.h"

struct frames {
	struct palette_list pictures;
	usec_t frame_time;
	enum {
		ADVANCE_TIME,
		ADVANCE_BEAT,
		ADVANCE_LINE_IN
	} advance;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct frames, member)
static const struct key keys[] = {
	{ "frame-N",    &key_frame, FIELD(pictures) },
	{ "frame-time", &key_time,  FIELD(frame_time), "256ms", TIME_FROM("1ms") },
	{ "advance",    &key_word,  FIELD(advance),    "time",  .choices = "time|beat|line-in" },
	{ 0 },
};
/* clang-format on */

static int check(const struct effect *effect, struct problem *problem)
{
	const struct frames *frames = effect->data;
	bool uses_line_in =
		frames->advance == ADVANCE_LINE_IN ||
		(frames->advance == ADVANCE_BEAT && effect->modulate == MODULATE_LINE_IN);

	if (frames->pictures.count == 0)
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
	return NULL;
}

static size_t beats_per_turn(const struct effect *effect)
{
	const struct frames *frames = effect->data;

	return frames->advance == ADVANCE_BEAT ? frames->pictures.count : 0;
}

static bool follows_sound(const struct effect *effect)
{
	return beats_per_turn(effect) > 0;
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

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct frames *frames = effect->data;
	/* With line-in, line_in_step is 0 unless frames are being rendered for a chip. */
	usec_t step = frames->advance == ADVANCE_TIME   ? moment->time / frames->frame_time
	              : frames->advance == ADVANCE_BEAT ? moment->beats
	                                                : (usec_t)moment->line_in_step;
	const struct palette *frame =
		&frames->pictures.items[step % (usec_t)frames->pictures.count];

	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = frame->stops[i % frame->count].color;
	if (frames->advance != ADVANCE_TIME || frames->pictures.count == 1)
		return USEC_NEVER;
	return (step + 1) * frames->frame_time;
}

const struct effect_type effect_frames = {
	.name = "frames",
	.keys = keys,
	.data_size = sizeof(struct frames),
	.render = render,
	.check = check,
	.why_unused = why_unused,
	.cycle = cycle,
	.loop = cycle,
	.follows_sound = follows_sound,
	.beats_per_turn = beats_per_turn,
	.line_in_steps = line_in_steps,
};
