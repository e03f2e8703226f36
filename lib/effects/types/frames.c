/* Pictures in turn. A picture shorter than the target is repeated over it. */
#include "lib/effects/effect.h"

static usec_t cycle(const struct effect *effect)
{
	if (effect->advance != ADVANCE_TIME)
		return USEC_NEVER;
	return effect->frame_time * (usec_t)effect->frame_count;
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	/* Only a chip hears line-in. Without it the first frame shows, as it does in silence. */
	usec_t step = effect->advance == ADVANCE_TIME   ? moment->time / effect->frame_time
	              : effect->advance == ADVANCE_BEAT ? moment->beats
	                                                : (usec_t)moment->line_in_step;
	const struct palette *frame = &effect->frames[step % (usec_t)effect->frame_count];

	for (size_t i = 0; i < layout->count; i++)
		pixels[i] = frame->stops[i % frame->count].color;
	if (effect->advance != ADVANCE_TIME || effect->frame_count == 1)
		return USEC_NEVER;
	return (step + 1) * effect->frame_time;
}

const struct effect_type effect_frames = {
	.name = "frames",
	.render = render,
	.cycle = cycle,
	.loop = cycle,
};
