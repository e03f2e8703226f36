/* How the places along a slider stand for the values of a numeric key. */
#pragma once

#include "clients/applet/remote/records.h"
#include "lib/value/value.h"

#define SCALE_LENGTH 100

struct scale {
	enum unit unit;
	double low, high; /* the useful part of the key's range */
	bool linear;      /* as a percentage; all others are logarithmic */
	bool has_zero;    /* at the very left */
	char special[16]; /* a word such as "forever" at the very right, or empty */
};

/* `info` is a record of key-info. Returns false if the key is not a number. */
bool scale_init(struct scale *scale, const struct record *info);

struct value_text scale_value(const struct scale *scale, double place);

/* Returns false for a text that is not on the scale, such as "4beats". */
bool scale_place(const struct scale *scale, const char *text, double *place);
