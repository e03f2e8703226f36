/* Boards from text, over the shipped effects. */
#pragma once

#include "lib/board/target.h"
#include "tests/unit/unit.h"

#define CHIP(name, model, address) \
	"[chip " name "]\nmodel = " model "\nbus = sim\naddress = " address "\n"
#define PANEL CHIP("panel", "is31fl3746a", "0x60")
#define BAR CHIP("bar", "is31fl3216", "0x74")
#define NINE CHIP("nine", "sn3199", "0x64")
#define SIX CHIP("six", "is31fl3196a", "0x65")
#define RGB "layout = rgb\n"

/* These fail the test on a mistake. The files are called a.ini and b.ini. */
struct board *board_from_bytes(const void *bytes, size_t size);
struct board *board_from(const char *text);
struct board *board_from_two(const char *first, const char *second);

/* Every finding, one a line. Good until the next call. */
const char *findings_in(const char *text);
const char *findings_in_bytes(const void *bytes, size_t size);

/* From "key=value|key=value". The caller clears it. */
struct props keys_from(const char *text);
