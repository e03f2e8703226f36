#include "lib/effects/steps.h"

#include <errno.h>

#include "lib/util/memory.h"

/* A fade draws two steps, so each level of sequences may double the cost of a frame. */
#define MAX_DEPTH 4

/* The totals are over the outermost sequence and all that it contains. */
struct linker {
	const struct step_library *library;
	size_t steps, bytes;
	unsigned depth;
	struct origin culprit;
};

static int parse(const struct linker *linker, const struct props *inherited,
                 const struct props *given, struct effect_config *config, struct problem *problem)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	int r = effect_config_parse(linker->library->palettes, inherited, given, USE_STEP,
	                            (struct origin){ 0 }, config, &report);

	return r < 0 ? problem_set(problem, r, "%s", report.findings[0].text) : 0;
}

/* Why the effect cannot be a step, or NULL. Each of these needs a playback of its own. */
static const char *why_no_step(const struct effect *effect)
{
	if (effect->modulate == MODULATE_INPUT)
		return "a step cannot follow an input; give the sequence the 'modulate'";
	if (effect_uses_line_in(effect))
		return "a step cannot use line-in";
	if (effect->offload == OFFLOAD_REQUIRE)
		return "a step cannot have offload = require";
	if (effect_counts_beats(effect))
		return "a step cannot 'repeat' frames that beats advance; give its time in beats";
	return NULL;
}

/* Parses the step again with one more key. If the step has no use for it, nothing changes. */
static void hand_down(const struct linker *linker, const struct props *inherited,
                      struct props *given, const struct prop *prop, struct effect_config *config)
{
	CLEAR_WITH(effect_config_clear) struct effect_config other = { 0 };
	struct problem unused;

	props_set(given, prop);
	if (parse(linker, inherited, given, &other, &unused) < 0) {
		props_remove(given, prop->key);
		return;
	}
	effect_config_clear(config);
	*config = other;
	other = (struct effect_config){ 0 };
}

/* The sequence's speed multiplies the step's. Its colours go to a step that gives none. */
static int make_config(const struct linker *linker, const struct effect_config *sequence,
                       const struct step *step, const struct props *inherited,
                       struct effect_config *config, struct problem *problem)
{
	CLEAR_WITH(props_clear) struct props given = { 0 };
	int r = parse(linker, inherited, &step->keys, config, problem);

	if (r < 0)
		return r;
	effect_config_override(&given, &step->keys);
	if (sequence->colors.key && !props_find(&given, "color") && !props_find(&given, "colors"))
		hand_down(linker, inherited, &given, &sequence->colors, config);
	if (sequence->effect.speed != 1) {
		double speed = CLAMP(config->effect.speed * sequence->effect.speed, 0.01, 100);
		char text[32];

		text_format(text, sizeof(text), "%.6f", speed);
		hand_down(linker, inherited, &given, &(struct prop){ "speed", .value = text },
		          config);
	}
	return 0;
}

/* Finds the keys that the step inherits, and counts the step against the limits. */
static int admit(struct linker *linker, const struct step *step, const struct props **inherited,
                 struct problem *problem)
{
	const struct step_library *library = linker->library;

	/* So only [effect] sections lead from one sequence to another, and those form no circle. */
	for (size_t i = 0; i < step->keys.count; i++)
		if (key_number("step-N", step->keys.items[i].key) > 0)
			return problem_set(
				problem, -EINVAL,
				"steps cannot be given inside a step; put them in an [effect]");

	int r = library->find(library->userdata, step->name, &step->keys, inherited, problem);

	if (r < 0)
		return r;
	if (++linker->steps > EFFECT_MAX_STEPS)
		return problem_set(
			problem, -E2BIG,
			"this is past the limit of %d steps, with those of inner sequences",
			EFFECT_MAX_STEPS);
	linker->bytes += props_size(*inherited) + props_size(&step->keys);
	if (linker->bytes > EFFECT_MAX_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the steps' effects are past the limit of %d KiB of keys",
		                   EFFECT_MAX_BYTES >> 10);
	return 0;
}

static int link_all(struct linker *linker, struct effect_config *sequence, struct problem *problem);

static int link_step(struct linker *linker, const struct effect_config *sequence, struct step *step,
                     struct problem *problem)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	const struct props *inherited = NULL;
	int r = admit(linker, step, &inherited, problem);

	if (r < 0 || (r = make_config(linker, sequence, step, inherited, &config, problem)) < 0)
		return r;
	if (why_no_step(&config.effect))
		return problem_set(problem, -EINVAL, "%s", why_no_step(&config.effect));
	r = link_all(linker, &config, problem);
	step->effect = config.effect;
	config.effect = (struct effect){ 0 };
	return r;
}

static int link_all(struct linker *linker, struct effect_config *sequence, struct problem *problem)
{
	struct effect *effect = &sequence->effect;

	if (++linker->depth > MAX_DEPTH && effect->step_count > 0)
		return problem_set(problem, -E2BIG,
		                   "sequences inside each other are past the limit of %d levels",
		                   MAX_DEPTH);
	for (size_t i = 0; i < effect->step_count; i++) {
		struct step *step = &effect->steps[i];
		int r = link_step(linker, sequence, step, problem);

		if (r < 0) {
			linker->culprit = step->origin;
			return problem_set(problem, r, "step-%zu: %s", i + 1, problem->text);
		}
		effect->in_beats |= step->in_beats || step->effect.in_beats;
	}
	linker->depth--;
	return 0;
}

int steps_link(const struct step_library *library, struct effect_config *config,
               struct origin *culprit, struct problem *problem)
{
	struct linker linker = { .library = library };
	int r = link_all(&linker, config, problem);

	config->step_bytes = linker.bytes;
	*culprit = linker.culprit;
	return r;
}
