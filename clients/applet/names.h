/* What the desktop knows the applet by. */
#pragma once

#define APPLET_ID "org.isled.Applet"
#define APPLET_TITLE "LEDs"
#define APPLET_RESOURCES "/org/isled/Applet"
