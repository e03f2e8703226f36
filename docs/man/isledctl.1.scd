isledctl(1)

# NAME

isledctl - control the LEDs that isledd drives

# SYNOPSIS

*isledctl* [*--session*] [*--json*] _COMMAND_ [_ARGUMENT_...]

# DESCRIPTION

*isledctl* sets colours and effects, shows what the LEDs and their chips are
doing, and helps to bring up a new board. It talks to *isledd*(8) over D-Bus.
*render*, *scan* and *help* need no daemon.

Each LED has a _base_: the colour or effect that it normally shows, which is
kept across restarts. A _layer_ covers the base for a while and is not kept. A
_cue_ is a layer that the configuration defines. An _input_ is a named value that
cues and scenes follow. A _scene_ sets bases, brightness, power and inputs at
once.

A _TARGET_ is *all*, or a list joined by commas. Each item is the name of an
LED, a zone or a chip, or a range such as *ring.1-6*. An effect runs over the
LEDs in that order.

A _COLOR_ is a CSS name, *#rgb*, *#rrggbb*, *rrggbb*, *r,g,b*, *rgb(*...*)*,
*hsv(*...*)*, a temperature such as *2700K*, or *off*. The shell needs quotes
around one that starts with *#*.

_KEY_=_VALUE_ pairs are spelt as in the configuration. An option in seconds also
takes a time with its unit, such as *250ms* or *2min*. Without *fade*=_TIME_, a
command that takes it uses the configuration's fade.

# OPTIONS

These may stand before or after the command.

*--session*
	Use the session bus, not the system bus.

*--json*
	Print JSON: one document, or one on each line for *watch*, *levels*,
	*identify* and *gpio watch*. Fields have the names of the D-Bus properties in
	snake case, and later versions may add more. Errors stay plain text on
	standard error.

*-h*, *--help*
	Explain the program, or the command.

*--version*
	Print the version.

# COMMANDS

## Look

*status* [_CHIP_]
	Show power, brightness, audio and tempo. For each chip, show its state, its
	engine (static, software or chip), its estimated current and its budget, its
	share of the bus over a quarter of a second, and its error count. Then say
	why a chip is offline or does not run an effect by itself, and list the
	layers and the bases. On a terminal, long values are cut short.

*why* _TARGET_
	Explain the light of the target. First comes whatever keeps it dark, such as
	a switch that is off. Then come its layers and bases from the top down, each
	with what covers it, and then the cues that wait for their condition. Each
	condition is shown with the values of its inputs.

*inputs* [_NAME_]
	List the inputs with their values and sources, and why any is unknown. With
	_NAME_, print that value alone, or exit with 1 while it is unknown.

*list* [*chips*|*zones*|*cues*|*leds*|*palettes*]
	List the chips, zones and cues, or one kind. *leds* gives each LED's
	channels, position and colour, and *palettes* the names that *colors*= takes.

*effects* [_EFFECT_]
	List the effects, or the keys that one takes and the values that it sets.

*watch* [*--seconds* _N_] [*--caption* _TEXT_]
	Show the LEDs live and in true colour, after brightness and power. LEDs with
	a position are drawn there, and the others in rows for each chip. The picture
	follows the window's size. If the daemon stops, *watch* waits for it. *q*
	quits. _TEXT_ is shown under the picture.

	In a pipe or without colour, each change is a line with the time and one
	character for each LED, from *.* for dark to *@* for white. With *--json*
	the line has each LED's colour.

*levels* [*--seconds* _N_]
	Show the sound levels, the tempo and the spectrum live, with what the daemon
	listens to or why it cannot. In a pipe or without colour it prints five
	lines a second.

*render* [_EFFECT_] [_KEY_=_VALUE_...] *-o*|*--output* _FILE_ [_OPTION_...]
	Write a PNG file of an effect, a board, a cue or a scene. Effects hear
	a made-up drum loop with a tune over it. A _FILE_ of *-* is standard output.
	*--file* _FILE_ reads an INI file after the shipped effects, with the
	_effects_ and _conf.d_ folders beside it, as *isledd* would. *--seconds* _N_
	(default 6) says how much is drawn, and *--mono* draws LEDs of one colour.

	An _EFFECT_ alone gives a timeline: a row for each of *--leds* _N_ (default
	12, at most 512), the first at the top, with time running to the right.
	Anything else gives an animation (APNG) that a browser plays, at *--fps* _N_
	(default 25, at most 50) and with at most 6000 frames.

	*--layout* _SHAPES_ animates the effect on up to 8 shapes, split by commas:
	*one*, *ring* (12 LEDs), or a grid such as *17x7*, up to 64 a side.

	Otherwise the animation is of the board in *--file*, or else of the system's
	configuration, without what users have set. LEDs lie at their positions, and
	those that have none in rows for each chip. In this order,
	*--set* _NAME_=_VALUE_,... gives inputs values, also those that have a source;
	*--scene* _NAME_ applies a scene; *--target* _TARGET_ (default *all*) gets the
	_EFFECT_ as its base; and *--cue* _NAME_ starts a cue. The keys go to the
	effect, or else the cue, or else the scene.

## Set the lights

*color* _TARGET_ _COLOR_ [*fade*=_TIME_]
	Set the base to one colour.

*effect* _TARGET_ _EFFECT_ [_KEY_=_VALUE_...]
	Set the base to an effect. The keys are the effect's own and *fade*.

*adjust* _TARGET_ _KEY_=_VALUE_...
	Change keys of the bases there. The effects carry on with no restart or jump.

*scene* [_NAME_ [*fade*=_TIME_]]++
*scene* *--save*|*--delete* _NAME_
	Apply a scene, or without _NAME_ list them. *--save* keeps today's bases,
	power and brightness, in the place of any saved scene of that name. The name
	may have blanks. *--delete* deletes a saved scene.

*brightness* [_CHIP_] [_N_|+_N_|-_N_] [*fade*=_TIME_]
	Print, set, raise or lower the brightness, from 0 to 100. Without _CHIP_ this
	is the master brightness, which scales each chip's own.

*on*|*off*|*toggle* [_CHIP_] [*fade*=_TIME_]
	Turn the master switch, or a chip's own switch, on or off. A chip is lit when
	both are on. Bases and layers are kept.

## Cover them for a while

*play* _LAYER_ _TARGET_ _EFFECT_ [_KEY_=_VALUE_...] [*--* _COMMAND_...]
	Start a layer, or replace the one of that name. Besides the effect's keys it
	takes *priority*, *duration*, *fade*, *opacity*, *stays* and *silence*.

	With a _COMMAND_, the layer lasts while the command runs, and also ends if
	*isledctl* is killed. SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1 and SIGUSR2
	are passed on to the command. If the layer is refused, the command is not
	run.

*cue* _NAME_ [_KEY_=_VALUE_...] [*--* _COMMAND_...]
	Start a cue as a layer of the same name. The keys override the cue's own.

*set* _NAME_ _VALUE_
	Set an input that has no source. Cues and scenes follow it.

*stop* _LAYER_... [*fade*=_TIME_]
	End layers or cues. It is no error if one has ended already, but a name that
	is neither a layer nor a cue gets a warning. A cue that has a condition stays
	away until that next becomes true.

## Bring up a board

*scan* [_BUS_] [*--read-id*]
	Without _BUS_, list the I2C adapters and touch none. With it, probe that
	bus by address alone and print INI for the likely chips. Addresses that a
	kernel driver or isledd holds are skipped, and so are those of the memory
	modules on a PC's SMBus. Each section names the models and boards that can
	have its address; where it comments them all out, choose one. *--read-id*
	also reads the ID of what may be an IS31FL3741 or an IS31FL3746A, except at
	0x64 to 0x67. On an adapter that cannot send an address alone, only
	*--read-id* finds chips, and the other addresses are listed as *unprobed*.

*scan kernel*
	Print INI for the LEDs in _/sys/class/leds_, with the colours, steps and
	trigger of each. A plain *scan* ends with the same, except with *--json*.

*identify* _TARGET_ [*--step* _N_]
	Light each channel alone for _N_ seconds (default 1) and print its LED,
	colour and pin, so that a wrong order or a swapped wire shows. The picture
	returns afterwards.

*diagnose* [_CHIP_]
	Find the open and shorted LEDs of an IS31FL3741, 3743A or 3746A. Without
	_CHIP_, test every such chip.

*gpio* [*list*] [_CHIP_]++
*gpio get* [_CHIP_] _CHANNEL_++
*gpio set* [_CHIP_] _CHANNEL_ *high*|*low*++
*gpio watch* [_CHIP_] [*--seconds* _N_]
	List, read, set or follow the spare pins of an IS31FL3216. *get* prints 1
	or 0. The chip may be left out if only one has pins.

## Manage

*reload*
	Read the configuration again. If it has mistakes, they are listed as
	_file_:_line_ and nothing changes.

*reset*
	Return bases, power, brightness, inputs and pins to what the configuration
	says. Saved scenes stay.

*help* [_COMMAND_]
	Explain a command, with examples.

# EXIT STATUS

*0*
	Success.

*1*
	Failure: no daemon, no permission, a name or value that the daemon refuses,
	or a fault found by *diagnose*.

*2*
	A mistake in the command line.

*play* and *cue* with a _COMMAND_ exit with that command's status: 128 + _N_ if
signal _N_ ended it, 127 if it was not found, and 126 if it could not be run.

# ENVIRONMENT

*NO_COLOR*
	If it is not empty, or if *TERM* is *dumb*, no escape sequence is printed.

# EXAMPLES

A breathing ring, a little dimmer:

```
isledctl effect ring breathe color=teal
isledctl play note all text 'text=Back at 12:30' colors=sunset repeat=1
isledctl brightness -20
```

A comet for as long as a build takes:

```
isledctl play build ring comet color=orange -- make
```

The chips that do not answer:

```
isledctl status --json | jq -r '.chips[] | select(.state == "offline").name'
```

# SEE ALSO

*isledd*(8), *isled.ini*(5), *busctl*(1)
