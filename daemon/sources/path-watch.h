/*
 * Tells when what a path leads to may have changed: by inotify, by a uevent of its device, or by a
 * mount. After each change the owner traces the path again, between begin() and finish().
 */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/sources/path-trail.h"

/* Holds the descriptors that all watches share, and opens them when one is needed. */
struct path_watcher;
struct path_watch;

struct path_watcher *path_watcher_new(sd_event *event);
void path_watcher_free(struct path_watcher *watcher);

/* `changed` must not free a watch. */
struct path_watch *path_watch_new(struct path_watcher *watcher, void (*changed)(void *userdata),
                                  void *userdata);
void path_watch_free(struct path_watch *watch); /* accepts NULL */

/* Gives the descriptors for path_trail_trace(), which the caller closes. Any may be -1. */
void path_watch_begin(struct path_watch *watch, int inotify[PATH_CHANNELS]);

/* Takes the trail over. Returns false if a change could go unnoticed. */
bool path_watch_finish(struct path_watch *watch, struct path_trail *trail);
