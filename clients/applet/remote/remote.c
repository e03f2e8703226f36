#include "clients/applet/remote/remote.h"

#define UNCHANGED (-1)

struct _Remote {
	GObject parent;
	struct mirror *mirror;
	struct changes *changes;
	unsigned announcement;
	int power, brightness; /* on their way to the daemon, or UNCHANGED */
};

G_DEFINE_TYPE(Remote, remote, G_TYPE_OBJECT)

/* Whether the mirror shows the result of all our changes. */
static bool is_settled(Remote *remote)
{
	return !remote_is_changing(remote) && !mirror_is_catching_up(remote->mirror);
}

static void announce(void *data)
{
	Remote *remote = data;

	remote->announcement = 0;
	if (is_settled(remote))
		remote->power = remote->brightness = UNCHANGED;
	g_signal_emit_by_name(remote, "changed");
	if (mirror_is_watched(remote->mirror) && is_settled(remote))
		g_signal_emit_by_name(remote, "refresh");
}

/* Merges a run of changes into one signal. A timeout, since a busy preview starves idle sources. */
static void announce_soon(Remote *remote)
{
	if (!remote->announcement)
		remote->announcement = g_timeout_add_once(0, announce, remote);
}

static void on_mirror(void *data)
{
	Remote *remote = data;

	if (!remote_has_daemon(remote))
		changes_forget(remote->changes);
	announce_soon(remote);
}

static void on_answer(void *remote, const char *refusal)
{
	g_signal_emit_by_name(remote, "answered", refusal);
	announce_soon(remote);
}

struct mirror *remote_mirror(Remote *remote)
{
	return remote->mirror;
}

bool remote_is_changing(Remote *remote)
{
	return !changes_are_sent(remote->changes);
}

bool remote_power(Remote *remote)
{
	GVariant *known = mirror_value(remote->mirror, "Power");

	return remote->power != UNCHANGED ? remote->power : known && g_variant_get_boolean(known);
}

unsigned remote_brightness(Remote *remote)
{
	GVariant *known = mirror_value(remote->mirror, "Brightness");

	if (remote->brightness != UNCHANGED)
		return (unsigned)remote->brightness;
	return known ? g_variant_get_uint32(known) : 0;
}

void remote_change(Remote *remote, enum change_kind kind, const char *title, const char *method,
                   GVariant *arguments)
{
	changes_add(remote->changes, kind, title, method, arguments);
	announce_soon(remote);
}

void remote_set_power(Remote *remote, bool on, const char *fade)
{
	GVariant *keys =
		fade ? g_variant_new_parsed("{'fade': %s}", fade) : g_variant_new("a{ss}", NULL);

	remote->power = on;
	remote_change(remote, CHANGE_STEP, on ? "switching on" : "switching off", "SetPower",
	              g_variant_new("(b@a{ss})", on, keys));
}

void remote_set_brightness(Remote *remote, unsigned percent)
{
	remote->brightness = (int)percent;
	remote_change(remote, CHANGE_GLIDE, "the brightness", "SetBrightness",
	              g_variant_new("(ua{ss})", percent, NULL));
}

const char *remote_next_title(Remote *remote, enum change_kind kind)
{
	return changes_next_title(remote->changes, kind);
}

static void remote_finalize(GObject *object)
{
	Remote *remote = APPLET_REMOTE(object);

	changes_free(remote->changes);
	mirror_free(remote->mirror);
	g_clear_handle_id(&remote->announcement, g_source_remove);
	G_OBJECT_CLASS(remote_parent_class)->finalize(object);
}

static void remote_class_init(RemoteClass *class)
{
	GType type = G_TYPE_FROM_CLASS(class);

	G_OBJECT_CLASS(class)->finalize = remote_finalize;
	g_signal_new("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
	g_signal_new("refresh", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
	g_signal_new("answered", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
	             G_TYPE_STRING);
}

static void remote_init(Remote *remote)
{
	remote->power = remote->brightness = UNCHANGED;
}

Remote *remote_new(GBusType bus)
{
	Remote *remote = g_object_new(remote_get_type(), NULL);

	remote->mirror = mirror_new(bus, on_mirror, remote);
	remote->changes = changes_new(remote->mirror, on_answer, remote);
	return remote;
}
