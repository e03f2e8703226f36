/*
 * The scaled matrices: IS31FL3741, 3743A, 3745 and 3746A. Table numbers are those of the
 * IS31FL3746A's datasheet, revision 0A.
 *
 * Light is global current × scaling × PWM, and nothing is latched. So a change first writes the
 * currents that go down, then the PWM, then the currents that go up. With an empty shadow, the
 * driver reads the currents to find that order, and still writes every register.
 */
#include "protocol/chips/matrix/driver.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "protocol/chips/budget.h"
#include "protocol/chips/codes.h"
#include "protocol/chips/matrix/codes.h"
#include "protocol/chips/matrix/pages.h"

#define REG_ID 0xfc /* table 2 */

/* Table 5: the registers that follow the configuration. */
#define GCC_OFFSET 1
#define FAULTS_OFFSET 3

/* Table 9. */
#define CONFIG_AWAKE 0x01
#define CONFIG_FIND_OPEN 0x02
#define CONFIG_FIND_SHORT 0x04
#define CONFIG_SCAN 0xf0

/* A scene in the order of the dots. */
struct image {
	uint8_t gcc;
	uint8_t scaling[MATRIX_MAX_CHANNELS], pwm[MATRIX_MAX_CHANNELS];
};

static uint8_t config_of(const struct pager *pager)
{
	return pager_functions(pager)->value[pager->variant->config_register];
}

static void set_config(struct pager *pager, uint8_t config)
{
	pager_set_function(pager, pager->variant->config_register, config);
}

/* Only a budget needs to know the PWM values. */
static void read_light(struct pager *pager, const struct chip *chip)
{
	const struct matrix_variant *variant = pager->variant;
	uint8_t *config = &pager_functions(pager)->value[variant->config_register];

	pager_select(pager, variant->function_page);
	if (pager->batch.error)
		return;
	batch_read(&pager->batch, variant->config_register, config, 1 + GCC_OFFSET);
	if (*config & CONFIG_AWAKE)
		pager_read_dots(pager, variant->scaling_page);
	if (*config & CONFIG_AWAKE && isfinite(budget_limit(chip)))
		pager_read_dots(pager, variant->pwm_page);

	/* If the adapter cannot read, the currents are unknown, so shut the chip down first. */
	if (pager->batch.error == -EOPNOTSUPP) {
		pager->batch.error = 0;
		set_config(pager, 0);
	}
}

/* Sends those of the new `dots` on `page` that must fall early to keep the budget. */
static void make_room(struct pager *pager, const struct chip *chip, uint8_t page,
                      const uint8_t *dots, uint8_t weights_page)
{
	uint8_t shown[MATRIX_MAX_CHANNELS], weights[MATRIX_MAX_CHANNELS];
	uint8_t early[MATRIX_MAX_CHANNELS];
	uint8_t gcc = pager_functions(pager)->value[pager->variant->config_register + GCC_OFFSET];
	double limit = budget_limit(chip);

	if (isinf(limit) || gcc == 0)
		return;
	pager_get_dots(pager, page, shown);
	pager_get_dots(pager, weights_page, weights);
	if (budget_make_room(limit / matrix_smallest_step(&chip->settings, gcc), shown, dots,
	                     weights, pager->dots, early))
		pager_sync_dots(pager, page, early);
}

static void lower_light(struct pager *pager, const struct chip *chip, const struct image *image)
{
	const struct matrix_variant *variant = pager->variant;
	uint8_t gcc_register = variant->config_register + GCC_OFFSET;
	uint8_t scaling[MATRIX_MAX_CHANNELS];
	bool falls = false;

	if (image->gcc < pager_functions(pager)->value[gcc_register])
		pager_set_function(pager, gcc_register, image->gcc);

	/* Under the same PWM, each scaling can go straight to its new value. */
	if (!pager_dots_differ(pager, variant->pwm_page, image->pwm)) {
		make_room(pager, chip, variant->scaling_page, image->scaling, variant->pwm_page);
		return;
	}
	pager_get_dots(pager, variant->scaling_page, scaling);
	for (size_t i = 0; i < pager->dots; i++) {
		falls |= image->scaling[i] < scaling[i];
		scaling[i] = MIN(scaling[i], image->scaling[i]);
	}
	if (falls)
		pager_sync_dots(pager, variant->scaling_page, scaling);
	make_room(pager, chip, variant->pwm_page, image->pwm, variant->scaling_page);
}

static void set_functions(struct pager *pager, const struct matrix_codes *codes, uint8_t gcc)
{
	const struct matrix_variant *variant = pager->variant;
	uint8_t gcc_and_pulls[] = { gcc, codes->pulls };
	uint8_t thermal_and_spread[] = { codes->thermal, codes->spread };

	pager_sync_functions(pager, variant->config_register + GCC_OFFSET, gcc_and_pulls,
	                     sizeof(gcc_and_pulls));
	if (variant->thermal_register)
		pager_sync_functions(pager, variant->thermal_register, thermal_and_spread,
		                     sizeof(thermal_and_spread));
	if (variant->rate_enable_register)
		pager_set_function(pager, variant->rate_enable_register, true);
	if (variant->rate_register)
		pager_set_function(pager, variant->rate_register, codes->rate);
}

/* Has every register sent along with CONFIG_AWAKE, where check_power() relies on that bit. */
static void doubt_registers(struct pager *pager)
{
	if (pager->variant->rate_enable_register)
		return;
	pager->shadow->page_is_sure = false;
	for (size_t page = 0; page < MATRIX_MAX_PAGES; page++)
		registers_mark_unsure(&pager->shadow->pages[page]);
}

static void move_to(struct pager *pager, const struct chip *chip, const struct matrix_codes *codes,
                    const struct chip_scene *scene)
{
	const struct matrix_variant *variant = pager->variant;
	const struct matrix_current *current = scene->current;
	struct image image = { .gcc = current->gcc };

	pager_order_dots(pager, current->scaling, image.scaling);
	pager_order_dots(pager, scene->pwm, image.pwm);
	if (!pager_functions(pager)->sure[variant->config_register] && scene->on)
		read_light(pager, chip);

	/* The number of scan lines sets every channel's duty, so change it while shut down. */
	if (!scene->on ||
	    (config_of(pager) & CONFIG_AWAKE && (config_of(pager) & CONFIG_SCAN) != codes->scan))
		set_config(pager, codes->scan);
	if (config_of(pager) & CONFIG_AWAKE)
		lower_light(pager, chip, &image);
	else if (scene->on)
		doubt_registers(pager);

	pager_sync_dots(pager, variant->pwm_page, image.pwm);
	pager_sync_dots(pager, variant->scaling_page, image.scaling);
	set_functions(pager, codes, image.gcc);
	set_config(pager, codes->scan | (scene->on ? CONFIG_AWAKE : 0));
}

static int shut_down(struct chip *chip)
{
	struct pager pager = pager_for(chip);

	pager.shadow->page_is_sure = false;
	pager_functions(&pager)->sure[pager.variant->config_register] = false;
	set_config(&pager, matrix_encode(&chip->settings).scan);
	return pager.batch.error;
}

static int apply(struct chip *chip, const struct chip_scene *scene)
{
	struct matrix_codes codes = matrix_encode(&chip->settings);
	struct pager pager = pager_for(chip);

	move_to(&pager, chip, &codes, scene);
	return pager.batch.error;
}

/* Table 2: the ID is the 8-bit address. */
static int check_id(struct chip *chip, uint8_t *id)
{
	struct pager pager = pager_for(chip);
	int address = chip->settings.address, other = pager.variant->other_first_id;

	batch_read(&pager.batch, REG_ID, id, 1);
	if (pager.batch.error)
		return pager.batch.error;
	return *id == 2 * address ||
	       (other && *id == other + 2 * (address - chip->model->first_address));
}

/*
 * Reads a register that a reset clears, and that is set only along with every other: any other may
 * have been rewritten by a scene since the loss of power. That is the rate's enable (table 15), or
 * else the configuration, for which doubt_registers() makes it so. A reset also changes the page.
 */
static int check_power(struct chip *chip)
{
	struct pager pager = pager_for(chip);
	uint8_t reg = pager.variant->rate_enable_register ?: pager.variant->config_register;
	uint8_t value = 0;

	pager.shadow->page_is_sure = false;
	pager_read_functions(&pager, reg, &value, 1);
	if (pager.batch.error)
		return pager.batch.error;
	return value != 0 || pager_functions(&pager)->value[reg] == 0;
}

/* Table 12. One detection runs each time that OSDE leaves 00. */
static void detect(struct pager *pager, const struct chip_settings *settings, uint8_t kind,
                   bool *found)
{
	const struct matrix_variant *variant = pager->variant;
	size_t per_register = variant->faults_per_register;
	size_t per_line = (variant->sinks + per_register - 1) / per_register;
	uint8_t config = config_of(pager), bits[REGISTER_COUNT] = { 0 };

	set_config(pager, config | kind);
	batch_wait(&pager->batch, matrix_test_time(settings));
	pager_read_functions(pager, variant->config_register + FAULTS_OFFSET, bits,
	                     per_line * variant->lines);
	set_config(pager, config);

	for (size_t i = 0; i < pager->dots; i++) {
		size_t line = i / variant->sinks, sink = i % variant->sinks;

		found[i] = settings->balance[i] > 0 &&
		           bits[line * per_line + sink / per_register] >> (sink % per_register) & 1;
	}
}

static int diagnose(struct chip *chip, struct channel_fault *faults)
{
	bool open[MATRIX_MAX_CHANNELS], shorted[MATRIX_MAX_CHANNELS];
	uint8_t room[sizeof(struct matrix_current) + MATRIX_MAX_CHANNELS] = { 0 };
	struct matrix_current *current = (void *)room;
	uint8_t pwm[MATRIX_MAX_CHANNELS];
	struct matrix_codes codes = matrix_encode(&chip->settings);
	struct pager pager = pager_for(chip);

	/* The detection would mistake a pull resistor for an LED. */
	codes.pulls = 0;
	matrix_test_current(&chip->settings, budget_limit(chip), current);
	for (size_t i = 0; i < MATRIX_MAX_CHANNELS; i++)
		pwm[i] = current->scaling[i] ? PWM_FULL : 0;
	doubt_registers(&pager);
	move_to(&pager, chip, &codes,
	        &(struct chip_scene){ .on = true, .current = current, .pwm = pwm });

	detect(&pager, &chip->settings, CONFIG_FIND_OPEN, open);
	detect(&pager, &chip->settings, CONFIG_FIND_SHORT, shorted);
	for (size_t i = 0; i < pager.dots; i++)
		faults[i] = (struct channel_fault){ open[i], shorted[i] };
	return pager.batch.error;
}

#define COMMON_OPERATIONS \
	.shadow_size = sizeof(struct matrix_shadow), \
	.current_size = sizeof(struct matrix_current), .current_size_per_channel = 1, \
	.current_range = matrix_current_range, .dim = matrix_dim, \
	.dim_channel = matrix_dim_channel, .shut_down = shut_down, .apply = apply, \
	.check_power = check_power

const struct chip_driver matrix_driver = {
	COMMON_OPERATIONS,
	.check_id = check_id,
	.diagnose = diagnose,
};

const struct chip_driver matrix_plain_driver = { COMMON_OPERATIONS };
