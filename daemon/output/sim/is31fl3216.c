/* The IS31FL3216: 16 outputs, eight frames of memory, and GPIO ports on OUT9 to OUT16. */
#include <math.h>
#include <string.h>

#include "daemon/output/sim/model.h"

enum {
	CONFIGURATION = 0x00,
	LED_CONTROL = 0x01, /* and 02h */
	LIGHTING_EFFECT = 0x03,
	CHANNEL_CONFIGURATION = 0x04,
	GPIO_CONFIGURATION = 0x05,
	OUTPUT_PORT = 0x06,
	INTERRUPT_CONTROL = 0x07,
	STATE = 0x08,
	SAMPLE_RATE = 0x09,
	PWM = 0x10,
	FRAMES = 0x20,
	UPDATE = 0xB0,
	FRAME_DELAY = 0xB6,
	FRAME_START = 0xB7,
};

/* Table 3. */
enum mode {
	MODE_PWM,
	MODE_AUTO_PLAY,
	MODE_AUDIO_FRAME,
	MODE_UNAVAILABLE,
};

#define OUTPUTS 16
#define FRAME_COUNT 8
#define FRAME_SIZE 18

struct player {
	usec_t started;
	uint8_t first_frame;
	bool undefined[SIM_REGISTERS]; /* frame memory that has not been written */
	uint8_t changed_inputs;        /* since 08h was read */
};

static struct player *player_of(const struct sim_chip *chip)
{
	return chip->state;
}

static uint8_t live(const struct sim_chip *chip, uint8_t reg)
{
	return chip->registers[0][reg];
}

static bool enabled(const struct sim_chip *chip)
{
	return !sim_bit(live(chip, CONFIGURATION), 7);
}

/* In shutdown no frames play, whatever 00h asks for. */
static enum mode active_mode(const struct sim_chip *chip)
{
	return sim_is_running(chip) ? sim_field(live(chip, CONFIGURATION), 6, 5) : MODE_PWM;
}

static bool plays_frames(enum mode mode)
{
	return mode == MODE_AUTO_PLAY || mode == MODE_AUDIO_FRAME;
}

/* Tables 7 and 8. */
static uint8_t input_ports(const struct sim_chip *chip)
{
	return live(chip, CHANNEL_CONFIGURATION) & live(chip, GPIO_CONFIGURATION);
}

static uint8_t output_ports(const struct sim_chip *chip)
{
	return live(chip, CHANNEL_CONFIGURATION) & (uint8_t)~live(chip, GPIO_CONFIGURATION);
}

static uint8_t port_levels(const struct sim_chip *chip)
{
	return (input_ports(chip) & chip->inputs) | (output_ports(chip) & live(chip, OUTPUT_PORT));
}

static double audio_level(const struct sim_chip *chip)
{
	uint8_t effect = live(chip, LIGHTING_EFFECT);

	return sim_audio_level(chip, !sim_bit(effect, 3), sim_field(effect, 2, 0));
}

/* Tables 4, 5 and 13, and formula 2. Both the enable bits and PWM start from OUT16. */
static double duty(const uint8_t *control, const uint8_t *pwm, unsigned output)
{
	return sim_bit(control[output < 8], output % 8) ? pwm[OUTPUTS - 1 - output] / 256.0 : 0;
}

/* Table 14. */
static double frame_duty(const struct sim_chip *chip, unsigned frame, unsigned output)
{
	const uint8_t *memory = &chip->registers[0][FRAMES + frame * FRAME_SIZE];

	return duty(memory, memory + 2, output);
}

/* Tables 15 and 16. */
static unsigned shown_frame(const struct sim_chip *chip, usec_t now)
{
	const struct player *player = player_of(chip);
	usec_t delay = 32 * USEC_PER_MSEC << sim_field(live(chip, FRAME_DELAY), 7, 5);

	if (active_mode(chip) == MODE_AUDIO_FRAME)
		return MIN((unsigned)(audio_level(chip) * FRAME_COUNT), FRAME_COUNT - 1);
	return (unsigned)(player->first_frame + (now - player->started) / delay) % FRAME_COUNT;
}

static void get_light(const struct sim_chip *chip, usec_t now, struct sim_channel *channels)
{
	double current = sim_selected_current(chip, sim_field(live(chip, LIGHTING_EFFECT), 6, 4));
	double audio = sim_bit(live(chip, CONFIGURATION), 4) ? audio_level(chip) : 1;

	for (unsigned i = 0; i < OUTPUTS; i++) {
		double shown, highest = 0;

		if (i >= 8 && sim_bit(live(chip, CHANNEL_CONFIGURATION), i - 8))
			continue;
		if (plays_frames(active_mode(chip))) {
			shown = frame_duty(chip, shown_frame(chip, now), i);
			for (unsigned frame = 0; frame < FRAME_COUNT; frame++)
				highest = fmax(highest, frame_duty(chip, frame, i));
		} else {
			shown = highest =
				duty(&chip->registers[0][LED_CONTROL], &chip->latched[PWM], i);
		}
		channels[i].peak = current;
		channels[i].crest = current * highest;
		channels[i].average = current * shown * audio;
	}
}

static void get_status(const struct sim_chip *chip, usec_t now __attribute__((unused)),
                       struct sim_status *status)
{
	status->slave = sim_bit(live(chip, LIGHTING_EFFECT), 7);
	status->intb = player_of(chip)->changed_inputs == 0;
	status->pins = port_levels(chip);
	status->driven = output_ports(chip);
}

/* In table 10, 0 enables the interrupt. */
static void inputs_change(struct sim_chip *chip, uint8_t levels)
{
	player_of(chip)->changed_inputs |= (levels ^ chip->inputs) & input_ports(chip) &
	                                   (uint8_t)~live(chip, INTERRUPT_CONTROL);
}

static void start_playing(struct sim_chip *chip, usec_t now)
{
	struct player *player = player_of(chip);

	player->started = now;
	player->first_frame = (uint8_t)sim_field(live(chip, FRAME_START), 7, 5);
	if (memchr(player->undefined, true, sizeof(player->undefined)))
		sim_violate(chip, "frames play from memory that was never written");
	if (active_mode(chip) == MODE_AUDIO_FRAME && live(chip, SAMPLE_RATE) == 0)
		sim_violate(chip, "audio frame mode starts with a divider of 0 in 09h");
}

static void write_register(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	enum mode old_mode = active_mode(chip);
	uint8_t old_outputs = output_ports(chip);

	if (reg == UPDATE) {
		if (value == 0)
			sim_latch(chip, PWM, PWM + OUTPUTS - 1);
		else
			sim_violate(chip, "B0h takes only 00h, not %02Xh", value);
		return;
	}
	if (!sim_store(chip, 0, reg, value))
		return;
	player_of(chip)->undefined[reg] = false;

	if (reg == CONFIGURATION && sim_field(value, 6, 5) == MODE_UNAVAILABLE)
		sim_violate(chip, "00h = %02Xh asks for mode 11, which is not available", value);
	if (reg == SAMPLE_RATE && value == 0)
		sim_violate(chip, "09h = 00h divides the sample rate by 0");
	if (output_ports(chip) & ~old_outputs & chip->config.input_pins)
		sim_violate(chip, "%02Xh = %02Xh drives a port that is wired as an input", reg,
		            value);
	if (active_mode(chip) != old_mode && plays_frames(active_mode(chip)))
		start_playing(chip, now);
}

static uint8_t read_register(struct sim_chip *chip, usec_t now __attribute__((unused)), uint8_t reg)
{
	if (reg != STATE) {
		sim_violate(chip, "%02Xh was read, and only 08h can be", reg);
		return 0xFF;
	}
	player_of(chip)->changed_inputs = 0;
	/* Table 11 defines only the bits of input ports, so the others mislead. */
	return (chip->inputs & input_ports(chip)) |
	       (uint8_t) ~(port_levels(chip) | input_ports(chip));
}

static void sdb_changed(struct sim_chip *chip, usec_t now)
{
	if (plays_frames(active_mode(chip)))
		player_of(chip)->started = now;
}

static void reset(struct sim_chip *chip)
{
	for (unsigned reg = FRAMES; reg < UPDATE; reg++)
		player_of(chip)->undefined[reg] = true;
}

static void scramble(struct sim_chip *chip, usec_t now, uint32_t *seed)
{
	*player_of(chip) = (struct player){ .started = now - sim_random(seed) * USEC_PER_MSEC };
	player_of(chip)->changed_inputs = (uint8_t)sim_random(seed) & input_ports(chip);
}

/* Table 2. Frame memory has no default, so it starts at its brightest. */
static const struct sim_registers registers[] = {
	{ 0, CONFIGURATION, CONFIGURATION, 0xF0, 0x80 },
	{ 0, LED_CONTROL, LED_CONTROL + 1, 0xFF, 0xFF },
	{ 0, LIGHTING_EFFECT, INTERRUPT_CONTROL, 0xFF, 0x00 },
	{ 0, SAMPLE_RATE, SAMPLE_RATE, 0xFF, 0x00 },
	{ 0, PWM, FRAMES - 1, 0xFF, 0x00 },
	{ 0, FRAMES, UPDATE - 1, 0xFF, 0xFF },
	{ 0, FRAME_DELAY, FRAME_START, 0xE0, 0x00 },
	{ 0 },
};

static const struct sim_model sim_is31fl3216 = {
	.name = "is31fl3216",
	.channels = OUTPUTS,
	.pages = 1,
	.state_size = sizeof(struct player),
	.first_address = 0x74,
	.last_address = 0x77,
	.min_resistor = 100e3, /* from there up, no setting can pass the 1 A that GND carries */
	.max_resistor = INFINITY,
	.auto_increment = true,
	.writable = registers,
	.reset = reset,
	.scramble = scramble,
	.write = write_register,
	.read = read_register,
	.enabled = enabled,
	.sdb_changed = sdb_changed,
	.inputs_change = inputs_change,
	.light = get_light,
	.status = get_status,
};

const struct sim_model *const sim_is31fl3216_models[] = { &sim_is31fl3216, NULL };
