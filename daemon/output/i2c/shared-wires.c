#include "daemon/output/i2c/shared-wires.h"

#include "daemon/output/i2c/worker.h"

typedef bool (*partner_test)(const struct device *device, const struct device *other);

static bool any_other(const struct device *device, partner_test test)
{
	const struct device *other;

	TAILQ_FOREACH(other, &device->output->devices, in_board)
		if (other != device && test(device, other))
			return true;
	return false;
}

static bool shares_sdb(const struct device *device, const struct device *other)
{
	return other->lines[LINE_SDB] == device->lines[LINE_SDB];
}

static bool is_to_shut_down(const struct device *device, const struct device *other)
{
	bool leaving = other->removed && other->stage != STAGE_DETACHED;

	return shares_sdb(device, other) && (leaving || device_is_coming(other));
}

bool sdb_awaits_shutdown(const struct device *device)
{
	return any_other(device, is_to_shut_down);
}

static bool needs_sdb(const struct device *device, const struct device *other)
{
	return shares_sdb(device, other) && other->stage != STAGE_DETACHED;
}

bool sdb_is_in_use(const struct device *device)
{
	return any_other(device, needs_sdb);
}

static bool hears_traffic(const struct device *device, const struct device *other)
{
	return needs_sdb(device, other) && other->bus->on_wire;
}

bool sdb_bus_is_busy(const struct device *device)
{
	return any_other(device, hears_traffic);
}

static bool is_unready_slave(const struct device *device, const struct device *other)
{
	return other->master == device &&
	       (device_is_coming(other) || other->stage == STAGE_WAITING);
}

bool cascade_awaits_slave(const struct device *device)
{
	return device->cascade && any_other(device, is_unready_slave);
}

static bool shares_clock(const struct device *device, const struct device *other)
{
	return device->cascade && other != device && other->cascade == device->cascade;
}

static bool is_behind(const struct device *device, const struct device *other)
{
	return shares_clock(device, other) &&
	       (device_is_coming(other) ||
	        (other->stage != STAGE_DETACHED && device_has_restart(other)));
}

bool cascade_is_behind(const struct device *device)
{
	return any_other(device, is_behind);
}

void cascade_restart(struct device *device)
{
	struct device *other;

	TAILQ_FOREACH(other, &device->output->devices, in_board) {
		if (shares_clock(device, other) && other->stage == STAGE_RUNNING &&
		    !other->start_due) {
			device_repost(other);
			bus_wake(other->bus);
		}
	}
}

void cascade_release(struct device *device)
{
	struct device *other;

	TAILQ_FOREACH(other, &device->output->devices, in_board) {
		if (shares_clock(device, other) && other->start_due) {
			other->deadline = 0;
			bus_wake(other->bus);
		}
	}
}
