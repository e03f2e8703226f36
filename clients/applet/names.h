/* What the desktop knows the applet by. */
#pragma once

#define APPLET_ID "org.isled.Applet"
#define APPLET_TITLE "LEDs"
#define APPLET_RESOURCES "/org/isled/Applet"

/* The icon of lit LEDs has the name APPLET_ID. */
#define APPLET_ICON_OFF APPLET_ID "-off"
#define APPLET_ICON_ABSENT APPLET_ID "-absent"
