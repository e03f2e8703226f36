#include "clients/openrgb/session.h"

#include <errno.h>
#include <string.h>

#include "lib/util/clock.h"

#define OPENRGB_ITSELF "OpenRGB " /* and its version */

static void answer(struct session *session, struct openrgb_reply reply)
{
	session->reply_size = openrgb_reply_encode(&reply, NULL, 0);
	session->reply = xcalloc(session->reply_size, 1);
	(void)openrgb_reply_encode(&reply, session->reply, session->reply_size);
}

static void answer_number(struct session *session, const struct openrgb_request *request,
                          size_t number)
{
	answer(session,
	       (struct openrgb_reply){ request->device, request->id, .number = (uint32_t)number });
}

/* OpenRGB's GUI, from 0.9 to 1.0, reads past an array when it draws a matrix with segments. */
static void describe_device(struct session *session)
{
	session->ticket = 0;
	session->reply = board_describe(link_board(session->link), session->asked.device,
	                                MIN(session->asked.number, OPENRGB_VERSION),
	                                session->kind == CLIENT_OTHER, &session->reply_size);
}

/* A client may ask before it hears that the daemon has gone, and would wait for ever. */
static void read_device(struct session *session, struct device *device)
{
	if (link_board(session->link)->away) {
		describe_device(session);
		return;
	}
	device->jobs |= JOBS_READ;
	session->ticket = link_update(session->link);
}

static int paint(struct session *session, struct device *device, size_t first,
                 const struct openrgb_request *request)
{
	if (request->color_count > 0)
		device_paint(device, session, first, request->colors, request->color_count,
		             clock_now());
	return 0;
}

static int paint_device(struct session *session, struct device *device,
                        const struct openrgb_request *request, struct problem *problem)
{
	if (request->color_count > device->led_count)
		return problem_set(problem, -ERANGE, "it has %zu pixels, and %s has %zu LEDs",
		                   request->color_count, device->name, device->led_count);
	return paint(session, device, 0, request);
}

static int paint_zone(struct session *session, struct device *device,
                      const struct openrgb_request *request, struct problem *problem)
{
	size_t first = 0;

	/* Pixels may run past the first zone: programs exist that take it for the whole chip. */
	if (request->number == 0)
		return paint_device(session, device, request, problem);
	if (request->number >= device->zone_count)
		return problem_set(problem, -ERANGE, "zone %u does not exist; %s has %zu, from 0",
		                   request->number, device->name, device->zone_count);

	const struct openrgb_zone *zone = &device->zones[request->number];

	if (request->color_count > zone->led_count)
		return problem_set(problem, -ERANGE, "it has %zu pixels, and zone %s has %zu LEDs",
		                   request->color_count, zone->name, zone->led_count);
	for (size_t i = 0; i < request->number; i++)
		first += device->zones[i].led_count;
	return paint(session, device, first, request);
}

static int paint_led(struct session *session, struct device *device,
                     const struct openrgb_request *request, struct problem *problem)
{
	if (request->number >= device->led_count)
		return problem_set(problem, -ERANGE, "LED %u does not exist; %s has %zu, from 0",
		                   request->number, device->name, device->led_count);
	return paint(session, device, request->number, request);
}

/* Notes a mode for a device, and returns whether it is this client's first. */
static bool is_first_mode(struct session *session, size_t device)
{
	while (session->has_set_mode_count <= device)
		*APPEND(session->has_set_mode, session->has_set_mode_count) = false;

	bool is_first = !session->has_set_mode[device];

	session->has_set_mode[device] = true;
	return is_first;
}

/*
 * Given no speed, `openrgb --mode` sends the top of the range. It sends one mode for each device,
 * while a slider in the GUI passes other speeds on its way there.
 */
static struct mode_choice read_choice(const struct session *session,
                                      const struct openrgb_mode *mode,
                                      const struct openrgb_request *request, bool is_first)
{
	struct mode_choice choice = {
		.settings = request->settings,
		.is_command = session->kind == CLIENT_OPENRGB && is_first &&
		              request->settings.speed == OPENRGB_SPEED_MAX,
	};

	text_format(choice.name, sizeof(choice.name), "%s", mode->name);
	if (choice.is_command)
		choice.settings.flags &= ~OPENRGB_HAS_SPEED;
	return choice;
}

static int set_mode(struct session *session, struct device *device,
                    const struct openrgb_request *request, struct problem *problem)
{
	const struct mode_list *modes = &link_board(session->link)->modes;

	if (request->number >= modes->count)
		return problem_set(problem, -ERANGE,
		                   "mode %u does not exist; there are %zu, from 0", request->number,
		                   modes->count);

	struct mode_choice choice = read_choice(session, &modes->items[request->number].mode,
	                                        request, is_first_mode(session, request->device));

	if (request->number == MODE_DIRECT)
		device_choose_direct(device, session);
	else if (request->number == modes->off)
		device_choose_off(device, session, clock_now());
	else if (request->number == modes->still)
		device_choose_static(device, session, clock_now());
	else
		device_choose_effect(device, session, &choice, clock_now());
	return 0;
}

static int handle_for_device(struct session *session, const struct openrgb_request *request,
                             struct problem *problem)
{
	const struct device_board *board = link_board(session->link);

	if (request->device >= board->device_count)
		return problem_set(problem, -ENODEV,
		                   "device %u does not exist; there are %zu, from 0",
		                   request->device, board->device_count);

	struct device *device = &board->devices[request->device];

	switch (request->id) {
	case OPENRGB_DEVICE:
		session->asked = *request;
		read_device(session, device);
		return 0;
	case OPENRGB_SET_LEDS:
		return paint_device(session, device, request, problem);
	case OPENRGB_SET_ZONE:
		return paint_zone(session, device, request, problem);
	case OPENRGB_SET_LED:
		return paint_led(session, device, request, problem);
	case OPENRGB_GO_DIRECT:
		device_choose_direct(device, session);
		return 0;
	default:
		return set_mode(session, device, request, problem);
	}
}

static void finish_scene_request(struct session *session)
{
	const struct scene_queue *scenes = link_scenes(session->link);

	session->ticket = 0;
	if (session->asked.id == OPENRGB_PROFILES)
		answer(session, (struct openrgb_reply){ session->asked.device, OPENRGB_PROFILES,
		                                        (uint32_t)scenes->name_count,
		                                        .profiles = scenes->names });
}

/* A saved profile has what was just painted, and a loaded one is not painted over afterwards. */
static int request_scene(struct session *session, const struct openrgb_request *request,
                         struct problem *problem)
{
	const struct device_board *board = link_board(session->link);
	CLEANUP(free) char *name = xstrndup(request->name ?: "", request->name_length);

	if (!text_is_printable(name))
		return problem_set(problem, -EINVAL,
		                   "the name of a profile must be printable UTF-8");
	for (size_t i = 0; i < board->device_count; i++) {
		if (request->id == OPENRGB_SAVE_PROFILE)
			device_rest(&board->devices[i]);
		if (request->id == OPENRGB_LOAD_PROFILE)
			device_end_painting(&board->devices[i], clock_now());
	}
	session->asked = *request;
	session->ticket = link_request_scene(session->link, request->id, name);
	if (session->ticket)
		return 0;
	finish_scene_request(session);
	return problem_set(problem, -EBUSY, "%d requests about profiles wait for isledd already",
	                   SCENE_QUEUE_SIZE);
}

static enum client_kind kind_of(const struct openrgb_request *request)
{
	size_t length = strlen(OPENRGB_ITSELF);

	return request->name_length >= length && memcmp(request->name, OPENRGB_ITSELF, length) == 0
	               ? CLIENT_OPENRGB
	               : CLIENT_OTHER;
}

int session_handle(struct session *session, const struct openrgb_request *request,
                   struct problem *problem)
{
	const struct device_board *board = link_board(session->link);
	int r = 0;

	switch (request->id) {
	case OPENRGB_PROTOCOL_VERSION:
		session->version = MIN(request->number, OPENRGB_VERSION);
		answer_number(session, request, OPENRGB_VERSION);
		break;
	case OPENRGB_CLIENT_NAME:
		session->kind = kind_of(request);
		break;
	case OPENRGB_DEVICE_COUNT:
		answer_number(session, request, board->away ? 0 : board->device_count);
		break;
	case OPENRGB_PLUGINS:
		answer_number(session, request, 0);
		break;
	case OPENRGB_PROFILES:
	case OPENRGB_SAVE_PROFILE:
	case OPENRGB_LOAD_PROFILE:
	case OPENRGB_DELETE_PROFILE:
		r = request_scene(session, request, problem);
		break;
	case OPENRGB_DEVICE:
	case OPENRGB_SET_LEDS:
	case OPENRGB_SET_ZONE:
	case OPENRGB_SET_LED:
	case OPENRGB_GO_DIRECT:
	case OPENRGB_SET_MODE:
	case OPENRGB_SAVE_MODE:
		r = handle_for_device(session, request, problem);
		(void)link_update(session->link);
		break;
	default:
		break; /* something that isled does not have */
	}
	return r;
}

static bool waits_for_device(const struct session *session)
{
	return session->ticket && session->asked.id == OPENRGB_DEVICE;
}

void session_board_changed(struct session *session)
{
	const struct device_board *board = link_board(session->link);

	if (!waits_for_device(session))
		return;
	session->ticket = 0;
	if (session->asked.device < board->device_count)
		read_device(session, &board->devices[session->asked.device]);
}

bool session_device_read(struct session *session, size_t device, uint64_t ticket)
{
	if (!waits_for_device(session) || session->ticket > ticket ||
	    session->asked.device != device)
		return false;
	describe_device(session);
	return true;
}

bool session_scene_done(struct session *session, uint64_t ticket)
{
	if (waits_for_device(session) || session->ticket != ticket)
		return false;
	finish_scene_request(session);
	return true;
}

void session_announce_change(struct session *session)
{
	answer(session, (struct openrgb_reply){ .id = OPENRGB_LIST_CHANGED });
}

void session_clear(struct session *session)
{
	const struct device_board *board = link_board(session->link);

	for (size_t i = 0; i < board->device_count; i++)
		device_release(&board->devices[i], session, clock_now());
	(void)link_update(session->link);
	free(session->has_set_mode);
	free(session->reply);
}
