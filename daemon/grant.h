/* isledd --grant-leds, which root runs so that the daemon needs no privilege for kernel LEDs. */
#pragma once

/* Makes the user own the writable files of each kernel LED in the configuration. Logs a failure. */
int grant_leds(const char *config_file, const char *user);
