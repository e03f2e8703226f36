isled-audio(1)

# NAME

isled-audio - pass the levels of a session's sound to isledd

# SYNOPSIS

*isled-audio* [*--server* _address_] [*--source* _name_] [*--session*] [*--verbose*]

# DESCRIPTION

A system service cannot reach the sound server of a desktop user. *isled-audio*
runs in that user's login session, listens to PulseAudio or PipeWire, and sends
*isledd*(8) the levels, the beats and the tempo that its effects follow. The
sound itself never leaves the session.

It connects to the sound server only while the daemon needs levels, and records
only while something plays. It waits for the daemon and for the sound server, and
either may restart. It starts neither.

The keys *gain*, *noise-gate*, *delay* and *flash-limit* in the daemon's *[audio]*
section apply here too. *isledctl status* shows what it listens to, or why it
cannot.

To have it run at each login:

	systemctl --user enable --now isled-audio

# OPTIONS

*--server* _address_
	Use this sound server, such as _unix:/run/pulse/native_, instead of the
	session's.

*--source* _name_
	Listen to this source instead of the monitor of the default sink. *pactl list
	short sources* gives the names. A microphone is never opened unless it is
	named here.

*--session*
	Look for the daemon on the session bus.

*-v*, *--verbose*
	Log each change in what it listens to.

*-h*, *--help*, *--version*
	Show the options or the version, and exit.

# EXIT STATUS

0 after *SIGTERM* or *SIGINT*, 1 on failure, 2 for a mistake on the command line.

# SEE ALSO

*isledd*(8), *isledctl*(1), *isled.ini*(5)
