/* Explain: an account of the light of a target, from the top of the stack down. */
#include "daemon/service/objects.h"
#include "daemon/service/sink.h"
#include "lib/board/sections/cue.h"
#include "lib/engine/rules/rules.h"

struct account {
	struct sink sink;
	const struct runtime *runtime;
	bool *asked;         /* by LED: it is in the target */
	const char **covers; /* by LED: the name of the topmost thing so far that shows on it */
};

/* A layer, a base, or a cue or zone that does not show. */
struct subject {
	const char *kind, *name, *source;
	const struct request *request;
	const struct led_list *leds;
	const struct playback *playback; /* NULL if it does not run */
	unsigned priority;
	size_t cue;
};

struct verdict {
	const char *state;
	struct problem reason;
};

PRINTF_LIKE(2) static struct verdict verdict_of(const char *state, const char *format, ...)
{
	struct verdict verdict = { .state = state };
	va_list arguments;

	va_start(arguments, format);
	text_vformat(verdict.reason.text, sizeof(verdict.reason.text), format, arguments);
	va_end(arguments);
	return verdict;
}

static void open_verdict(struct sink *sink, const char *kind, const char *name,
                         struct verdict verdict)
{
	sink_open_record(sink, name);
	sink_put_text(sink, "kind", kind);
	sink_put_text(sink, "state", verdict.state);
	sink_put_text(sink, "reason", verdict.reason.text);
}

static void put_dark(struct account *account, size_t chip, const char *cause, const char *reason)
{
	const char *name = chip == NO_CHIP ? "" : account->sink.board->chips[chip].name;

	if (chip == NO_CHIP)
		open_verdict(&account->sink, "master", name, verdict_of("dark", "%s", reason));
	else
		open_verdict(&account->sink, "chip", name,
		             verdict_of("dark", "chip %s %s", name, reason));
	sink_put_text(&account->sink, "cause", cause);
	sink_close_record(&account->sink);
}

static void explain_darkness(struct account *account, const struct led_list *leds)
{
	const struct runtime *runtime = account->runtime;
	CLEANUP(free) bool *involved = NEW(bool, runtime->board->chip_count);
	struct controls master = engine_view(runtime->engine, NO_CHIP).controls;

	if (runtime->asleep)
		put_dark(account, NO_CHIP, "sleep", "the system is asleep");
	if (!master.power)
		put_dark(account, NO_CHIP, "power", "the master switch is off");
	if (master.brightness == 0)
		put_dark(account, NO_CHIP, "brightness", "the master brightness is 0");
	for (size_t i = 0; i < leds->count; i++)
		involved[runtime->board->leds[leds->items[i]].chip] = true;
	for (size_t chip = 0; chip < runtime->board->chip_count; chip++) {
		struct controls controls = engine_view(runtime->engine, chip).controls;
		struct output_status status;

		if (!involved[chip])
			continue;
		output_get_status(runtime->output, chip, &status);
		if (!status.online && !runtime->asleep)
			put_dark(account, chip, "offline", "is offline");
		if (!controls.power)
			put_dark(account, chip, "power", "is switched off");
		if (controls.brightness == 0)
			put_dark(account, chip, "brightness", "has a brightness of 0");
	}
}

static bool is_visible(const struct subject *subject, size_t index)
{
	return subject->playback && subject->playback->visible.any &&
	       subject->playback->visible.leds[index];
}

static bool touches(const struct account *account, const struct led_list *leds)
{
	for (size_t i = 0; i < leds->count; i++)
		if (account->asked[leds->items[i]])
			return true;
	return false;
}

static void put_leds(struct account *account, const char *field, const struct subject *subject,
                     bool only_visible)
{
	sink_open_array(&account->sink, field, "as");
	for (size_t i = 0; i < subject->leds->count; i++)
		if (account->asked[subject->leds->items[i]] &&
		    (!only_visible || is_visible(subject, i)))
			sink_put(&account->sink, "s",
			         account->sink.board->leds[subject->leds->items[i]].name);
	sink_close_array(&account->sink);
}

static void put_subject(struct account *account, const struct subject *subject,
                        struct verdict verdict)
{
	struct sink *sink = &account->sink;
	const struct rules *rules = account->runtime->rules;
	const struct condition *condition =
		subject->cue == NO_CUE ? NULL : board_cues(sink->board)->items[subject->cue].when;
	CLEANUP(free)
	char *explained = condition ? condition_explain(condition, rules_values(rules)) : NULL;

	open_verdict(sink, subject->kind, subject->name, verdict);
	sink_put_text(sink, "effect", subject->request->effect);
	sink_put_keys(sink, &subject->request->keys);
	sink_put(sink, "{sv}", "priority", "u", subject->priority);
	sink_put_text(sink, "source", subject->source);
	put_leds(account, "leds", subject, false);
	put_leds(account, "visible", subject, true);
	sink_put_text(sink, "condition", explained);
	sink_put(sink, "{sv}", "holds", "b",
	         condition && rules_cue_status(rules, subject->cue).holds);
	sink_close_record(sink);
}

static bool has_light(const struct account *account, const struct subject *subject, size_t led)
{
	const struct engine *engine = account->runtime->engine;
	struct controls master = engine_view(engine, NO_CHIP).controls;
	struct controls own = engine_view(engine, account->sink.board->leds[led].chip).controls;

	return (subject->playback->config.layer.stays & STAYS_OFF) ||
	       (master.power && master.brightness > 0 && own.power && own.brightness > 0);
}

/* Judges what runs, and notes what it covers in its turn. */
static struct verdict judge(struct account *account, const struct subject *subject)
{
	bool visible = false, lit = false;
	const char *cover = NULL;

	for (size_t i = 0; i < subject->leds->count; i++) {
		size_t led = subject->leds->items[i];

		if (!account->asked[led])
			continue;
		cover = cover ?: account->covers[led];
		if (!is_visible(subject, i))
			continue;
		visible = true;
		lit = lit || has_light(account, subject, led);
		account->covers[led] = account->covers[led] ?: subject->name;
	}
	if (lit)
		return cover ? verdict_of("shows", "shows, partly under %s", cover)
		             : verdict_of("shows", "shows");
	if (!visible && cover)
		return verdict_of("covered", "covered by %s", cover);
	if (!visible && !account->runtime->asleep && subject->playback->config.layer.silence > 0)
		return verdict_of("hidden", "hidden while there is no sound");
	return verdict_of("hidden", "hidden while the lights are off");
}

/* `told` is by cue, and is set for those that have a layer. */
static void explain_layers(struct account *account, bool *told)
{
	const struct board *board = account->sink.board;
	size_t count;
	const struct layer *const *layers = engine_layers(account->runtime->engine, &count);

	while (count-- > 0) {
		const struct layer *layer = layers[count];
		size_t cue = board_cue_index(board, layer->name);
		struct subject subject = {
			.kind = cue != NO_CUE ? "cue" : "layer",
			.name = layer->name,
			.request = &layer->request,
			.leds = &layer->playback->leds,
			.playback = layer->playback,
			.priority = layer->playback->config.layer.priority,
			.cue = cue,
		};

		if (!touches(account, subject.leds))
			continue;

		struct verdict verdict = judge(account, &subject);

		if (layer->ending)
			text_append(verdict.reason.text, sizeof(verdict.reason.text),
			            ", and is fading out");
		if (cue != NO_CUE)
			told[cue] = true;
		put_subject(account, &subject, verdict);
	}
}

static struct verdict judge_base(struct account *account, const struct base *base,
                                 const struct subject *subject)
{
	const struct name *zone = names_find(&account->sink.board->targets, base->request.target);

	if (!base->playback)
		return verdict_of("hidden", "the configuration no longer allows its effect");
	if (base->withheld && zone)
		return verdict_of("waiting", "%s",
		                  rules_zone_hindrance(account->runtime->rules, zone->index)
		                          ?: "waits for an input");

	struct verdict verdict = judge(account, subject);

	if (base->finished)
		text_append(verdict.reason.text, sizeof(verdict.reason.text), ", and has finished");
	return verdict;
}

static const char *source_of(const struct engine *engine, const struct base *base)
{
	size_t count;
	const struct zone_adjustment *adjustments = engine_zone_adjustments(engine, &count);

	if (base->from_user)
		return "user";
	for (size_t i = 0; i < count; i++)
		if (text_equal(adjustments[i].zone, base->request.target))
			return "config, adjusted by user";
	return "config";
}

static void explain_bases(struct account *account)
{
	size_t count;
	const struct base *const *bases = engine_bases(account->runtime->engine, &count);

	while (count-- > 0) {
		const struct base *base = bases[count];
		struct subject subject = {
			.kind = "base",
			.name = base->request.target,
			.source = source_of(account->runtime->engine, base),
			.request = &base->request,
			.leds = &base->leds,
			.playback = base->playback,
			.cue = NO_CUE,
		};

		if (touches(account, &base->leds))
			put_subject(account, &subject, judge_base(account, base, &subject));
	}
}

static struct verdict judge_idle_cue(struct cue_status status)
{
	if (!status.holds)
		return verdict_of("waiting", "its condition does not hold");
	if (status.hindrance)
		return verdict_of("waiting", "%s", status.hindrance);
	return verdict_of("waiting", "its condition holds, but it was stopped or has run its time");
}

/* With each `$NAME`, in the place of the stand-in that the board was checked with. */
static struct props keys_as_written(const struct placed_effect *cue)
{
	struct props keys = { 0 };

	for (size_t i = 0; i < cue->keys.count; i++)
		props_set(&keys, &cue->keys.items[i]);
	for (size_t i = 0; i < cue->bound.count; i++)
		props_set(&keys, &cue->bound.items[i]);
	return keys;
}

static void explain_idle_cue(struct account *account, size_t index)
{
	const struct board *board = account->sink.board;
	const struct placed_effect *cue = &board_cues(board)->items[index];
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	CLEAR_WITH(props_clear) struct props keys = keys_as_written(cue);
	struct subject subject = {
		.kind = "cue",
		.name = cue->name,
		.request = &(struct request){ cue->target, cue->effect, keys },
		.leds = &leds,
		.cue = index,
	};

	(void)target_resolve_present(board, cue->target, &leds);
	if (touches(account, &leds))
		put_subject(account, &subject,
		            judge_idle_cue(rules_cue_status(account->runtime->rules, index)));
}

HANDLER(handle_explain)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *reply = NULL;
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	const struct board *board = runtime_of(userdata)->board;
	struct problem problem = { "" };
	const char *target;
	int r = sd_bus_message_read(call, "s", &target);

	if (r >= 0)
		r = target_resolve(board, NO_CHIP, target, &leds, &problem);
	if (r >= 0)
		r = sd_bus_message_new_method_return(call, &reply);
	if (r < 0)
		return error_from_problem(error, r, &problem);

	CLEANUP(free) bool *asked = NEW(bool, board->led_count);
	CLEANUP(free) bool *told = NEW(bool, board_cues(board)->count);
	CLEANUP(free) const char **covers = NEW(const char *, board->led_count);
	struct account account = { sink_open_list(reply, userdata), runtime_of(userdata), asked,
		                   covers };

	for (size_t i = 0; i < leds.count; i++)
		asked[leds.items[i]] = true;
	explain_darkness(&account, &leds);
	explain_layers(&account, told);
	explain_bases(&account);
	for (size_t i = 0; i < board_cues(board)->count; i++)
		if (!told[i] && board_cues(board)->items[i].when)
			explain_idle_cue(&account, i);
	r = sink_close_list(&account.sink);
	return r < 0 ? r : sd_bus_send(NULL, reply, NULL);
}
