/* A scaled matrix's locked pages: their shadow, and writes that select the page they need. */
#pragma once

#include "protocol/chips/matrix/variant.h"
#include "protocol/chips/registers.h"

struct matrix_shadow {
	struct registers pages[MATRIX_MAX_PAGES];
	bool page_is_sure;
	uint8_t page;
};

struct pager {
	struct batch batch;
	struct matrix_shadow *shadow;
	const struct matrix_variant *variant;
	size_t dots;
};

struct pager pager_for(struct chip *chip);
void pager_select(struct pager *pager, uint8_t page);

/* The function page. */
struct registers *pager_functions(const struct pager *pager);
void pager_sync_functions(struct pager *pager, uint8_t first, const uint8_t *values, size_t count);
void pager_set_function(struct pager *pager, uint8_t reg, uint8_t value);
void pager_read_functions(struct pager *pager, uint8_t first, uint8_t *values, size_t count);

/* The rest are about the PWM or the scaling, which `page` names by its first page. */

/* Puts values that are by channel into the order of the dots. */
void pager_order_dots(const struct pager *pager, const uint8_t *by_channel, uint8_t *dots);
/* Copies the shadow's values. */
void pager_get_dots(const struct pager *pager, uint8_t page, uint8_t *dots);
bool pager_dots_differ(const struct pager *pager, uint8_t page, const uint8_t *dots);
/* Sends what differs, in ascending order. */
void pager_sync_dots(struct pager *pager, uint8_t page, const uint8_t *dots);
/* Reads the chip's values into the shadow. Those that were unsure stay so. */
void pager_read_dots(struct pager *pager, uint8_t page);
