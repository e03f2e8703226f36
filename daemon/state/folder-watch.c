#include "daemon/state/folder-watch.h"

#include <sys/stat.h>

#include "lib/util/descriptor.h"
#include "lib/util/memory.h"

struct folder_watch {
	const char *path;
	bool exists;
	dev_t device;
	ino_t inode;

	sd_event_source *source;
	void (*mounted)(void *userdata);
	void *userdata;
};

bool folder_watch_take_change(struct folder_watch *watch)
{
	struct stat status;
	bool existed = watch->exists;

	watch->exists = stat(watch->path, &status) == 0;
	if (!watch->exists ||
	    (existed && status.st_dev == watch->device && status.st_ino == watch->inode))
		return false;
	watch->device = status.st_dev;
	watch->inode = status.st_ino;
	return true;
}

void folder_watch_note_write(struct folder_watch *watch)
{
	if (!watch->exists)
		(void)folder_watch_take_change(watch);
}

static int on_mounts(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events UNUSED,
                     void *userdata)
{
	struct folder_watch *watch = userdata;

	watch->mounted(watch->userdata);
	return 0;
}

struct folder_watch *folder_watch_new(sd_event *event, const char *path,
                                      void (*mounted)(void *userdata), void *userdata)
{
	struct folder_watch *watch = NEW(struct folder_watch, 1);

	*watch = (struct folder_watch){
		.path = path,
		.mounted = mounted,
		.userdata = userdata,
	};
	descriptor_watch_mounts(event, on_mounts, watch, &watch->source);
	(void)folder_watch_take_change(watch);
	return watch;
}

void folder_watch_free(struct folder_watch *watch)
{
	if (!watch)
		return;
	sd_event_source_disable_unref(watch->source);
	free(watch);
}
