/*
 * The user's changes: a queue that sends them one at a time, and the history that undoes them. The
 * history is a list of the daemon's checkpoints, each made just before a step.
 */
#pragma once

#include "clients/applet/remote/mirror.h"

struct changes;

enum change_kind {
	CHANGE_PLAIN, /* is not in the history */
	CHANGE_STEP,
	CHANGE_GLIDE, /* of a slider: a run of these with one title is one step */
	CHANGE_UNDO,
	CHANGE_REDO,
};

/* `refusal` is the daemon's message, or NULL if it accepted the change. */
typedef void (*changes_callback)(void *data, const char *refusal);

struct changes *changes_new(struct mirror *mirror, changes_callback answered, void *data);
void changes_free(struct changes *changes);

/* For when the daemon has gone, and its checkpoints with it. */
void changes_forget(struct changes *changes);

/* Returns at once. An undo or a redo has no title, method or arguments. */
void changes_add(struct changes *changes, enum change_kind kind, const char *title,
                 const char *method, GVariant *arguments);
bool changes_are_sent(const struct changes *changes);

/* The title of the step that an undo or a redo would take, or NULL if there is none. */
const char *changes_next_title(const struct changes *changes, enum change_kind kind);
