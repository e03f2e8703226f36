#include "lib/effects/beats.h"

#include <errno.h>
#include <math.h>

/* Reads a time such as "4beats", as it is on the clock of an effect that is `in_beats`. */
static bool read_beats(const char *text, usec_t *ret)
{
	struct problem unused;
	double beats;

	/* A bare 0 is a time like any other. */
	if (value_parse(text, UNIT_BEATS, &beats, &unused) < 0 ||
	    value_parse(text, UNIT_TIME, &(double){ 0 }, &unused) >= 0)
		return false;
	*ret = llrint(CLAMP(beats, -1e9, 1e9) * (double)EFFECT_BEAT);
	return true;
}

int beats_parse_key(const struct key *key, const char *text, void *object, bool *in_beats,
                    struct problem *problem)
{
	char time_text[32];
	usec_t time;

	if (!read_beats(text, &time))
		return key_parse(key, text, object, problem);
	*in_beats |= time > 0;
	text_format(time_text, sizeof(time_text), "%lldus", (long long)time);
	if (key_parse(key, time_text, object, problem) < 0)
		return problem_set(problem, -EINVAL,
		                   "%s: '%s' is not from %s to %s, at 500ms a beat", key->name,
		                   EXCERPT(text), key->min, key->max);
	return 0;
}
