isled-applet(1)

# NAME

isled-applet - a window and a tray icon for the LEDs that isledd drives

# SYNOPSIS

*isled-applet* [*--session*] [*--hidden*]

# DESCRIPTION

The window shows the LEDs as they shine now, and sets their effect, colour, speed
and brightness. A change takes effect at once, and *isledd*(8) keeps it across
restarts. Changes that other programs make show up as they happen.

The applet waits for the daemon, and carries on when it restarts. It never
starts the daemon. If a change is refused, a bar at the top gives the reason.
Running the program again opens the window of the running applet.

# THE WINDOW

A narrow window has the same parts in one column.

Preview
	LEDs with a *position* are drawn to scale, and the others in rows under their
	chip's name. Point at an LED to see its name.

Power, Brightness
	For the whole board, on top of each chip's own.

Zone
	What the effect, colour and speed apply to: all LEDs, a zone or a chip. The
	preview draws a ring around the LEDs of a zone or chip.

Effect
	Every effect that the daemon has loaded. No effect is selected if the LEDs of
	the zone were not set together. A loudspeaker marks the effects that follow
	the sound.

Colour
	A preset, a hue, or any colour that *isled.ini*(5) allows, such as _teal_,
	_#f80_ or _2700K_, followed by Enter. The colour stays when you choose
	another effect of one colour, and the arrow button restores the effect's own
	colour. Choosing a colour for an effect that takes none, such as _rainbow_,
	gives a steady light.

Speed
	From an eighth to eight times the pace of the effect.

Chips
	Whether each chip answers. Those that are offline come first, with the cause.

Layers
	The alerts and streams that cover the effects, from the top down. A layer's
	button stops it.

Sound
	The levels that the daemon hears. The daemon keeps listening while the window
	is open.

# KEYS

*Tab* and the arrow keys move between and within the controls, and *Enter* or
*Space* operates one.

*Alt* with *P*, *B*, *Z*, *E*, *C*, *S*, *I* or *L*
	Power, brightness, zone, effect, colour, speed, chips or layers.

*Ctrl+W*
	Close the window.

*Ctrl+Q*
	Quit. The LEDs stay as they are.

# THE TRAY ICON

The icon is a StatusNotifierItem, for which GNOME needs the AppIndicator
extension. A click opens the window, a middle click switches the LEDs on or off,
and the wheel changes the brightness by 5% a step.

While a desktop panel shows the icon, closing the window only hides the window;
otherwise it quits the applet. A hidden window reappears if no panel has shown
the icon for 4 seconds.

While the window is hidden or minimized the applet draws nothing and asks the
daemon nothing, except to read the board once when the daemon starts.

To have the icon at each login:

```
mkdir -p ~/.config/autostart
sed 's/^Exec=.*/& --hidden/' /usr/share/applications/org.isled.Applet.desktop \\
    > ~/.config/autostart/org.isled.Applet.desktop
```

# OPTIONS

*--session*
	Look for the daemon on the session bus.

*--hidden*
	Start with only the tray icon.

*-h*, *--help*, *--version*
	Show the options or the version, and exit.

# EXIT STATUS

0 after quitting, *SIGTERM* or *SIGINT*, 1 if there is no display, 2 for a mistake
on the command line.

# SEE ALSO

*isledd*(8), *isledctl*(1), *isled-audio*(1), *isled.ini*(5)
