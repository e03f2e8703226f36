/* The LEDs in /sys/class/leds, for `isledctl scan`. Nothing here writes to one. */
#pragma once

#include <stdbool.h>

/* Prints INI for them, or their records. */
void scan_kernel(bool json);

/* Prints the INI below other output, if there is any such LED. */
void scan_kernel_below(void);
