#include "clients/isledctl/command.h"

#define SECONDS_OPTION \
	{ \
		"seconds", "N", "End after N seconds" \
	}

const struct command commands[] = {
	{
		.heading = "Look",
		.name = "status",
		.synopsis = "[CHIP]",
		.summary = "Show each chip's health, and what is playing",
		.details =
			"ENGINE is what moves the picture: nothing (static), the daemon (software) or\n"
			"the chip itself. CURRENT is an estimate, beside the chip's budget. BUS LOAD\n"
			"is the share of a quarter of a second that its transfers took.",
		.examples = "status\n"
			    "status panel --json",
		.max_arguments = 1,
		.words = { WORD_CHIP },
		.run = run_status,
	},
	{
		.name = "why",
		.synopsis = "TARGET",
		.summary = "Explain what shows there, and what does not",
		.details =
			"Lists the layers and bases on the target from the top down, then the cues\n"
			"that wait for their condition. Each condition is shown with its values.",
		.examples = "why ring\n"
			    "why panel.1 --json",
		.min_arguments = 1,
		.max_arguments = 1,
		.words = { WORD_TARGET },
		.run = run_why,
	},
	{
		.name = "inputs",
		.synopsis = "[NAME]",
		.summary = "List the inputs, or print the value of one",
		.details = "With a NAME, the exit status is 1 while its value is unknown.",
		.examples = "inputs\n"
			    "inputs phase",
		.max_arguments = 1,
		.words = { WORD_INPUT },
		.run = run_inputs,
	},
	{
		.name = "list",
		.synopsis = "[chips|zones|cues|leds|palettes]",
		.summary = "List the chips, zones and cues, or LEDs or palettes",
		.examples = "list\n"
			    "list leds",
		.max_arguments = 1,
		.words = { WORD_CHOICE },
		.choices = "chips zones cues leds palettes",
		.run = run_list,
	},
	{
		.name = "effects",
		.synopsis = "[EFFECT]",
		.summary = "List the effects, or the keys that one takes",
		.examples = "effects\n"
			    "effects comet",
		.max_arguments = 1,
		.words = { WORD_EFFECT },
		.run = run_effects,
	},
	{
		.name = "watch",
		.summary = "Show the LEDs, live",
		.details =
			"LEDs that have a position are drawn there, and the others in rows. Press q to\n"
			"leave. In a pipe or with NO_COLOR, each change is a line of text with one\n"
			"character an LED, from '.' for dark to '@' for white.",
		.examples = "watch\n"
			    "watch --json --seconds 5",
		.options = { SECONDS_OPTION, { "caption", "TEXT", "Show TEXT under the picture" } },
		.run = run_watch,
	},
	{
		.name = "levels",
		.summary = "Show what the daemon hears, live",
		.details = "The daemon listens for as long as this runs. Press q to leave.",
		.examples = "levels\n"
			    "levels --json --seconds 5",
		.options = { SECONDS_OPTION },
		.run = run_levels,
	},
	{
		.name = "render",
		.synopsis = "[EFFECT] [KEY=VALUE...] -o FILE.png",
		.summary = "Draw an effect, board, cue or scene, with no daemon",
		.details = "An effect alone gives a timeline: each LED is a row, and time runs to the\n"
			   "right. Anything else gives an animated PNG of the LEDs in their places, which\n"
			   "a browser plays. The board is that of --file, or else the system's. Effects\n"
			   "hear a made-up drum loop with a tune over it. Nothing is recorded.",
		.examples = "render comet color=orange -o comet.png\n"
			    "render calm --file my-effects.ini --leds 1 --seconds 10 -o calm.png\n"
			    "render rainbow colors=sunset --layout ring,17x7 -o rainbow.png\n"
			    "render --file /etc/isled/isled.ini --cue alert -o alert.png",
		.max_arguments = ANY_NUMBER,
		.options = {
			{ "output", "FILE", "The PNG file to write, or - for standard output", 'o' },
			{ "file", "FILE", "Also read this INI file, as isledd would" },
			{ "leds", "N", "How many LEDs a timeline has (default 12)" },
			{ "layout", "SHAPES", "Animate the effect on one, ring or a grid such as 17x7" },
			{ "target", "TARGET", "Animate the board, with the effect on this target" },
			{ "cue", "NAME", "Animate the board, with this cue" },
			{ "scene", "NAME", "Animate the board, with this scene" },
			{ "set", "NAME=VALUE", "Give the board's inputs values, split by commas" },
			{ "seconds", "N", "How much time (default 6)" },
			{ "fps", "N", "Frames a second of an animation (default 25)" },
			{ "mono", NULL, "Draw LEDs of one colour, in white" },
		},
		.words = { WORD_EFFECT, WORD_KEYS },
		.standalone = true,
		.run = run_render,
	},
	{
		.heading = "Set the lights (kept across restarts)",
		.name = "color",
		.synopsis = "TARGET COLOR [fade=TIME]",
		.summary = "Show one colour",
		.details =
			"A COLOR is a CSS name, #rgb, #rrggbb, rrggbb, r,g,b, rgb(...), hsv(...), a\n"
			"temperature such as 2700K, or off. Quote a '#', or the shell drops it.",
		.examples = "color all orange\n"
			    "color panel.1-6 '#00c0ff'\n"
			    "color ring,power 2700K",
		.min_arguments = 2,
		.max_arguments = 2,
		.words = { WORD_TARGET, WORD_COLOR },
		.takes_fade = true,
		.run = run_color,
	},
	{
		.name = "effect",
		.synopsis = "TARGET EFFECT [KEY=VALUE...]",
		.summary = "Show an effect",
		.details = "Keys are spelt as in INI. 'isledctl effects EFFECT' lists them.",
		.examples = "effect all rainbow\n"
			    "effect ring breathe color=teal fade=500ms",
		.min_arguments = 2,
		.max_arguments = ANY_NUMBER,
		.words = { WORD_TARGET, WORD_EFFECT, WORD_KEYS },
		.run = run_effect,
	},
	{
		.name = "adjust",
		.synopsis = "TARGET KEY=VALUE...",
		.summary = "Change keys of the effects there, with no restart",
		.examples = "adjust ring speed=2\n"
			    "adjust all brightness=60%",
		.min_arguments = 2,
		.max_arguments = ANY_NUMBER,
		.words = { WORD_TARGET, WORD_KEYS },
		.run = run_adjust,
	},
	{
		.name = "scene",
		.synopsis = "[[--save|--delete] NAME] [fade=TIME]",
		.summary = "Apply, save or delete a scene, or list them",
		.details =
			"A scene sets bases, brightness and power at once. The configuration defines\n"
			"some, and --save keeps today's lights as one, under any name.",
		.examples = "scene\n"
			    "scene --save 'Movie night'\n"
			    "scene 'Movie night' fade=2s\n"
			    "scene --delete 'Movie night'",
		.max_arguments = 1,
		.options = {
			{ "save", NULL, "Keep today's bases, power and brightness as NAME" },
			{ "delete", NULL, "Delete a saved scene" },
		},
		.words = { WORD_SCENE },
		.takes_fade = true,
		.run = run_scene,
	},
	{
		.name = "brightness",
		.synopsis = "[CHIP] [N|+N|-N] [fade=TIME]",
		.summary = "Print or set the brightness, from 0 to 100",
		.details =
			"Without a CHIP it is the master brightness, which scales each chip's own.",
		.examples = "brightness\n"
			    "brightness 40\n"
			    "brightness panel -10",
		.max_arguments = 2,
		.words = { WORD_CHIP },
		.takes_fade = true,
		.run = run_brightness,
	},
	{
		.name = "on",
		.synopsis = "[CHIP] [fade=TIME]",
		.summary = "Switch the lights on",
		.details =
			"Without a CHIP it is the master switch. A chip is lit when both are on.",
		.examples = "on\n"
			    "on panel",
		.max_arguments = 1,
		.words = { WORD_CHIP },
		.takes_fade = true,
		.run = run_on,
	},
	{
		.name = "off",
		.synopsis = "[CHIP] [fade=TIME]",
		.summary = "Switch them off, and keep what they showed",
		.details = "Without a CHIP it is the master switch.",
		.examples = "off\n"
			    "off panel fade=2s",
		.max_arguments = 1,
		.words = { WORD_CHIP },
		.takes_fade = true,
		.run = run_off,
	},
	{
		.name = "toggle",
		.synopsis = "[CHIP] [fade=TIME]",
		.summary = "Switch them off if they are on, and on if off",
		.details = "Without a CHIP it is the master switch.",
		.examples = "toggle\n"
			    "toggle panel fade=300ms",
		.max_arguments = 1,
		.words = { WORD_CHIP },
		.takes_fade = true,
		.run = run_toggle,
	},
	{
		.heading = "Cover them for a while",
		.name = "play",
		.synopsis = "LAYER TARGET EFFECT [KEY=VALUE...] [-- COMMAND...]",
		.summary = "Play an effect as a named layer",
		.details =
			"A layer takes the effect's keys, and priority (1 to 100), duration, fade,\n"
			"opacity and silence. It replaces a layer of the same name.\n\n"
			"With a COMMAND, the layer lasts while that runs, and no longer than isledctl\n"
			"does. Signals are passed on, and the exit status is the command's.",
		.examples = "play volume ring progress value=40% duration=2s\n"
			    "play build ring comet color=orange -- make",
		.min_arguments = 3,
		.max_arguments = ANY_NUMBER,
		.words = { WORD_LAYER, WORD_TARGET, WORD_EFFECT, WORD_LAYER_KEYS },
		.runs_program = true,
		.run = run_play,
	},
	{
		.name = "cue",
		.synopsis = "NAME [KEY=VALUE...] [-- COMMAND...]",
		.summary = "Start a layer that the configuration defines",
		.details =
			"The layer has the cue's name, and the keys override the cue's own. With a\n"
			"COMMAND it lasts while that runs, as in 'play'.",
		.examples = "cue updating\n"
			    "cue updating color=blue -- make install",
		.min_arguments = 1,
		.max_arguments = ANY_NUMBER,
		.words = { WORD_CUE, WORD_LAYER_KEYS },
		.runs_program = true,
		.run = run_cue,
	},
	{
		.name = "set",
		.synopsis = "NAME VALUE",
		.summary = "Set an input, which cues and scenes follow",
		.details = "Only an input that has no source can be set. 'isledctl inputs' lists them.",
		.examples = "set phase thinking",
		.min_arguments = 2,
		.max_arguments = 2,
		.words = { WORD_INPUT, WORD_INPUT_VALUE },
		.run = run_set,
	},
	{
		.name = "stop",
		.synopsis = "LAYER... [fade=TIME]",
		.summary = "End layers or cues",
		.details = "It is no error if a layer has ended already, but a name that is neither a\n"
			   "layer nor a cue gets a warning.",
		.examples = "stop updating\n"
			    "stop volume updating fade=1s",
		.min_arguments = 1,
		.max_arguments = ANY_NUMBER,
		.words = { WORD_LAYERS },
		.takes_fade = true,
		.run = run_stop,
	},
	{
		.heading = "Bring up a board",
		.name = "scan",
		.synopsis = "[BUS]",
		.summary = "List I2C adapters and kernel LEDs, or print INI for a bus's chips",
		.details =
			"BUS is a number, a path or an adapter's name. Only that bus is touched, and\n"
			"a probe is the address alone. It skips what a kernel driver or isledd holds.\n"
			"It needs no daemon, but it does need access to /dev/i2c-N.\n"
			"'scan kernel' prints only the INI for the LEDs in /sys/class/leds.",
		.examples = "scan\n"
			    "scan kernel\n"
			    "scan 1\n"
			    "scan /dev/i2c-1 --read-id",
		.max_arguments = 1,
		.options = { { "read-id", NULL, "Read the ID of what may be an IS31FL3741 or 3746A" } },
		.standalone = true,
		.run = run_scan,
	},
	{
		.name = "identify",
		.synopsis = "TARGET",
		.summary = "Light each channel in turn, and name it",
		.details =
			"If the colour or the place is not the one named, mend 'layout' or 'channels'\n"
			"in the configuration. The picture returns afterwards.",
		.examples = "identify panel\n"
			    "identify ring.1 --step 500ms",
		.min_arguments = 1,
		.max_arguments = 1,
		.options = { { "step", "N", "Seconds, or a time, for each channel (default 1)" } },
		.words = { WORD_TARGET },
		.run = run_identify,
	},
	{
		.name = "diagnose",
		.synopsis = "[CHIP]",
		.summary = "Find open and shorted LEDs (3741, 3743A, 3746A)",
		.details =
			"Without a CHIP it tests every chip that can do so. The exit status is 1 if\n"
			"there is a fault, or a chip could not be tested.",
		.examples = "diagnose\n"
			    "diagnose panel --json",
		.max_arguments = 1,
		.words = { WORD_CHIP },
		.run = run_diagnose,
	},
	{
		.name = "gpio",
		.synopsis = "[list|get|set|watch] [CHIP] [CHANNEL [high|low]]",
		.summary = "Read and set spare pins (IS31FL3216)",
		.details =
			"The pins are those in the chip's gpio-inputs and gpio-outputs. 'get' prints\n"
			"1 or 0, and 'watch' a line for each change of an input. CHIP may be left out\n"
			"if only one chip has pins.",
		.examples = "gpio list\n"
			    "gpio get bar 9\n"
			    "gpio set bar 16 high\n"
			    "gpio watch",
		.max_arguments = 4,
		.options = { SECONDS_OPTION },
		.words = { WORD_CHOICE, WORD_CHIP, WORD_PIN, WORD_PIN },
		.choices = "list get set watch",
		.run = run_gpio,
	},
	{
		.heading = "Manage",
		.name = "reload",
		.summary = "Read the configuration again",
		.details = "If it has mistakes, they are listed and nothing changes.",
		.examples = "reload",
		.run = run_reload,
	},
	{
		.name = "reset",
		.summary = "Return to the configuration's defaults",
		.details =
			"Forgets the colours, effects, power, brightness, inputs and pin levels that\n"
"were set. Saved scenes stay.",
		.examples = "reset",
		.run = run_reset,
	},
	{
		.name = "help",
		.synopsis = "[COMMAND]",
		.summary = "Explain a command, with examples",
		.examples = "help play",
		.max_arguments = 1,
		.words = { WORD_COMMAND },
		.standalone = true,
		.run = run_help,
	},
	{ 0 },
};
