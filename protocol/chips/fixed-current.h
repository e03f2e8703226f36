/*
 * For chips with no current register. The resistor sets the peak, so PWM alone dims, and
 * max_current can cap only a channel's average: it sets the highest PWM value.
 */
#pragma once

#include "protocol/chips/chip.h"

/* `peak` is in microamps, and `duty` is the share of the time for which a channel is scanned. */
struct chip_current_range fixed_current_range(const struct chip_settings *settings, double peak,
                                              double duty);
void fixed_current_gains(const struct chip_settings *settings, double peak, double duty,
                         struct channel_gain *gain);
