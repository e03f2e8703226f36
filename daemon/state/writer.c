#include "daemon/state/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "lib/util/descriptor.h"
#include "lib/util/memory.h"
#include "lib/util/thread.h"

/* Belongs to the thread, which sends its result and shares nothing. */
struct task {
	char *folder, *name, *text;
	int result_fd;
};

struct writer {
	sd_event_source *source;
	void (*done)(void *userdata, int error);
	void *userdata;
};

static int write_synced(int folder, const char *name, const char *text)
{
	CLEANUP(close)
	int fd = openat(folder, name,
	                O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0644);

	if (fd < 0)
		return -errno;
	for (size_t left = strlen(text); left > 0;) {
		ssize_t written = write(fd, text, left);

		if (written < 0)
			return -errno;
		text += written;
		left -= written;
	}
	return fsync(fd) < 0 ? -errno : 0;
}

static int replace_file(const struct task *task)
{
	CLEANUP(free) char *temporary = xasprintf("%s.new", task->name);

	(void)mkdir(task->folder, 0755);

	CLEANUP(close) int folder = open(task->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (folder < 0)
		return -errno;

	int r = write_synced(folder, temporary, task->text);

	if (r >= 0 && renameat(folder, temporary, folder, task->name) < 0)
		r = -errno;
	if (r < 0) {
		(void)unlinkat(folder, temporary, 0);
		return r;
	}
	return fsync(folder) < 0 ? -errno : 0;
}

static void task_free(struct task *task)
{
	free(task->folder);
	free(task->name);
	free(task->text);
	free(task);
}

static void *run(void *userdata)
{
	struct task *task = userdata;
	CLEANUP(close) int result_fd = task->result_fd;
	int result = replace_file(task);

	task_free(task);
	(void)send(result_fd, &result, sizeof(result), MSG_NOSIGNAL);
	return NULL;
}

static int on_result(sd_event_source *source, int fd, uint32_t events UNUSED, void *userdata)
{
	struct writer *writer = userdata;
	int result;

	(void)sd_event_source_set_enabled(source, SD_EVENT_OFF);
	if (recv(fd, &result, sizeof(result), 0) != sizeof(result))
		result = -EIO;
	writer->done(writer->userdata, result);
	return 0;
}

void writer_free(struct writer *writer)
{
	if (writer)
		sd_event_source_disable_unref(writer->source);
	free(writer);
}

DEFINE_CLEANUP(struct writer *, writer_free)

int writer_start(sd_event *event, const char *folder, const char *name, const char *text,
                 void (*done)(void *userdata, int error), void *userdata, struct writer **ret)
{
	CLEANUP(writer_free)
	struct writer *writer = xmemdup(&(struct writer){ NULL, done, userdata }, sizeof(*writer));
	int fds[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, fds) < 0)
		return -errno;

	CLEANUP(close) int theirs = fds[1];
	int r = descriptor_watch(event, fds[0], EPOLLIN, on_result, writer, &writer->source);

	if (r < 0)
		return r;

	struct task *task = NEW(struct task, 1);

	*task = (struct task){ xstrdup(folder), xstrdup(name), xstrdup(text), theirs };
	r = thread_start_detached(run, task);
	if (r < 0) {
		task_free(task);
		return r;
	}
	(void)TAKE_FD(theirs);
	*ret = TAKE(writer);
	return 0;
}
