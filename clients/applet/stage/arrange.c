#include "clients/applet/stage/arrange.h"

#include <math.h>

#define MAX_SAMPLES 200 /* of the distance between neighbours */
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

static int compare_doubles(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

/* The median, since two LEDs that nearly touch must not shrink all the others to dots. */
static double find_pitch(const GPtrArray *placed)
{
	double squares[MAX_SAMPLES];
	size_t count = 0;

	for (size_t i = 0; i < placed->len; i += placed->len / MAX_SAMPLES + 1) {
		const struct lamp *lamp = placed->pdata[i];
		double nearest = INFINITY;

		for (size_t j = 0; j < placed->len; j++) {
			const struct lamp *other = placed->pdata[j];
			double x = lamp->x - other->x, y = lamp->y - other->y,
			       square = x * x + y * y;

			if (square > 0 && square < nearest)
				nearest = square;
		}
		if (!isinf(nearest))
			squares[count++] = nearest;
	}
	qsort(squares, count, sizeof(*squares), compare_doubles);
	return count > 0 ? sqrt(squares[(count - 1) / 2]) : 1;
}

/* Draws the LEDs to scale from `top` down. */
static void place_to_scale(struct arrangement *arrangement, const GPtrArray *placed, double top)
{
	double least_x = INFINITY, least_y = INFINITY, pitch = find_pitch(placed);

	for (size_t i = 0; i < placed->len; i++) {
		least_x = fmin(least_x, ((struct lamp *)placed->pdata[i])->x);
		least_y = fmin(least_y, ((struct lamp *)placed->pdata[i])->y);
	}
	for (size_t i = 0; i < placed->len; i++) {
		struct lamp *lamp = placed->pdata[i];

		lamp->x = (lamp->x - least_x) / pitch;
		lamp->y = (lamp->y - least_y) / pitch + top;
		arrangement->width = fmax(arrangement->width, lamp->x);
		arrangement->height = fmax(arrangement->height, lamp->y);
	}
}

static void place_in_rows(struct arrangement *arrangement, const GPtrArray *lamps, unsigned columns,
                          double top)
{
	for (unsigned i = 0; i < lamps->len; i++) {
		struct lamp *lamp = lamps->pdata[i];
		unsigned row = i / columns;

		lamp->x = i % columns;
		lamp->y = arrangement->height = top + row;
		arrangement->width = fmax(arrangement->width, lamp->x);
	}
}

/* Moves the LEDs of the first chip in `lamps` to a new block. */
static GPtrArray *take_chip(const struct arrangement *arrangement, const GArray *leds,
                            GPtrArray *lamps)
{
	GPtrArray *block = g_ptr_array_new();
	const char *chip = NULL;
	unsigned kept = 0;

	for (unsigned i = 0; i < lamps->len; i++) {
		struct lamp *lamp = lamps->pdata[i];
		const char *own =
			record_text(records_at(leds, (size_t)(lamp - arrangement->lamps)), "chip");

		lamp->opens_block = !chip;
		chip = chip ?: own;
		if (g_str_equal(chip, own))
			g_ptr_array_add(block, lamp);
		else
			lamps->pdata[kept++] = lamp;
	}
	g_ptr_array_set_size(lamps, (int)kept);
	return block;
}

/* The chips that have an LED just where an earlier chip has one, as two grids with no origin do. */
static GHashTable *find_hidden_chips(const GArray *leds)
{
	g_autoptr(GHashTable) owners = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	GHashTable *hidden = g_hash_table_new(g_str_hash, g_str_equal);
	struct lamp lamp;

	for (size_t i = 0; i < leds->len; i++) {
		char *chip = (char *)record_text(records_at(leds, i), "chip");

		if (!read_position(records_at(leds, i), &lamp))
			continue;

		g_autofree char *place = g_strdup_printf("%g %g", lamp.x, lamp.y);
		const char *owner = g_hash_table_lookup(owners, place);

		if (!owner)
			g_hash_table_insert(owners, g_steal_pointer(&place), chip);
		else if (!g_str_equal(owner, chip))
			g_hash_table_add(hidden, chip);
	}
	return hidden;
}

static double next_top(const struct arrangement *arrangement)
{
	return arrangement->height < 0 ? 0.5 : arrangement->height + BLOCK_GAP;
}

struct arrangement arrange(const GArray *leds)
{
	struct arrangement arrangement = { g_new0(struct lamp, leds->len), 0, -1 };
	g_autoptr(GHashTable) hidden = find_hidden_chips(leds);
	g_autoptr(GPtrArray) placed = g_ptr_array_new();
	g_autoptr(GPtrArray) apart = g_ptr_array_new();
	g_autoptr(GPtrArray) loose = g_ptr_array_new();

	for (size_t i = 0; i < leds->len; i++) {
		const struct record *led = records_at(leds, i);
		struct lamp *lamp = &arrangement.lamps[i];

		if (!read_position(led, lamp))
			g_ptr_array_add(loose, lamp);
		else
			g_ptr_array_add(g_hash_table_contains(hidden, record_text(led, "chip"))
			                        ? apart
			                        : placed,
			                lamp);
	}
	place_to_scale(&arrangement, placed, 0);
	while (apart->len > 0) {
		g_autoptr(GPtrArray) chip = take_chip(&arrangement, leds, apart);

		place_to_scale(&arrangement, chip, next_top(&arrangement));
	}

	/* For a block about three times as wide as high, in steps of four. */
	unsigned columns = 4 * (unsigned)ceil(sqrt(3.0 * loose->len) / 4);

	while (loose->len > 0) {
		g_autoptr(GPtrArray) chip = take_chip(&arrangement, leds, loose);

		place_in_rows(&arrangement, chip, columns, next_top(&arrangement));
	}
	return arrangement;
}
