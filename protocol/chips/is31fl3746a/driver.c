/*
 * IS31FL3746A: an 18 × 4 matrix, with PWM on one page of registers and all else on the other. Table
 * numbers are those of the datasheet, revision 0A.
 *
 * Light is global current × scaling × PWM, and nothing is latched. So a change first writes the
 * currents that go down, then the PWM, then the currents that go up. With an empty shadow, the
 * driver reads the currents to find that order, and still writes every register.
 */
#include "protocol/chips/is31fl3746a/driver.h"

#include <errno.h>
#include <string.h>

#include "protocol/chips/codes.h"
#include "protocol/chips/is31fl3746a/codes.h"
#include "protocol/chips/registers.h"

#define CHANNELS IS31FL3746A_CHANNELS

enum page {
	PAGE_PWM,
	PAGE_FUNCTION,
	PAGE_COUNT,
};

/* Tables 2 and 5. */
enum {
	REG_PWM = 0x01,
	REG_SCALING = 0x01,
	REG_CONFIG = 0x50,
	REG_GCC = 0x51,
	REG_FAULTS = 0x53,
	REG_THERMAL = 0x5f,
	REG_FREQUENCY_ENABLE = 0xe0,
	REG_FREQUENCY = 0xe2,
	REG_ID = 0xfc,
	REG_PAGE = 0xfd,
	REG_LOCK = 0xfe,
};

#define UNLOCK_ONCE 0xc5 /* table 4 */

/* Table 9. */
#define CONFIG_AWAKE 0x01
#define CONFIG_FIND_OPEN 0x02
#define CONFIG_FIND_SHORT 0x04
#define CONFIG_SCAN 0xf0

#define FAULTS_PER_REGISTER 6 /* table 12 */

struct shadow {
	struct registers pages[PAGE_COUNT];
	bool page_is_sure;
	enum page page;
};

/* A batch that selects the page of each register before it writes. */
struct pager {
	struct batch batch;
	struct shadow *shadow;
};

static struct pager pager_for(struct chip *chip)
{
	return (struct pager){
		.batch = { .io = chip->io, .max_data = chip->io->max_data },
		.shadow = chip->shadow,
	};
}

static void select_page(struct pager *pager, enum page page)
{
	struct shadow *shadow = pager->shadow;

	pager->batch.shadow = &shadow->pages[page];
	if (shadow->page_is_sure && shadow->page == page)
		return;
	batch_command(&pager->batch, REG_LOCK, UNLOCK_ONCE);
	batch_command(&pager->batch, REG_PAGE, (uint8_t)page);
	shadow->page = page;
	shadow->page_is_sure = true;
}

static void sync_page(struct pager *pager, enum page page, uint8_t first, const uint8_t *values,
                      size_t count)
{
	if (!registers_differ(&pager->shadow->pages[page], first, values, count))
		return;
	select_page(pager, page);
	batch_sync(&pager->batch, first, values, count);
}

static void set_function(struct pager *pager, uint8_t reg, uint8_t value)
{
	sync_page(pager, PAGE_FUNCTION, reg, &value, 1);
}

static void read_currents(struct pager *pager)
{
	uint8_t *values = pager->shadow->pages[PAGE_FUNCTION].value;

	select_page(pager, PAGE_FUNCTION);
	if (pager->batch.error)
		return;
	batch_read(&pager->batch, REG_CONFIG, &values[REG_CONFIG], 2);
	if (values[REG_CONFIG] & CONFIG_AWAKE)
		batch_read(&pager->batch, REG_SCALING, &values[REG_SCALING], CHANNELS);

	/* If the adapter cannot read, the currents are unknown, so shut the chip down first. */
	if (pager->batch.error == -EOPNOTSUPP) {
		pager->batch.error = 0;
		set_function(pager, REG_CONFIG, 0);
	}
}

static void lower_currents(struct pager *pager, const struct chip_scene *scene)
{
	const struct is31fl3746a_current *current = scene->current;
	const uint8_t *values = pager->shadow->pages[PAGE_FUNCTION].value;
	const uint8_t *scaling = &values[REG_SCALING];
	uint8_t lower[CHANNELS];

	if (current->gcc < values[REG_GCC])
		set_function(pager, REG_GCC, current->gcc);

	/* Under the same PWM, each scaling can go straight to its new value. */
	if (memcmp(scaling, current->scaling, CHANNELS) == 0 ||
	    !registers_differ(&pager->shadow->pages[PAGE_PWM], REG_PWM, scene->pwm, CHANNELS))
		return;
	for (size_t i = 0; i < CHANNELS; i++)
		lower[i] = MIN(scaling[i], current->scaling[i]);
	if (memcmp(scaling, lower, CHANNELS) != 0)
		sync_page(pager, PAGE_FUNCTION, REG_SCALING, lower, CHANNELS);
}

static void move_to(struct pager *pager, const struct is31fl3746a_codes *codes,
                    const struct chip_scene *scene)
{
	const struct is31fl3746a_current *current = scene->current;
	const struct registers *function = &pager->shadow->pages[PAGE_FUNCTION];
	const uint8_t *config = &function->value[REG_CONFIG];
	uint8_t gcc_and_pulls[] = { current->gcc, codes->pulls };
	uint8_t thermal_and_spread[] = { codes->thermal, codes->spread };

	if (!function->sure[REG_CONFIG] && scene->on)
		read_currents(pager);

	/* The number of scan lines sets every channel's duty, so change it while shut down. */
	if (!scene->on || (*config & CONFIG_AWAKE && (*config & CONFIG_SCAN) != codes->scan))
		set_function(pager, REG_CONFIG, codes->scan);
	if (*config & CONFIG_AWAKE)
		lower_currents(pager, scene);

	sync_page(pager, PAGE_PWM, REG_PWM, scene->pwm, CHANNELS);

	sync_page(pager, PAGE_FUNCTION, REG_SCALING, current->scaling, CHANNELS);
	sync_page(pager, PAGE_FUNCTION, REG_GCC, gcc_and_pulls, sizeof(gcc_and_pulls));
	sync_page(pager, PAGE_FUNCTION, REG_THERMAL, thermal_and_spread,
	          sizeof(thermal_and_spread));
	set_function(pager, REG_FREQUENCY_ENABLE, true);
	set_function(pager, REG_FREQUENCY, codes->frequency);
	set_function(pager, REG_CONFIG, codes->scan | (scene->on ? CONFIG_AWAKE : 0));
}

static int shut_down(struct chip *chip)
{
	struct pager pager = pager_for(chip);

	pager.shadow->page_is_sure = false;
	pager.shadow->pages[PAGE_FUNCTION].sure[REG_CONFIG] = false;
	set_function(&pager, REG_CONFIG, is31fl3746a_encode(&chip->settings).scan);
	return pager.batch.error;
}

static int apply(struct chip *chip, const struct chip_scene *scene)
{
	struct is31fl3746a_codes codes = is31fl3746a_encode(&chip->settings);
	struct pager pager = pager_for(chip);

	move_to(&pager, &codes, scene);
	return pager.batch.error;
}

/* By table 2 the ID is the 8-bit address, from C0h. Another driver expects A0h up: take both. */
static int check_id(struct chip *chip, uint8_t *id)
{
	struct batch batch = pager_for(chip).batch;
	int straps = 2 * (chip->settings.address & 0x0f);

	batch_read(&batch, REG_ID, id, 1);
	if (batch.error)
		return batch.error;
	return *id == 0xc0 + straps || *id == 0xa0 + straps;
}

/*
 * Table 15. A reset clears E0h, which is written only when the shadow is empty. Any other register
 * may have been rewritten by a scene since the loss of power. A reset also changes the page.
 */
static int check_power(struct chip *chip)
{
	struct pager pager = pager_for(chip);
	uint8_t enabled = 0;

	pager.shadow->page_is_sure = false;
	select_page(&pager, PAGE_FUNCTION);
	batch_read(&pager.batch, REG_FREQUENCY_ENABLE, &enabled, 1);
	return pager.batch.error ? pager.batch.error : enabled != 0;
}

/* Table 12. One detection runs each time that OSDE leaves 00. */
static void detect(struct pager *pager, const struct chip_settings *settings, uint8_t kind,
                   bool found[CHANNELS])
{
	uint8_t config = pager->shadow->pages[PAGE_FUNCTION].value[REG_CONFIG];
	uint8_t bits[CHANNELS / FAULTS_PER_REGISTER] = { 0 };

	set_function(pager, REG_CONFIG, config | kind);
	batch_wait(&pager->batch, is31fl3746a_test_time(settings));
	batch_read(&pager->batch, REG_FAULTS, bits, sizeof(bits));
	set_function(pager, REG_CONFIG, config);

	for (size_t i = 0; i < CHANNELS; i++)
		found[i] = settings->balance[i] > 0 &&
		           bits[i / FAULTS_PER_REGISTER] >> (i % FAULTS_PER_REGISTER) & 1;
}

static int diagnose(struct chip *chip, struct channel_fault *faults)
{
	bool open[CHANNELS], shorted[CHANNELS];
	struct is31fl3746a_current current;
	uint8_t pwm[CHANNELS];
	struct is31fl3746a_codes codes = is31fl3746a_encode(&chip->settings);
	struct pager pager = pager_for(chip);

	/* The detection would mistake a pull resistor for an LED. */
	codes.pulls = 0;
	is31fl3746a_test_current(&chip->settings, &current);
	for (size_t i = 0; i < CHANNELS; i++)
		pwm[i] = current.scaling[i] ? PWM_FULL : 0;
	move_to(&pager, &codes,
	        &(struct chip_scene){ .on = true, .current = &current, .pwm = pwm });

	detect(&pager, &chip->settings, CONFIG_FIND_OPEN, open);
	detect(&pager, &chip->settings, CONFIG_FIND_SHORT, shorted);
	for (size_t i = 0; i < CHANNELS; i++)
		faults[i] = (struct channel_fault){ open[i], shorted[i] };
	return pager.batch.error;
}

const struct chip_driver is31fl3746a_driver = {
	.shadow_size = sizeof(struct shadow),
	.current_size = sizeof(struct is31fl3746a_current),
	.current_range = is31fl3746a_current_range,
	.dim = is31fl3746a_dim,
	.dim_channel = is31fl3746a_dim_channel,
	.shut_down = shut_down,
	.apply = apply,
	.check_id = check_id,
	.check_power = check_power,
	.diagnose = diagnose,
};
