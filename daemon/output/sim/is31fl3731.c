/* The IS31FL3731, revision D: 144 charlieplexed dots, and eight frames that it plays by itself. */
#include <math.h>
#include <string.h>

#include "daemon/output/sim/model.h"

#define DOTS 144
#define FRAMES 8
#define PAGE_FUNCTION 0x0B
#define COMMAND 0xFD /* on no page */

#define FULL_SCALE 64.7 /* the average in milliamps, times kilohms */
#define PEAK_FACTOR 10.5

/* The frame registers. */
enum {
	LED_CONTROL = 0x00,
	BLINK_CONTROL = 0x12,
	PWM = 0x24,
	FRAME_SIZE = 0xB4,
};

/* The function registers. */
enum {
	CONFIGURATION = 0x00,
	PICTURE_DISPLAY = 0x01,
	AUTO_PLAY_1 = 0x02,
	AUTO_PLAY_2 = 0x03,
	RESERVED = 0x04,
	DISPLAY_OPTION = 0x05,
	AUDIO_SYNCHRONIZATION = 0x06,
	FRAME_STATE = 0x07,
	BREATH_1 = 0x08,
	BREATH_2 = 0x09,
	SHUTDOWN = 0x0A,
	AGC_CONTROL = 0x0B,
	AUDIO_ADC_RATE = 0x0C,
	DEGHOST = 0xC2, /* known only from QMK */
};

enum mode {
	MODE_PICTURE,
	MODE_AUTO_PLAY,
	MODE_AUDIO_FRAME, /* and 3 */
};

struct player {
	uint8_t page;
	usec_t started;
	bool end_was_read;
	bool showed_undefined;
	bool undefined[FRAMES][FRAME_SIZE]; /* not written since power-up */
};

static struct player *player_of(const struct sim_chip *chip)
{
	return chip->state;
}

static unsigned field(const struct sim_chip *chip, uint8_t reg, unsigned high, unsigned low)
{
	return sim_field(chip->registers[PAGE_FUNCTION][reg], high, low);
}

static bool enabled(const struct sim_chip *chip)
{
	return field(chip, SHUTDOWN, 0, 0);
}

static enum mode mode(const struct sim_chip *chip)
{
	return MIN(field(chip, CONFIGURATION, 4, 3), (unsigned)MODE_AUDIO_FRAME);
}

static double audio_level(const struct sim_chip *chip)
{
	return sim_audio_level(chip, field(chip, AGC_CONTROL, 3, 3),
	                       field(chip, AGC_CONTROL, 2, 0));
}

/* The stages of one frame's turn. */
struct turn {
	usec_t fade_in, hold, fade_out, length;
};

static struct turn turn_of(const struct sim_chip *chip)
{
	unsigned delay = field(chip, AUTO_PLAY_2, 5, 0);
	struct turn turn = { .hold = (usec_t)(delay ? delay : 64) * 11 * USEC_PER_MSEC };
	usec_t dark = 0;

	if (field(chip, BREATH_2, 4, 4)) {
		turn.fade_in = 26 * USEC_PER_MSEC << field(chip, BREATH_1, 2, 0);
		turn.fade_out = 26 * USEC_PER_MSEC << field(chip, BREATH_1, 6, 4);
		dark = (usec_t)3500 << field(chip, BREATH_2, 2, 0);
	}
	turn.length = turn.fade_in + turn.hold + turn.fade_out + dark;
	return turn;
}

static unsigned frames_in_loop(const struct sim_chip *chip)
{
	unsigned frames = field(chip, AUTO_PLAY_1, 2, 0);

	return frames ? frames : FRAMES;
}

static bool has_ended(const struct sim_chip *chip, usec_t now)
{
	usec_t turns = (usec_t)field(chip, AUTO_PLAY_1, 6, 4) * frames_in_loop(chip);

	return mode(chip) == MODE_AUTO_PLAY && turns > 0 &&
	       now - player_of(chip)->started >= turns * turn_of(chip).length;
}

/* A run with an end halts on the frame after its last. */
static unsigned shown_frame(const struct sim_chip *chip, usec_t now)
{
	usec_t turns = (now - player_of(chip)->started) / turn_of(chip).length;
	unsigned first = field(chip, CONFIGURATION, 2, 0), count = frames_in_loop(chip);

	if (mode(chip) == MODE_PICTURE)
		return field(chip, PICTURE_DISPLAY, 2, 0);
	if (mode(chip) == MODE_AUDIO_FRAME)
		return MIN((unsigned)(audio_level(chip) * FRAMES), FRAMES - 1);
	return (first + (has_ended(chip, now) ? count : (unsigned)(turns % count))) % FRAMES;
}

/* Whether a frame can come on show with no further write. */
static bool can_show(const struct sim_chip *chip, unsigned frame)
{
	unsigned place = (frame + FRAMES - field(chip, CONFIGURATION, 2, 0)) % FRAMES;

	if (mode(chip) == MODE_PICTURE)
		return frame == field(chip, PICTURE_DISPLAY, 2, 0);
	return mode(chip) == MODE_AUDIO_FRAME ||
	       place < frames_in_loop(chip) + (field(chip, AUTO_PLAY_1, 6, 4) > 0);
}

/* The datasheet gives the times of a breath, but not its curve. This one is straight. */
static double breath(const struct sim_chip *chip, usec_t now)
{
	struct turn turn = turn_of(chip);
	usec_t time = now - player_of(chip)->started;
	bool loops = mode(chip) == MODE_AUTO_PLAY && !has_ended(chip, now);

	if (loops)
		time %= turn.length;
	if (time < turn.fade_in)
		return (double)time / (double)turn.fade_in;
	if (!loops || time < turn.fade_in + turn.hold)
		return 1;
	return fmax(0, 1 - (double)(time - turn.fade_in - turn.hold) / (double)turn.fade_out);
}

static bool blink_is_dark(const struct sim_chip *chip, usec_t now)
{
	usec_t half = (usec_t)field(chip, DISPLAY_OPTION, 2, 0) * 135 * USEC_PER_MSEC;

	return field(chip, DISPLAY_OPTION, 3, 3) && half > 0 &&
	       (now - player_of(chip)->started) / half % 2 == 1;
}

static bool dot_bit(const struct sim_chip *chip, unsigned frame, unsigned first, unsigned dot)
{
	return sim_bit(chip->registers[frame][first + dot / 8], dot % 8);
}

/* The frame whose PWM a frame is shown with. */
static unsigned pwm_frame(const struct sim_chip *chip, unsigned frame)
{
	return field(chip, DISPLAY_OPTION, 5, 5) ? 0 : frame;
}

static void get_light(const struct sim_chip *chip, usec_t now, struct sim_channel *channels)
{
	double full = FULL_SCALE * 1e6 / chip->config.resistor;
	double audio = field(chip, AUDIO_SYNCHRONIZATION, 0, 0) ? audio_level(chip) : 1;
	double dimming = audio * breath(chip, now);
	unsigned shown = shown_frame(chip, now);
	bool blink = blink_is_dark(chip, now);

	for (unsigned frame = 0; frame < FRAMES; frame++) {
		const uint8_t *pwm = &chip->registers[pwm_frame(chip, frame)][PWM];

		if (!can_show(chip, frame))
			continue;
		for (unsigned i = 0; i < DOTS; i++) {
			double current = full * pwm[i] / 256 * dot_bit(chip, frame, LED_CONTROL, i);

			channels[i].peak = full * PEAK_FACTOR;
			channels[i].crest = MAX(channels[i].crest, current);
			if (frame == shown && !(blink && dot_bit(chip, frame, BLINK_CONTROL, i)))
				channels[i].average = current * dimming;
		}
	}
}

/* Whether the look of a frame depends on memory that was never written. */
static bool is_undefined(const struct sim_chip *chip, unsigned frame)
{
	const struct player *player = player_of(chip);
	bool blinks = field(chip, DISPLAY_OPTION, 3, 3);

	for (unsigned i = 0; i < DOTS; i++) {
		if (player->undefined[frame][LED_CONTROL + i / 8])
			return true;
		if (dot_bit(chip, frame, LED_CONTROL, i) &&
		    (player->undefined[pwm_frame(chip, frame)][PWM + i] ||
		     (blinks && player->undefined[frame][BLINK_CONTROL + i / 8])))
			return true;
	}
	return false;
}

/* Reports once, however many writes it takes to mend the frame. */
static void check_shown_memory(struct sim_chip *chip)
{
	bool undefined = false;

	for (unsigned frame = 0; frame < FRAMES && sim_is_running(chip); frame++)
		undefined = undefined || (can_show(chip, frame) && is_undefined(chip, frame));
	if (undefined && !player_of(chip)->showed_undefined)
		sim_violate(chip, "it shows frame memory that was never written");
	player_of(chip)->showed_undefined = undefined;
}

static void restart(struct sim_chip *chip, usec_t now)
{
	player_of(chip)->started = now;
	player_of(chip)->end_was_read = false;
}

static void write_function(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	bool was_enabled = enabled(chip);

	/* Drivers clear the whole page at their start, these two included. */
	if ((reg == RESERVED || reg == FRAME_STATE) && value == 0)
		return;
	sim_store(chip, PAGE_FUNCTION, reg, value);
	if (reg == CONFIGURATION || enabled(chip) != was_enabled ||
	    (reg == PICTURE_DISPLAY && mode(chip) == MODE_PICTURE))
		restart(chip, now);
}

/* In hardware shutdown the chip acknowledges and does nothing, which a driver cannot notice. */
static bool listens(struct sim_chip *chip, uint8_t reg)
{
	if (!chip->sdb)
		sim_violate(chip, "%02Xh is used while SDB is low", reg);
	return chip->sdb;
}

static void write_register(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	struct player *player = player_of(chip);

	if (!listens(chip, reg))
		return;
	if (reg == COMMAND && (value < FRAMES || value == PAGE_FUNCTION))
		player->page = value;
	else if (reg == COMMAND)
		sim_violate(chip, "FDh = %02Xh selects a reserved page", value);
	else if (player->page == PAGE_FUNCTION)
		write_function(chip, now, reg, value);
	else if (sim_store(chip, player->page, reg, value))
		player->undefined[player->page][reg] = false;
	if (reg < PWM || player->showed_undefined)
		check_shown_memory(chip);
}

static uint8_t read_frame_state(struct sim_chip *chip, usec_t now)
{
	bool news = enabled(chip) && has_ended(chip, now) && !player_of(chip)->end_was_read;

	player_of(chip)->end_was_read |= news;
	return (uint8_t)((news ? 0x10 : 0x00) | shown_frame(chip, now));
}

static uint8_t read_register(struct sim_chip *chip, usec_t now, uint8_t reg)
{
	uint8_t page = player_of(chip)->page;

	if (!listens(chip, reg))
		return 0xFF;
	if (page == PAGE_FUNCTION && reg == FRAME_STATE)
		return read_frame_state(chip, now);
	if (page != PAGE_FUNCTION && enabled(chip))
		sim_violate(chip, "%02Xh of frame %u is read outside software shutdown", reg, page);
	else if (!sim_find_register(chip, page, reg) && reg != RESERVED)
		sim_violate(chip, "%02Xh on page %u cannot be read", reg, page);
	else
		return chip->registers[page][reg];
	return 0xFF;
}

/*
 * Revision D keeps the registers while SDB is low, and revision G loses them. The model does what
 * is worse: a chip that was left running keeps its picture, and one that was shut down forgets.
 */
static void sdb_changed(struct sim_chip *chip, usec_t now)
{
	if (!chip->sdb && !enabled(chip))
		sim_reset(chip);
	restart(chip, now);
}

static void reset(struct sim_chip *chip)
{
	uint32_t seed = chip->config.address;

	memset(player_of(chip)->undefined, true, sizeof(player_of(chip)->undefined));
	for (unsigned frame = 0; frame < FRAMES; frame++)
		for (unsigned reg = 0; reg < FRAME_SIZE; reg++)
			chip->registers[frame][reg] = (uint8_t)sim_random(&seed);
}

static void scramble(struct sim_chip *chip, usec_t now, uint32_t *seed)
{
	*player_of(chip) = (struct player){ .started = now - sim_random(seed) * USEC_PER_MSEC };
	player_of(chip)->page = sim_random(seed) & 1 ? PAGE_FUNCTION : sim_random(seed) % FRAMES;
}

static const struct sim_registers registers[] = {
	{ 0, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 1, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 2, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 3, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 4, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 5, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 6, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ 7, LED_CONTROL, FRAME_SIZE - 1, 0xFF, 0x00 },
	{ PAGE_FUNCTION, CONFIGURATION, CONFIGURATION, 0x1F, 0x00 },
	{ PAGE_FUNCTION, PICTURE_DISPLAY, PICTURE_DISPLAY, 0x07, 0x00 },
	{ PAGE_FUNCTION, AUTO_PLAY_1, AUTO_PLAY_1, 0x77, 0x00 },
	{ PAGE_FUNCTION, AUTO_PLAY_2, AUTO_PLAY_2, 0x3F, 0x00 },
	{ PAGE_FUNCTION, DISPLAY_OPTION, DISPLAY_OPTION, 0x2F, 0x00 },
	{ PAGE_FUNCTION, AUDIO_SYNCHRONIZATION, AUDIO_SYNCHRONIZATION, 0x01, 0x00 },
	{ PAGE_FUNCTION, BREATH_1, BREATH_1, 0x77, 0x00 },
	{ PAGE_FUNCTION, BREATH_2, BREATH_2, 0x17, 0x00 },
	{ PAGE_FUNCTION, SHUTDOWN, SHUTDOWN, 0x01, 0x00 },
	{ PAGE_FUNCTION, AGC_CONTROL, AGC_CONTROL, 0x1F, 0x00 },
	{ PAGE_FUNCTION, AUDIO_ADC_RATE, AUDIO_ADC_RATE, 0xFF, 0x00 },
	{ PAGE_FUNCTION, DEGHOST, DEGHOST, 0x10, 0x00 },
	{ 0 },
};

static const struct sim_model sim_is31fl3731 = {
	.name = "is31fl3731",
	.channels = DOTS,
	.pages = PAGE_FUNCTION + 1,
	.state_size = sizeof(struct player),
	.first_address = 0x74,
	.last_address = 0x77,
	.min_resistor = 18e3,
	.max_resistor = INFINITY,
	.auto_increment = true,
	.writable = registers,
	.reset = reset,
	.scramble = scramble,
	.write = write_register,
	.read = read_register,
	.enabled = enabled,
	.sdb_changed = sdb_changed,
	.light = get_light,
};

const struct sim_model *const sim_is31fl3731_models[] = { &sim_is31fl3731, NULL };
