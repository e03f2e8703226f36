/* The LEDs as a picture of glowing lamps, and the way back from a pixel to an LED. */
#pragma once

#include <gtk/gtk.h>

#include "clients/applet/stage/arrange.h"

#define NO_LED SIZE_MAX

/* Starts zeroed. */
struct stage {
	GArray *leds;
	struct arrangement arrangement;
	bool *chosen;            /* by LED; none is while all are */
	double pitch, left, top; /* in the widget's pixels, as last drawn */

	/* In the screen's pixels. Masks are many times faster than a gradient for each LED. */
	cairo_surface_t *picture, *halo, *lens, *core, *ring;
	double mask_pitch;
};

void stage_clear(struct stage *stage);

/* Returns whether they are other LEDs than before. */
bool stage_set_leds(struct stage *stage, GArray *leds);

/* `light` has three bytes for each LED, or is NULL for black. */
void stage_draw(struct stage *stage, GtkWidget *widget, cairo_t *cr, const uint8_t *light);

/* In the widget's pixels. */
struct lamp stage_lamp(const struct stage *stage, size_t led);
size_t stage_led_at(const struct stage *stage, double x, double y);

/* The nearest LED in the direction of a unit vector, or `led` itself if there is none. */
size_t stage_neighbour(const struct stage *stage, size_t led, int right, int down);
