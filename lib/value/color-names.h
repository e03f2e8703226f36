/* The named colours of CSS Color Module Level 4. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct color_name {
	char name[21];
	uint32_t rgb;
};

/* In alphabetical order. */
extern const struct color_name color_names[];
extern const size_t color_name_count;
