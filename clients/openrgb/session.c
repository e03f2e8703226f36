#include "clients/openrgb/session.h"

#include "lib/util/clock.h"

static void answer(struct session *session, uint32_t device, enum openrgb_id id, size_t number)
{
	struct openrgb_reply reply = { .device = device, .id = id, .number = (uint32_t)number };

	session->reply_size = openrgb_reply_encode(&reply, NULL, 0);
	session->reply = xcalloc(session->reply_size, 1);
	(void)openrgb_reply_encode(&reply, session->reply, session->reply_size);
}

/* A client may ask before it hears that the daemon has gone, and would wait for ever. */
static void read_device(struct session *session, struct device *device,
                        const struct openrgb_request *request)
{
	session->asked = *request;
	if (link_board(session->link)->away)
		session_describe_device(session);
	else
		session->ticket =
			link_request(session->link, device, JOB_READ_BASE | JOB_READ_PIXELS);
}

static bool paint(struct session *session, struct device *device, size_t first,
                  const struct openrgb_request *request)
{
	if (first >= device->led_count || request->color_count > device->led_count - first)
		return false;
	if (request->color_count > 0) {
		canvas_paint(&device->canvas, session, first, request->colors, request->color_count,
		             clock_now());
		(void)link_request(session->link, device, JOB_PAINT);
	}
	return true;
}

static bool set_mode(struct session *session, struct device *device,
                     const struct openrgb_request *request)
{
	const struct device_board *board = link_board(session->link);

	if (request->number >= board->mode_count)
		return false;
	if (request->number == MODE_DIRECT) {
		canvas_go_direct(&device->canvas, session);
		return true;
	}
	device->choice = mode_choose(&board->modes[request->number], &request->settings);
	device->canvas = (struct canvas){ 0 };
	(void)link_request(session->link, device, JOB_MODE | JOB_PAINT);
	return true;
}

bool session_handle(struct session *session, const struct openrgb_request *request)
{
	const struct device_board *board = link_board(session->link);
	struct device *device =
		request->device < board->device_count ? &board->devices[request->device] : NULL;

	switch (request->id) {
	case OPENRGB_PROTOCOL_VERSION:
		session->version = MIN(request->number, OPENRGB_VERSION);
		answer(session, request->device, request->id, OPENRGB_VERSION);
		return true;
	case OPENRGB_DEVICE_COUNT:
	case OPENRGB_PROFILES:
		answer(session, request->device, request->id,
		       board->away ? 0 : board->device_count);
		return true;
	case OPENRGB_DEVICE:
		if (device)
			read_device(session, device, request);
		return device;
	case OPENRGB_SET_LEDS:
	case OPENRGB_SET_ZONE:
		return device && request->number == 0 && paint(session, device, 0, request);
	case OPENRGB_SET_LED:
		return device && paint(session, device, request->number, request);
	case OPENRGB_GO_DIRECT:
		if (device)
			canvas_go_direct(&device->canvas, session);
		return device;
	case OPENRGB_SET_MODE:
	case OPENRGB_SAVE_MODE:
		return device && set_mode(session, device, request);
	default:
		return true; /* a client's name, or something that isled does not have */
	}
}

void session_describe_device(struct session *session)
{
	session->ticket = 0;
	session->reply =
		board_describe(link_board(session->link), session->asked.device,
	                       MIN(session->asked.number, OPENRGB_VERSION), &session->reply_size);
}

void session_announce_change(struct session *session)
{
	answer(session, 0, OPENRGB_LIST_CHANGED, 0);
}

void session_clear(struct session *session)
{
	link_release(session->link, session);
	free(session->reply);
}
