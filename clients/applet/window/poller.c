#include "clients/applet/window/poller.h"

#include "clients/applet/remote/records.h"

#define FAST_MSEC 33
#define SLOW_MSEC 250 /* the daemon announces neither drawn pixels nor the start of a sound */
#define FAST_REPEATS 45

struct poller {
	Remote *remote;
	GtkWidget *widget; /* weak */
	const char *method;
	GVariant *arguments, *result;
	poller_callback callback;
	void *data;
	GCancellable *cancellable;
	bool asking;
	int64_t asked;
	unsigned timer, repeats;
};

static void ask(void *data);

static void on_result(GObject *source, GAsyncResult *outcome, void *data)
{
	g_autoptr(GVariant) reply = NULL;
	struct poller *poller = data;

	if (!mirror_finish(source, outcome, &reply, NULL))
		return;

	g_autoptr(GVariant) result = reply ? g_variant_get_child_value(reply, 0) : NULL;

	poller->asking = false;
	if (result && variant_update(&poller->result, result)) {
		poller->repeats = 0;
		poller->callback(poller->data, result);
	} else if (poller->repeats < FAST_REPEATS) {
		poller->repeats++;
	}

	int64_t wait = (poller->repeats < FAST_REPEATS ? FAST_MSEC : SLOW_MSEC) -
	               (g_get_monotonic_time() - poller->asked) / 1000;

	/* Below drawing and input, so that a slow machine drops frames and stays usable. */
	poller->timer = g_timeout_add_once((unsigned)MAX(wait, 0), ask, poller);
	g_source_set_priority(g_main_context_find_source_by_id(NULL, poller->timer),
	                      G_PRIORITY_DEFAULT_IDLE);
}

static void ask(void *data)
{
	struct poller *poller = data;
	struct mirror *mirror = remote_mirror(poller->remote);

	poller->timer = 0;
	poller->asked = g_get_monotonic_time();
	poller->asking = mirror_has_daemon(mirror) && mirror_is_watched(mirror) && poller->widget &&
	                 gtk_widget_get_mapped(poller->widget);
	if (poller->asking)
		mirror_call(mirror, poller->method, poller->arguments, poller->cancellable,
		            on_result, poller);
}

static void hurry(struct poller *poller)
{
	bool was_slow = poller->repeats == FAST_REPEATS;

	poller->repeats = 0;
	if (was_slow)
		g_clear_handle_id(&poller->timer, g_source_remove);
	if (!poller->asking && !poller->timer)
		ask(poller);
}

struct poller *poller_new(Remote *remote, GtkWidget *widget, const char *method,
                          GVariant *arguments, poller_callback callback, void *data)
{
	struct poller *poller = g_new(struct poller, 1);

	*poller = (struct poller){
		.remote = g_object_ref(remote),
		.method = method,
		.arguments = arguments ? g_variant_ref_sink(arguments) : NULL,
		.callback = callback,
		.data = data,
		.cancellable = g_cancellable_new(),
	};
	g_set_weak_pointer(&poller->widget, widget);
	g_signal_connect_data(widget, "map", G_CALLBACK(hurry), poller, NULL,
	                      G_CONNECT_SWAPPED | G_CONNECT_AFTER);
	g_signal_connect_swapped(remote, "changed", G_CALLBACK(hurry), poller);
	return poller;
}

void poller_free(struct poller *poller)
{
	if (poller->widget)
		g_signal_handlers_disconnect_by_data(poller->widget, poller);
	g_clear_weak_pointer(&poller->widget);
	g_signal_handlers_disconnect_by_data(poller->remote, poller);
	g_object_unref(poller->remote);
	g_cancellable_cancel(poller->cancellable);
	g_object_unref(poller->cancellable);
	g_clear_handle_id(&poller->timer, g_source_remove);
	g_clear_pointer(&poller->arguments, g_variant_unref);
	g_clear_pointer(&poller->result, g_variant_unref);
	g_free(poller);
}
