isledd(8)

# NAME

isledd - daemon for ISSI LED drivers and kernel LEDs

# SYNOPSIS

*isledd* [*--config* _file_] [*--state-dir* _dir_] [*--session*] [*--simulate*]
\[*--check*] [*--verbose*]

# DESCRIPTION

*isledd* drives the ISSI and Lumissil chips and the kernel LEDs that its
configuration describes, and serves them on D-Bus as *org.isled*. The models are
listed in *isled.ini*(5). It stays in the foreground, and logs to standard error
or the journal. As a rule systemd runs it, as _isled.service_.

The lights need no D-Bus. The daemon starts without it, joins it when it comes,
and joins it again after it restarts. A second daemon for the same bus exits at
once.

A chip or bus that does not answer is retried while the others carry on. Bases
(what each LED normally shows), power, brightness, GPIO outputs, users' scenes
and inputs with *save* come back after a restart. Before the system sleeps the
chips are shut down, or left to show the *sleep* cue and the layers that stay.
They are set up again when it resumes.

# OPTIONS

*--config* _file_
	Read _file_ instead of _/etc/isled/isled.ini_.

*--state-dir* _dir_
	Keep the state in _dir_ instead of *$STATE_DIRECTORY* or _/var/lib/isled_.

*--session*
	Use the session bus, where every caller may do everything.

*--simulate*
	Put a simulated chip in the place of every real one, GPIO lines included.

*--check*
	Read the configuration, print the board or the mistakes, and exit. The output
	lists every key of each chip, zone and cue as the daemon understood it. No
	bus is touched.

*--grant-leds* _user_
	Make _user_ the owner of the writable files of the kernel LEDs that the
	configuration names, and exit. The service runs this as root.

*-v*, *--verbose*
	Log debugging messages too.

*-h*, *--help*, *--version*
	Print the options, or the version, and exit.

# ACCESS

Anyone may read. Root and the members of the *isled* group may do everything. The
user at the machine may change the lights and feed audio levels, through the
polkit action *org.isled.change-lights*.

# SIGNALS

*SIGHUP*
	Read the configuration again. If it has a mistake, nothing changes.

*SIGTERM*, *SIGINT*
	Save the state, leave the chips as the *on-exit* key says, and exit.

*SIGUSR1*
	The same, for when the whole system is going down: the chips keep showing the
	*shutdown* cue, if there is one.

# FILES

_/etc/isled/isled.ini_
	The board. _effects/\*.ini_ and _conf.d/\*.ini_ beside it are read next.

_/usr/share/isled/_
	The effects, palettes and ready-made boards that come with isled, read first.
	Its folder _boards_ also has whole configurations, as examples.

_/usr/share/doc/isled/_
	The manual, from the Debian package. Begin with _tutorial.md_.

_/var/lib/isled/_
	The saved state.

# EXIT STATUS

0 on success, 1 on failure, 2 for a mistake on the command line.

# SEE ALSO

*isledctl*(1), *isled.ini*(5)
