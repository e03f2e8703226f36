#include "daemon/output/i2c/shared-wires.h"

typedef bool (*slot_test)(const struct bus_slot *slot, const struct bus_slot *other);

static bool any_other(const struct bus_slot *slot, slot_test test)
{
	LIST_EACH(other, slot->wiring->slots)
		if (other != slot && test(slot, other))
			return true;
	return false;
}

static bool is_about_to_open(const struct bus_slot *slot)
{
	return !slot->removed && (slot->recalled || slot->stage == STAGE_OPENING);
}

static bool shares_sdb(const struct bus_slot *slot, const struct bus_slot *other)
{
	return other->lines[LINE_SDB] == slot->lines[LINE_SDB];
}

static bool is_to_shut_down(const struct bus_slot *slot, const struct bus_slot *other)
{
	bool leaving = other->removed && other->stage != STAGE_DETACHED;

	return shares_sdb(slot, other) && (leaving || is_about_to_open(other));
}

bool sdb_awaits_shutdown(const struct bus_slot *slot)
{
	return any_other(slot, is_to_shut_down);
}

static bool needs_sdb(const struct bus_slot *slot, const struct bus_slot *other)
{
	return shares_sdb(slot, other) && other->stage != STAGE_DETACHED;
}

bool sdb_is_in_use(const struct bus_slot *slot)
{
	return any_other(slot, needs_sdb);
}

static bool hears_traffic(const struct bus_slot *slot, const struct bus_slot *other)
{
	return needs_sdb(slot, other) && other->bus->in_transfer;
}

bool sdb_bus_is_busy(const struct bus_slot *slot)
{
	return any_other(slot, hears_traffic);
}

bool sdb_is_rising_on(const struct bus *bus)
{
	/* This is asked around every transfer, so it avoids a walk over all chips. */
	if (bus->wiring->rising_count == 0)
		return false;
	LIST_EACH(slot, bus->wiring->slots)
		if (slot_is_on(slot, bus) && slot->lines[LINE_SDB] && slot->lines[LINE_SDB]->rising)
			return true;
	return false;
}

void cascade_link(struct wiring *wiring)
{
	size_t count = 0;

	LIST_EACH(slot, wiring->slots) {
		slot->cascade = NULL;
		count++;
	}
	LIST_EACH(slot, wiring->slots) {
		struct bus_slot *first = slot;

		for (size_t hops = 0; first->master && hops < count; hops++)
			first = first->master;
		if (first != slot)
			slot->cascade = first->cascade = first;
	}
}

static bool is_unready_slave(const struct bus_slot *slot, const struct bus_slot *other)
{
	return other->master == slot && (is_about_to_open(other) || other->stage == STAGE_WAITING);
}

bool cascade_awaits_slave(const struct bus_slot *slot)
{
	return slot->cascade && any_other(slot, is_unready_slave);
}

static bool shares_clock(const struct bus_slot *slot, const struct bus_slot *other)
{
	return slot->cascade && other != slot && other->cascade == slot->cascade;
}

static bool is_behind(const struct bus_slot *slot, const struct bus_slot *other)
{
	return shares_clock(slot, other) &&
	       (is_about_to_open(other) ||
	        (other->stage != STAGE_DETACHED && mailbox_has_restart(other->output->mailbox)));
}

bool cascade_is_behind(const struct bus_slot *slot)
{
	return any_other(slot, is_behind);
}

void cascade_restart(struct bus_slot *slot)
{
	LIST_EACH(other, slot->wiring->slots) {
		if (shares_clock(slot, other) && other->stage == STAGE_RUNNING &&
		    !other->start_due) {
			mailbox_resend_all(other->output->mailbox);
			bus_wake(other->bus);
		}
	}
}

void cascade_release(struct bus_slot *slot)
{
	LIST_EACH(other, slot->wiring->slots) {
		if (shares_clock(slot, other) && other->start_due) {
			other->deadline = 0;
			bus_wake(other->bus);
		}
	}
}
