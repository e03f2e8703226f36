#include "clients/applet/remote/changes.h"

#define MAX_STEPS 100 /* the daemon holds 256 checkpoints for all its clients */

struct change {
	enum change_kind kind;
	char *title;
	const char *method;
	GVariant *arguments;
	uint32_t checkpoint; /* from just before it; 0 until that is made */
};

struct changes {
	struct mirror *mirror;
	changes_callback answered;
	void *data;
	GCancellable *cancellable;
	GQueue waiting;      /* the head is under way */
	GQueue done, undone; /* the latest first */
};

static void change_free(void *data)
{
	struct change *change = data;

	g_free(change->title);
	g_clear_pointer(&change->arguments, g_variant_unref);
	g_free(change);
}

static bool continues(const struct change *change, const struct change *earlier)
{
	return earlier && change->kind == CHANGE_GLIDE && earlier->kind == CHANGE_GLIDE &&
	       g_str_equal(change->title, earlier->title);
}

static void add_to_history(struct changes *changes, struct change *change)
{
	if (change->kind == CHANGE_STEP || change->kind == CHANGE_GLIDE)
		g_queue_clear_full(&changes->undone, change_free);
	g_queue_push_head(change->kind == CHANGE_UNDO ? &changes->undone : &changes->done, change);
	if (changes->done.length > MAX_STEPS)
		change_free(g_queue_pop_tail(&changes->done));
}

static void send_next(struct changes *changes);

static void conclude(struct changes *changes, const GError *error)
{
	struct change *change = g_queue_pop_head(&changes->waiting);

	if (!error && change->checkpoint)
		add_to_history(changes, change);
	else
		change_free(change);
	send_next(changes);
	changes->answered(changes->data, error ? error->message : NULL);
}

static void on_answer(GObject *source, GAsyncResult *result, void *changes)
{
	g_autoptr(GVariant) reply = NULL;
	g_autoptr(GError) error = NULL;

	if (mirror_finish(source, result, &reply, &error))
		conclude(changes, error);
}

static void send(struct changes *changes, const struct change *change)
{
	mirror_call(changes->mirror, change->method, change->arguments, changes->cancellable,
	            on_answer, changes);
}

static void on_checkpoint(GObject *source, GAsyncResult *result, void *data)
{
	g_autoptr(GVariant) reply = NULL;
	g_autoptr(GError) error = NULL;
	struct changes *changes = data;

	if (!mirror_finish(source, result, &reply, &error))
		return;
	if (error) {
		conclude(changes, error);
		return;
	}

	struct change *change = g_queue_peek_head(&changes->waiting);

	g_variant_get(reply, "(u)", &change->checkpoint);
	send(changes, change);
}

/* Only now that the changes before it are made is it known which step it takes. */
static bool take_step(struct changes *changes, struct change *change)
{
	struct change *step =
		g_queue_pop_head(change->kind == CHANGE_UNDO ? &changes->done : &changes->undone);

	if (!step)
		return false;
	change->title = g_steal_pointer(&step->title);
	change->method = "RollBack";
	change->arguments = g_variant_ref_sink(g_variant_new("(ua{ss})", step->checkpoint, NULL));
	change_free(step);
	return true;
}

static void send_next(struct changes *changes)
{
	struct change *change;

	while ((change = g_queue_peek_head(&changes->waiting)) &&
	       (!mirror_has_daemon(changes->mirror) ||
	        (!change->method && !take_step(changes, change))))
		change_free(g_queue_pop_head(&changes->waiting));
	if (!change)
		mirror_catch_up(changes->mirror);
	else if (change->kind == CHANGE_PLAIN ||
	         (continues(change, g_queue_peek_head(&changes->done)) && !changes->undone.length))
		send(changes, change);
	else
		mirror_call(changes->mirror, "Checkpoint", NULL, changes->cancellable,
		            on_checkpoint, changes);
}

void changes_add(struct changes *changes, enum change_kind kind, const char *title,
                 const char *method, GVariant *arguments)
{
	const struct change *last = g_queue_peek_tail(&changes->waiting);
	struct change *change = g_new(struct change, 1);

	*change = (struct change){ kind, g_strdup(title), method,
		                   arguments ? g_variant_ref_sink(arguments) : NULL, 0 };
	if (changes->waiting.length > 1 && continues(change, last) &&
	    g_str_equal(method, last->method))
		change_free(g_queue_pop_tail(&changes->waiting));
	g_queue_push_tail(&changes->waiting, change);
	if (changes->waiting.length == 1)
		send_next(changes);
}

bool changes_are_sent(const struct changes *changes)
{
	return changes->waiting.length == 0;
}

const char *changes_next_title(const struct changes *changes, enum change_kind kind)
{
	const GList *next = kind == CHANGE_UNDO ? changes->done.head : changes->undone.head;

	return next ? ((const struct change *)next->data)->title : NULL;
}

void changes_forget(struct changes *changes)
{
	g_cancellable_cancel(changes->cancellable);
	g_object_unref(changes->cancellable);
	changes->cancellable = g_cancellable_new();
	g_queue_clear_full(&changes->waiting, change_free);
	g_queue_clear_full(&changes->done, change_free);
	g_queue_clear_full(&changes->undone, change_free);
}

struct changes *changes_new(struct mirror *mirror, changes_callback answered, void *data)
{
	struct changes *changes = g_new(struct changes, 1);

	*changes = (struct changes){
		.mirror = mirror,
		.answered = answered,
		.data = data,
		.cancellable = g_cancellable_new(),
	};
	return changes;
}

void changes_free(struct changes *changes)
{
	changes_forget(changes);
	g_object_unref(changes->cancellable);
	g_free(changes);
}
