/* Notices that another state folder has come, as when /var is mounted late. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

struct folder_watch;

/* `mounted` is called whenever the mounts change, where /proc can tell. `path` is not copied. */
struct folder_watch *folder_watch_new(sd_event *event, const char *path,
                                      void (*mounted)(void *userdata), void *userdata);
void folder_watch_free(struct folder_watch *watch); /* accepts NULL */

/* Whether another folder has come to the path since the last call. */
bool folder_watch_take_change(struct folder_watch *watch);

/* Call after a write, which makes the folder if it is missing. That does not count as a change. */
void folder_watch_note_write(struct folder_watch *watch);
