/*
 * The daemon as the applet sees it: a mirror of its properties, and the user's changes.
 *
 * Signals:
 *   changed                 anything may be different, the daemon's presence included
 *   refresh                 the same, but held back while nobody looks or our changes are under way
 *   answered(const char *)  a change was refused with that message, or accepted if it is NULL
 */
#pragma once

#include "clients/applet/remote/changes.h"

G_DECLARE_FINAL_TYPE(Remote, remote, APPLET, REMOTE, GObject)

Remote *remote_new(GBusType bus);
struct mirror *remote_mirror(Remote *remote);

static inline bool remote_has_daemon(Remote *remote)
{
	return mirror_has_daemon(remote_mirror(remote));
}

static inline GArray *remote_list(Remote *remote, const char *property)
{
	return mirror_list(remote_mirror(remote), property);
}

/* Whether a change of ours has yet to be answered. */
bool remote_is_changing(Remote *remote);

/* What these will be once our changes have arrived. */
bool remote_power(Remote *remote);
unsigned remote_brightness(Remote *remote);

/* All changes return at once. `title` completes the word "Undo". */
void remote_change(Remote *remote, enum change_kind kind, const char *title, const char *method,
                   GVariant *arguments);
void remote_set_power(Remote *remote, bool on, const char *fade); /* which may be NULL */
void remote_set_brightness(Remote *remote, unsigned percent);

/* As changes_next_title(). */
const char *remote_next_title(Remote *remote, enum change_kind kind);
