#include "lib/board/sections/input-source.h"

#include "lib/sources/address.h"

void input_source_link(struct builder *builder, const struct section *section,
                       const struct source_config *source)
{
	struct origin origin = section_key_origin(section, "pin");
	struct pin_address pin;
	struct problem unused;

	if (source->kind != SOURCE_PIN || pin_address_parse(source->text, &pin, &unused) < 0 ||
	    !builder_refer(builder, "chip", pin.chip, origin) ||
	    names_find(&builder->broken_chips, pin.chip))
		return;

	const struct name *chip = names_find(&builder->board->targets, pin.chip);
	unsigned bit = pin.channel - CHIP_FIRST_PIN;

	if (chip && chip->kind == TARGET_CHIP &&
	    (bit >= CHIP_PIN_COUNT ||
	     !(builder->board->chips[chip->index].settings.input_pins & 1U << bit)))
		report_error(builder->report, origin,
		             "pin: channel %u is not in gpio-inputs of chip '%s'", pin.channel,
		             pin.chip);
}
