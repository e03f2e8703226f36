isled-openrgb(1)

# NAME

isled-openrgb - serve the OpenRGB SDK protocol for isledd

# SYNOPSIS

*isled-openrgb* [*--listen* _host_:_port_] [*--session*] [*--verbose*]

# DESCRIPTION

*isled-openrgb* lets clients of the OpenRGB SDK protocol, up to version 3, drive
the chips of *isledd*(8). Each chip that has LEDs is a device. Its modes are
*Direct* and the daemon's effects.

Choosing an effect sets the base of the chip, which is saved. Pixels go to the
layer *openrgb-*_chip_, at priority 10, so that alerts show over them. If a
client paints one LED three times with no pause of 2 seconds, its updates count
as a stream, and the layer ends when it disconnects. After a single update the
layer stays, until a mode is chosen or the layer is stopped.

*isled-openrgb* waits for the daemon, and tells its clients when the daemon
starts, stops or reloads. Its unit is off until you enable it:

	systemctl enable --now isled-openrgb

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

The protocol has no authentication: whoever can connect can change the lights,
and on loopback that is every local user. To serve a network, override both
*ExecStart=* and *IPAddressAllow=* with *systemctl edit isled-openrgb*.

# EXIT STATUS

0 after *SIGTERM* or *SIGINT*, 1 on failure, 2 for a mistake on the command line.

# SEE ALSO

*isledd*(8), *isledctl*(1)
