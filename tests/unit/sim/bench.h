/* One model on a bench, with a clock that the test moves. */
#pragma once

#include "tests/unit/sim/light.h"
#include "tests/unit/unit.h"

extern struct sim_chip *chip;
extern usec_t now;

/* Puts a new chip in the place of the last, which must have no violation unaccounted for. */
void bench_fit(const struct sim_config *config);
#define FIT(...) bench_fit(&(struct sim_config){ __VA_ARGS__ })

/* A test's entry for cmocka. Its teardown has the same check. */
int bench_clear(void **state);
#define BENCH_TEST(name) cmocka_unit_test_teardown(name, bench_clear)

#define TRY_SEND(...) \
	sim_write(chip, now, (const uint8_t[]){ __VA_ARGS__ }, \
	          sizeof((const uint8_t[]){ __VA_ARGS__ }))
#define SEND(...) assert_int_equal(TRY_SEND(__VA_ARGS__), 0)

uint8_t bench_read(uint8_t reg);
void bench_wait_ms(usec_t milliseconds);
struct sim_light bench_light(void);
struct sim_status bench_status(void);

/* The one channel that is lit, from 1. It is 0 if none is, and -1 if several are. */
int bench_lit(void);

/* In microamps, to within one. */
#define assert_current(channel, expected) \
	assert_float_equal(bench_light().average[(channel)-1], (expected), 1)

/* Takes the one violation since the last, which must hold these words. */
void assert_violation(const char *words);
