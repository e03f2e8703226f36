#include "daemon/output/i2c/supply.h"

#include "lib/util/clock.h"

static double budget_of(const struct bus_slot *slot)
{
	return slot->output->config.settings.board_budget;
}

/* A chip that cannot be reached is left out, or it would hold up the others for ever. */
static bool competes(const struct bus_slot *other, const struct bus_slot *slot)
{
	return other != slot && other->stage != STAGE_DETACHED;
}

static double room_for(const struct bus_slot *slot)
{
	double room = budget_of(slot);

	LIST_EACH(other, slot->wiring->slots)
		room -= competes(other, slot) ? other->reserved : 0;
	return room;
}

/* Its worker may not have woken yet for a frame that is due, so this posts that frame. */
static bool will_make_room(const struct bus_slot *slot)
{
	struct mailbox *mailbox = slot->output->mailbox;

	(void)mailbox_post_due(mailbox, clock_now());
	return slot->reserved > (slot->removed ? 0 : mailbox_load(mailbox));
}

bool supply_is_short(const struct bus_slot *slot)
{
	double load = mailbox_load(slot->output->mailbox);

	if (budget_of(slot) == 0 || load <= slot->reserved || load <= room_for(slot))
		return false;
	LIST_EACH(other, slot->wiring->slots)
		if (competes(other, slot) && will_make_room(other))
			return true;
	return false;
}

void supply_reserve(struct bus_slot *slot, double wanted)
{
	/* An allowance of 0 would mean any. */
	double allowance = budget_of(slot) > 0 ? MAX(MIN(wanted, room_for(slot)), 1) : 0;
	double load = chip_scene_load(slot->chip.scene);

	slot->chip.state.allowance = allowance;
	slot->reserved = MAX(slot->reserved, MAX(allowance, load));
}

void supply_settle(struct bus_slot *slot)
{
	slot->reserved = chip_scene_load(slot->chip.scene);
	if (budget_of(slot) > 0)
		bus_wake_all(slot->wiring);
}
