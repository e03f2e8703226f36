#include "clients/applet/arrange.h"

#include <math.h>

#define MAX_SPAN 60.0 /* two LEDs that nearly touch must not shrink all the others to dots */
#define BLOCK_GAP 2.1

static bool read_position(const struct record *led, struct lamp *lamp)
{
	g_autoptr(GVariant) position =
		g_variant_lookup_value(led->fields, "position", G_VARIANT_TYPE("ad"));

	if (!position || g_variant_n_children(position) < 2)
		return false;
	g_variant_get_child(position, 0, "d", &lamp->x);
	g_variant_get_child(position, 1, "d", &lamp->y);
	return true;
}

static void scale_to_pitch(struct arrangement *arrangement, const GPtrArray *placed)
{
	double left = INFINITY, top = INFINITY, right = -INFINITY, bottom = -INFINITY;
	double pitch = INFINITY;

	for (size_t i = 0; i < placed->len; i++) {
		const struct lamp *lamp = placed->pdata[i];

		left = fmin(left, lamp->x);
		right = fmax(right, lamp->x);
		top = fmin(top, lamp->y);
		bottom = fmax(bottom, lamp->y);
		for (size_t j = 0; j < i; j++) {
			const struct lamp *other = placed->pdata[j];
			double distance = hypot(lamp->x - other->x, lamp->y - other->y);

			if (distance > 0)
				pitch = fmin(pitch, distance);
		}
	}
	pitch = isinf(pitch) ? 1 : fmax(pitch, fmax(right - left, bottom - top) / MAX_SPAN);
	for (size_t i = 0; i < placed->len; i++) {
		struct lamp *lamp = placed->pdata[i];

		lamp->x = (lamp->x - left) / pitch;
		lamp->y = (lamp->y - top) / pitch;
	}
	arrangement->width = (right - left) / pitch;
	arrangement->height = (bottom - top) / pitch;
}

/* Takes the LEDs of one chip out of `loose`, and lays them in rows from `top` down. */
static void place_block(struct arrangement *arrangement, const GArray *leds, GPtrArray *loose,
                        unsigned columns, double top)
{
	const char *chip = NULL;
	unsigned count = 0;

	for (unsigned i = 0; i < loose->len;) {
		struct lamp *lamp = loose->pdata[i];
		const char *own = record_text(records_at(leds, lamp - arrangement->lamps), "chip");
		unsigned row = count / columns;

		if (chip && !g_str_equal(chip, own)) {
			i++;
			continue;
		}
		chip = own;
		*lamp = (struct lamp){ count % columns, top + row, count == 0 };
		arrangement->width = fmax(arrangement->width, lamp->x);
		arrangement->height = lamp->y;
		g_ptr_array_remove_index(loose, i);
		count++;
	}
}

struct arrangement arrange(const GArray *leds)
{
	struct arrangement arrangement = { g_new0(struct lamp, leds->len), 0, 0 };
	g_autoptr(GPtrArray) placed = g_ptr_array_new();
	g_autoptr(GPtrArray) loose = g_ptr_array_new();

	for (size_t i = 0; i < leds->len; i++) {
		struct lamp *lamp = &arrangement.lamps[i];

		g_ptr_array_add(read_position(records_at(leds, i), lamp) ? placed : loose, lamp);
	}
	if (placed->len > 0)
		scale_to_pitch(&arrangement, placed);

	/* For a block about three times as wide as high, in steps of four. */
	unsigned columns = 4 * (unsigned)ceil(sqrt(3.0 * loose->len) / 4);

	for (double top = placed->len > 0 ? arrangement.height + BLOCK_GAP : 0.5; loose->len > 0;) {
		place_block(&arrangement, leds, loose, columns, top);
		top = arrangement.height + BLOCK_GAP;
	}
	return arrangement;
}
