#include "lib/effects/step-key.h"

#include <errno.h>
#include <string.h>

#include "lib/effects/beats.h"
#include "lib/util/memory.h"
#include "lib/value/words.h"

#define FORM "an effect, its keys and a time, as in 'comet color=red for 10s'"

static int parse_time(const char *text, struct step *step, struct problem *problem)
{
	static const struct key key = { "for", &key_time, TIME_FROM("1ms"), .special = "forever" };

	return beats_parse_key(&key, text, &step->time, &step->in_beats, problem);
}

static int read_words(char *cursor, struct step *step, struct problem *problem)
{
	char *word;
	int r = words_take(&cursor, &word, problem);

	if (r > 0 && !strchr(word, '=')) {
		step->name = word;
		while ((r = words_take(&cursor, &word, problem)) > 0 && *text_skip_blanks(cursor)) {
			if (text_equal(word, "for"))
				return parse_time(text_trim(cursor), step, problem);
			if (words_add_key(&step->keys, word, (struct origin){ 0 }, problem) < 0)
				return -EINVAL;
		}
	}
	return r < 0 ? r : problem_set(problem, -EINVAL, "it takes " FORM);
}

static int parse_step(const struct key *key UNUSED, const char *text, void *field,
                      struct problem *problem)
{
	struct step step = { .words = xstrdup(text) };
	int r = read_words(step.words, &step, problem);

	if (r < 0)
		step_clear_words(&step);
	else
		*(struct step *)field = step;
	return r;
}

const struct key_type key_step = { parse_step, KEY_IS_LIST | KEY_TAKES_COLORS | KEY_HAS_QUOTES,
	                           .description = "an effect, its keys and a time" };
