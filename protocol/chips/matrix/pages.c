#include "protocol/chips/matrix/pages.h"

#include <string.h>

/* Tables 2 and 4 of the IS31FL3746A. The siblings have the same. */
#define REG_PAGE 0xfd
#define REG_LOCK 0xfe
#define UNLOCK_ONCE 0xc5

struct pager pager_for(struct chip *chip)
{
	return (struct pager){
		.batch = { .io = chip->io, .max_data = chip->io->max_data },
		.shadow = chip->shadow,
		.variant = chip->model->variant,
		.dots = chip->model->channels,
	};
}

void pager_select(struct pager *pager, uint8_t page)
{
	struct matrix_shadow *shadow = pager->shadow;

	pager->batch.shadow = &shadow->pages[page];
	if (shadow->page_is_sure && shadow->page == page)
		return;
	batch_command(&pager->batch, REG_LOCK, UNLOCK_ONCE);
	batch_command(&pager->batch, REG_PAGE, page);
	shadow->page = page;
	shadow->page_is_sure = true;
}

static void sync_page(struct pager *pager, uint8_t page, uint8_t first, const uint8_t *values,
                      size_t count)
{
	if (!registers_differ(&pager->shadow->pages[page], first, values, count))
		return;
	pager_select(pager, page);
	batch_sync(&pager->batch, first, values, count);
}

struct registers *pager_functions(const struct pager *pager)
{
	return &pager->shadow->pages[pager->variant->function_page];
}

void pager_sync_functions(struct pager *pager, uint8_t first, const uint8_t *values, size_t count)
{
	sync_page(pager, pager->variant->function_page, first, values, count);
}

void pager_set_function(struct pager *pager, uint8_t reg, uint8_t value)
{
	pager_sync_functions(pager, reg, &value, 1);
}

void pager_read_functions(struct pager *pager, uint8_t first, uint8_t *values, size_t count)
{
	pager_select(pager, pager->variant->function_page);
	batch_read(&pager->batch, first, values, count);
}

void pager_order_dots(const struct pager *pager, const uint8_t *by_channel, uint8_t *dots)
{
	const struct matrix_variant *variant = pager->variant;
	size_t leading = variant->leading_sinks, further = variant->sinks - leading;
	uint8_t *further_dots = dots + variant->lines * leading;

	for (size_t line = 0; line < variant->lines; line++, by_channel += variant->sinks) {
		memcpy(dots + line * leading, by_channel, leading);
		memcpy(further_dots + line * further, by_channel + leading, further);
	}
}

/* How many dots lie on the page that starts with this one. */
static size_t page_size(const struct pager *pager, size_t dot)
{
	return MIN(pager->dots - dot, pager->variant->dots_per_page);
}

static uint8_t *shadow_dots(const struct pager *pager, uint8_t page)
{
	return &pager->shadow->pages[page].value[pager->variant->first_dot_register];
}

void pager_get_dots(const struct pager *pager, uint8_t page, uint8_t *dots)
{
	for (size_t dot = 0; dot < pager->dots; dot += page_size(pager, dot), page++)
		memcpy(dots + dot, shadow_dots(pager, page), page_size(pager, dot));
}

bool pager_dots_differ(const struct pager *pager, uint8_t page, const uint8_t *dots)
{
	for (size_t dot = 0; dot < pager->dots; dot += page_size(pager, dot), page++)
		if (registers_differ(&pager->shadow->pages[page],
		                     pager->variant->first_dot_register, dots + dot,
		                     page_size(pager, dot)))
			return true;
	return false;
}

void pager_sync_dots(struct pager *pager, uint8_t page, const uint8_t *dots)
{
	for (size_t dot = 0; dot < pager->dots; dot += page_size(pager, dot), page++)
		sync_page(pager, page, pager->variant->first_dot_register, dots + dot,
		          page_size(pager, dot));
}

void pager_read_dots(struct pager *pager, uint8_t page)
{
	for (size_t dot = 0; dot < pager->dots && !pager->batch.error;
	     dot += page_size(pager, dot), page++) {
		pager_select(pager, page);
		batch_read(&pager->batch, pager->variant->first_dot_register,
		           shadow_dots(pager, page), page_size(pager, dot));
	}
}
