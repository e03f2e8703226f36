/* What can be done with a parsed effect of any type. effect-type.h explains the hooks. */
#pragma once

#include "lib/effects/effect-type.h"

/* Call once, after parsing: applies `speed`, and resolves the word `color` in the palettes. */
void effect_prepare(struct effect *effect);
void effect_clear(struct effect *effect);

/* Finds where each LED lies for this effect. `points` may be NULL, as for layout_init(). */
void effect_lay_out(const struct effect *effect, struct layout *layout, const struct point *points,
                    size_t count);

/* Call before effect_render(), so that the type can remember the sound in the moment. */
void effect_listen(const struct effect *effect, struct moment *moment);

/* The type's render(), with `brightness`, `modulate`, `repeat` and `end` applied. */
usec_t effect_render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels);

/* `brightness`, scaled by the input that `modulate` names, if it names one. */
float effect_brightness(const struct effect *effect);

/* Whether the effect goes round, by time or by beats. */
bool effect_has_turns(const struct effect *effect);
/* The time at which the effect has had as many turns as `before` has at `time`. */
usec_t effect_match_time(const struct effect *effect, const struct effect *before, usec_t time);

usec_t effect_cycle(const struct effect *effect);
usec_t effect_lead_in(const struct effect *effect, const struct layout *layout);
/* USEC_NEVER if the effect never repeats exactly. */
usec_t effect_loop(const struct effect *effect);
/* Returns false, and zeroes the breath, if the effect is not one. */
bool effect_as_breath(const struct effect *effect, struct breath *breath);

/* When `repeat` runs out. USEC_NEVER if the effect is endless or counts beats. */
usec_t effect_length(const struct effect *effect, const struct layout *layout);
/* The count in `levels` that advances the effect: that of the beats, or of the kicks. */
uint32_t effect_count_beats(const struct effect *effect, const struct levels *levels);
/* Whether the effect ends after a number of beats. */
bool effect_counts_beats(const struct effect *effect);
bool effect_is_finished(const struct effect *effect, const struct layout *layout,
                        const struct moment *moment);

/* Whether the effect has a time for `speed` to divide. */
bool effect_uses_speed(const struct effect *effect);
/* Whether the key `color` shows anywhere. */
bool effect_uses_color(const struct effect *effect);
/* The highest red, green or blue part of any of its colours, before `brightness`. */
float effect_peak(const struct effect *effect);
/* Whether any of its colours is `clear`. */
bool effect_has_clear(const struct effect *effect);

bool effect_follows_sound(const struct effect *effect);
bool effect_uses_line_in(const struct effect *effect);
size_t effect_line_in_steps(const struct effect *effect);
