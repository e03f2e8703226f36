isled-openrgb(1)

# NAME

isled-openrgb - serve the OpenRGB SDK protocol for isledd

# SYNOPSIS

*isled-openrgb* [*--listen* _host_:_port_] [*--session*] [*--verbose*]

# DESCRIPTION

*isled-openrgb* lets clients of the OpenRGB SDK protocol, up to version 4, drive
the chips of *isledd*(8). Each chip that has LEDs is a device. Its modes are
*Direct*, *Off*, *Static* and the daemon's effects. A grid is a matrix, the
board's zones are zones or segments, and scenes are profiles.

Choosing an effect sets the base of the chip. *Off* switches the chip off, and
any other mode switches it on. Pixels go to the layer *openrgb-*_chip_, at
priority 10, so that alerts show over them. After 2 seconds without an update
they become a base. All of this is saved. A stream whose client disconnects
while it flows gives way to what was there.

*isled-openrgb* waits for the daemon, and tells its clients when the daemon
starts, stops or reloads. Its unit is off until you enable it:

	systemctl enable --now isled-openrgb

The program OpenRGB takes a server on port 6742 for its own, and then does not
look for hardware. If it drives other devices on this machine, use *--listen*
with another port.

# OPTIONS

*--listen* _host_:_port_
	Listen here instead of on 127.0.0.1:6742. The host is *localhost*, an IPv4
	address, or an IPv6 address in brackets. Port 0 takes a free port, which is
	logged.

*--session*
	Look for the daemon on the session bus.

*-v*, *--verbose*
	Log each client that comes or goes.

*-h*, *--help*, *--version*
	Show the options or the version, and exit.

# SECURITY

The protocol has no authentication: whoever can connect can change the lights
and apply, save and delete scenes. On loopback that is every local user. To
serve a network, override both
*ExecStart=* and *IPAddressAllow=* with *systemctl edit isled-openrgb*.

# EXIT STATUS

0 after *SIGTERM* or *SIGINT*, 1 on failure, 2 for a mistake on the command line.

# SEE ALSO

*isledd*(8), *isledctl*(1)
