/* The inotify watches along one path. Making them may block, so a thread does it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/*
 * An inode has one mask in an inotify instance. There are two instances, so that a folder wakes us
 * for its entries only while something is awaited in it.
 */
enum path_channel {
	PATH_SELF,    /* a part of the path is changed, moved or removed */
	PATH_ENTRIES, /* a folder gains an entry, or an entry's access changes */
	PATH_CHANNELS,
};

struct path_mark {
	enum path_channel channel;
	int watch;
	char *entry; /* the awaited one; NULL for any event */
};

/* Starts zeroed. */
struct path_trail {
	struct path_mark *marks;
	size_t count;
	char *real;    /* the path without links, or NULL if it does not exist */
	bool complete; /* the marks will tell of any change */
	bool in_sysfs; /* where a file comes and goes with a uevent only */
};

/* Follows the path, through any links, as far as it exists. "FOLDER/" awaits any entry. */
void path_trail_trace(struct path_trail *trail, const char *path, const int inotify[PATH_CHANNELS]);

/* Leaves the watches in place, since other trails may share them. */
void path_trail_clear(struct path_trail *trail);
