#include "clients/openrgb/mode-list.h"

#include "lib/util/memory.h"
#include "lib/util/text.h"

enum group {
	GROUP_DIRECT,
	GROUP_FIRST_RELEASE,
	GROUP_OWN,
	GROUP_OFF,
	GROUP_STATIC,
	GROUP_SHIPPED_LATER,
};

static const char *const first_release[] = {
	"beat",     "blink", "breathe", "candle", "chase",    "comet",   "cycle", "heartbeat",
	"progress", "pulse", "rainbow", "solid",  "spectrum", "twinkle", "vu",    "wave",
};

static void add(struct mode_list *list, const char *name, struct openrgb_settings settings,
                enum group group, size_t place)
{
	*APPEND(list->items, list->count) =
		(struct listed_mode){ { xstrdup(name), settings }, group, (unsigned)place };
}

void mode_list_add(struct mode_list *list, const struct record *effect)
{
	size_t rank = (size_t)record_number(effect, "rank");
	enum group group = rank > 0 ? GROUP_OWN : GROUP_SHIPPED_LATER;
	size_t place = rank > 0 ? rank : list->count;

	for (size_t i = 0; i < ARRAY_SIZE(first_release); i++) {
		if (text_equal(effect->name, first_release[i])) {
			group = GROUP_FIRST_RELEASE;
			place = i;
		}
	}
	add(list, effect->name, mode_offer(effect), group, place);
}

static int compare(const void *first, const void *second)
{
	const struct listed_mode *a = first, *b = second;

	return a->group != b->group ? (int)a->group - (int)b->group : (int)a->place - (int)b->place;
}

void mode_list_finish(struct mode_list *list)
{
	const struct openrgb_settings pixels = { .flags = OPENRGB_HAS_LED_COLORS };

	/* Clients look for these very names. */
	add(list, "Direct", pixels, GROUP_DIRECT, 0);
	add(list, "Off", (struct openrgb_settings){ 0 }, GROUP_OFF, 0);
	add(list, "Static", pixels, GROUP_STATIC, 0);
	qsort(list->items, list->count, sizeof(*list->items), compare);
	while (list->items[list->off].group != GROUP_OFF)
		list->off++;
	list->still = list->off + 1;
}

void mode_list_clear(struct mode_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		free((char *)list->items[i].mode.name);
	free(list->items);
}

size_t mode_list_find(const struct mode_list *list, const char *effect)
{
	for (size_t i = MODE_DIRECT + 1; i < list->count; i++)
		if (i != list->off && i != list->still &&
		    text_equal(list->items[i].mode.name, effect))
			return i;
	return MODE_DIRECT;
}
