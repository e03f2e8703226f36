#include "lib/i2c/i2c-link.h"

#include <errno.h>

#include "daemon/output/i2c/recovery.h"
#include "tests/unit/unit.h"

/* A register file behind an adapter with a length limit that it does not declare. */
struct quirky {
	struct transport transport;
	struct i2c_link link;
	size_t limit;
	int refusal, error;
	unsigned failures, attempts;
	uint8_t registers[256];
};

static int attempt(struct quirky *adapter, size_t size)
{
	adapter->attempts++;
	if (size > adapter->limit)
		return adapter->refusal;
	if (adapter->failures == 0)
		return 0;
	adapter->failures--;
	return adapter->error;
}

static int quirky_write(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size)
{
	struct quirky *adapter = (struct quirky *)transport;
	int r = attempt(adapter, size);

	if (r == 0)
		memcpy(adapter->registers + reg, data, size);
	return r;
}

static int quirky_read(struct transport *transport, uint8_t reg, uint8_t *data, size_t size)
{
	struct quirky *adapter = (struct quirky *)transport;
	int r = attempt(adapter, size);

	if (r == 0)
		memcpy(data, adapter->registers + reg, size);
	return r;
}

static struct chip_io *plug(struct quirky *adapter)
{
	static const struct transport_ops ops = { .write = quirky_write, .read = quirky_read };

	adapter->transport = (struct transport){ &ops, TRANSPORT_MAX_DATA };
	i2c_link_open(&adapter->link, &adapter->transport);
	return &adapter->link.io;
}

TEST(a_burst_arrives_whole_under_any_hidden_limit)
{
	uint8_t data[72], back[72];

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = (uint8_t)(200 - i);
	for (size_t limit = 1; limit <= 80; limit++) {
		struct quirky adapter = { .limit = limit,
			                  .refusal = limit % 2 ? -EINVAL : -EOPNOTSUPP };
		struct chip_io *io = plug(&adapter);

		assert_int_equal(io->write(io, 1, data, sizeof(data)), 0);
		assert_memory_equal(adapter.registers + 1, data, sizeof(data));
		assert_int_equal(adapter.link.traffic.errors, 0);

		/* The limit is learnt, so nothing more is refused. */
		uint64_t sent = adapter.link.traffic.messages;

		adapter.attempts = 0;
		i2c_link_limit(&adapter.link, 0);
		assert_int_equal(io->read(io, 1, back, sizeof(back)), 0);
		assert_memory_equal(back, data, sizeof(data));
		assert_int_equal(2 * adapter.attempts, adapter.link.traffic.messages - sent);
	}
}

TEST(an_adapter_that_refuses_one_byte_is_an_error)
{
	struct quirky adapter = { .refusal = -EOPNOTSUPP };
	struct chip_io *io = plug(&adapter);

	assert_int_equal(io->write(io, 0, (uint8_t[9]){ 0 }, 9), -EOPNOTSUPP);
	assert_int_equal(adapter.link.traffic.errors, 1);
}

TEST(wire_bytes_count_address_register_and_data)
{
	struct quirky adapter = { .limit = 72 };
	struct chip_io *io = plug(&adapter);
	uint8_t data[3] = { 0 };

	assert_int_equal(io->write(io, 0, data, 3), 0);
	assert_int_equal(adapter.link.traffic.bytes, 5);
	assert_int_equal(io->read(io, 0, data, 1), 0);
	assert_int_equal(adapter.link.traffic.bytes, 5 + 4);
	assert_int_equal(adapter.link.traffic.messages, 3);
}

TEST(max_transfer_only_lowers_the_limit)
{
	struct quirky adapter = { .limit = 72 };
	struct chip_io *io = plug(&adapter);

	adapter.transport.max_data = 32;
	i2c_link_limit(&adapter.link, 8);
	assert_int_equal(io->max_data, 8);
	i2c_link_limit(&adapter.link, 64);
	assert_int_equal(io->max_data, 32);
}

TEST(only_lost_arbitration_is_tried_again)
{
	static const struct {
		int error;
		unsigned failures;
		int result;
		unsigned attempts;
	} cases[] = {
		{ -EAGAIN, 2, 0, 3 },
		{ -EAGAIN, 100, -EAGAIN, 4 },
		{ -ENXIO, 1, -ENXIO, 1 },
		{ -ETIMEDOUT, 1, -ETIMEDOUT, 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct quirky adapter = { .limit = 1,
			                  .error = cases[i].error,
			                  .failures = cases[i].failures };
		struct chip_io *io = plug(&adapter);

		assert_int_equal(io->write(io, 0, &(uint8_t){ 1 }, 1), cases[i].result);
		assert_int_equal(adapter.attempts, cases[i].attempts);
	}
}

TEST(back_off_grows_to_five_seconds)
{
	assert_true(recovery_delay(1, -ENXIO) <= 100 * USEC_PER_MSEC);
	assert_true(recovery_delay(1, -ETIMEDOUT) >= USEC_PER_SEC);
	assert_true(recovery_delay(1, -EBUSY) >= USEC_PER_SEC);
	for (unsigned failures = 1; failures < 100; failures++)
		assert_in_range(recovery_delay(failures + 1, -ENXIO),
		                recovery_delay(failures, -ENXIO), 5 * USEC_PER_SEC);
	assert_int_equal(recovery_delay(UINT32_MAX, -ENXIO), 5 * USEC_PER_SEC);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_burst_arrives_whole_under_any_hidden_limit),
		cmocka_unit_test(an_adapter_that_refuses_one_byte_is_an_error),
		cmocka_unit_test(wire_bytes_count_address_register_and_data),
		cmocka_unit_test(max_transfer_only_lowers_the_limit),
		cmocka_unit_test(only_lost_arbitration_is_tried_again),
		cmocka_unit_test(back_off_grows_to_five_seconds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
