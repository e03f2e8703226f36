isled-applet(1)

# NAME

isled-applet - a window and a tray icon for the LEDs that isledd drives

# SYNOPSIS

*isled-applet* [*--session*] [*--hidden*]

# DESCRIPTION

The window shows the LEDs as they shine now, and sets their effects, colours,
scenes and brightness. A change takes effect at once and can be undone, and
*isledd*(8) keeps it across restarts. Changes that other programs make show up as
they happen.

The applet waits for the daemon, and carries on when it restarts. It never
starts the daemon. If a change is refused, a bar at the top gives the reason.
Running the program again opens the window of the running applet.

# THE WINDOW

Preview, Zone
	Click an LED or drag over several to choose them, with *Ctrl* or *Shift* to
	add to the choice. A click beside the LEDs chooses all.

Power, Brightness, Sleep timer
	For the whole board. The timer runs in the applet, and ends if that quits.

Lights
	The scenes, a moving preview of each effect, and the colours and other keys
	of the effect on the chosen LEDs.

Details
	What *isledctl why* says of the chosen LEDs, each chip's health, the layers,
	the inputs, and the sound that the daemon hears.

Menu
	Goes back to the configuration's defaults, and starts the applet at login.

# KEYS

*Tab* and the arrow keys move between and within the controls, and *Enter* or
*Space* operates one. *Alt* shows the letter that leads to each.

*Alt+V*
	Go to the preview. There an arrow key chooses the next LED, with *Shift* adds
	it, and with *Ctrl* only goes to it. *Space* adds or removes an LED, and
	*Escape* chooses all.

*Ctrl+Z*, *Ctrl+Shift+Z*
	Undo and redo.

*F10*
	Open the menu.

*Ctrl+W*
	Close the window.

*Ctrl+Q*
	Quit. The LEDs stay as they are.

# THE TRAY ICON

The icon is a StatusNotifierItem, for which GNOME needs the AppIndicator
extension. It is coloured while the LEDs are on, grey while they are off, and
struck through without a daemon. A click opens the window, a middle click
switches the LEDs on or off, and the wheel changes the brightness by 5% a step.
The menu has brightness, scenes, effects, the sleep timer and undo.

While a desktop panel shows the icon, closing the window only hides the window;
otherwise the applet quits, once any sleep timer has run out. A hidden window
reappears if no panel has shown the icon for 4 seconds.

# FILES

_~/.config/autostart/org.isled.Applet.desktop_
	Starts the applet at login. With *--session* it is
	_org.isled.Applet.Session.desktop_.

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
