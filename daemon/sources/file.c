/* file = PATH: the first line of a file, or the last line written to a FIFO. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/sources/probe.h"
#include "lib/util/clock.h"
#include "lib/util/descriptor.h"

/* A writer empties or removes a file before it writes it. We wait this long for the new text. */
#define REWRITE_TIME (100 * USEC_PER_MSEC)
#define READ_SIZE 4096
#define PIPE_SIZE 65536
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct file {
	struct probe *probe;
	sd_event_source *fifo;
	usec_t grace_end; /* until then the value stands, though reads find none; or 0 */
	unsigned failures;
};

struct file_read {
	int error;
	int fifo;    /* open if the file is one */
	bool is_odd; /* it is a folder, a device or a socket */
	char text[READ_SIZE];
};

static int read_line(int fd, char *text, size_t size)
{
	for (size_t length = 0; length < size - 1 && !memchr(text, '\n', length);) {
		ssize_t count = read(fd, text + length, size - 1 - length);

		if (count <= 0)
			return count < 0 ? -errno : 0;
		length += count;
	}
	return 0;
}

static int open_and_read(const char *path, struct file_read *result)
{
	struct stat status;

	if (stat(path, &status) < 0)
		return -errno;
	/* Merely opening a device can set it off, as with a watchdog. */
	result->is_odd = !S_ISREG(status.st_mode) && !S_ISFIFO(status.st_mode);
	if (result->is_odd)
		return 0;

	CLEANUP(close) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	if (fd < 0 &&
	    errno == EWOULDBLOCK) /* someone has a lease on it, and is asked to end that */
		fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	if (fd < 0 || fstat(fd, &status) < 0)
		return -errno;
	if (!S_ISFIFO(status.st_mode))
		return read_line(fd, result->text, sizeof(result->text));
	result->fifo = TAKE_FD(fd);
	return 0;
}

static void prepare_read(struct source *source UNUSED, void *data)
{
	((struct file_read *)data)->fifo = -1;
}

static void read_file(const char *path, void *data)
{
	struct file_read *result = data;

	result->error = open_and_read(path, result);
}

static void clear_read(void *data)
{
	closep(&((struct file_read *)data)->fifo);
}

static char *first_line(char *text)
{
	if (text_after(text, BYTE_ORDER_MARK))
		text += strlen(BYTE_ORDER_MARK);
	text[strcspn(text, "\r\n")] = '\0';
	return text_trim(text);
}

static void set_line(struct source *source, const char *line)
{
	if (*line)
		source_set(source, SOURCE_PART_VALUE, "%s", line);
	else
		source_set_unknown(source, "%s has an empty line", source->text);
}

static int on_fifo(sd_event_source *fifo, int fd, uint32_t events UNUSED, void *userdata)
{
	CLEANUP(free) char *text = xcalloc(PIPE_SIZE + 1, 1);
	ssize_t size = read(fd, text, PIPE_SIZE);

	if (size <= 0)
		return 0;
	/* We hear only of edges, so a pipe that may hold more has to be armed again. */
	if (size == PIPE_SIZE)
		(void)sd_event_source_set_io_events(fifo, EPOLLIN | EPOLLET);

	char *line = memrchr(text, '\n', size - 1);

	set_line(userdata, first_line(line ? line + 1 : text));
	return 0;
}

/* Edge-triggered, since a FIFO whose writers have left stays ready for ever. */
static int listen_to_fifo(struct source *source, int fd)
{
	struct file *file = source->data;

	if (!source_is_known(source))
		source_set_unknown(source, "nothing has been written to the FIFO %s", source->text);
	return descriptor_watch(source->host->event, fd, EPOLLIN | EPOLLET, on_fifo, source,
	                        &file->fifo);
}

/* Whether the watch on the path will tell when the error is over. */
static bool is_watched_error(int error)
{
	return error == -ENOENT || error == -ENOTDIR || error == -EACCES || error == -ELOOP;
}

static void take_read(struct source *source, void *data)
{
	struct file *file = source->data;
	struct file_read *result = data;
	const char *line = first_line(result->text);
	bool is_fifo = result->fifo >= 0;

	file->fifo = sd_event_source_disable_unref(file->fifo);

	int error = is_fifo ? listen_to_fifo(source, TAKE_FD(result->fifo)) : result->error;
	usec_t now = clock_now();

	/* A file in sysfs comes with its driver, which at boot may be later than we are. */
	source->awaits_news =
		error >= 0 || (error == -ENOENT && !text_after(source->text, "/sys/"));
	if (*line || is_fifo || !source_is_known(source))
		file->grace_end = 0;
	else if (!file->grace_end)
		file->grace_end = now + REWRITE_TIME;

	if (now < file->grace_end)
		probe_run_in(file->probe, file->grace_end - now);
	else if (error == -ENOENT)
		source_set_unknown(source, "%s does not exist", source->text);
	else if (error < 0)
		source_set_unknown(source, "cannot read %s: %s", source->text, strerror(-error));
	else if (result->is_odd)
		source_set_unknown(source, "%s is not a file", source->text);
	else if (!is_fifo)
		set_line(source, line);

	if (error < 0 && !is_watched_error(error))
		probe_run_in(file->probe, source_retry_delay(&file->failures));
	else
		file->failures = 0;
	if (source->config.every)
		probe_run_in(file->probe, source->config.every);
}

static int start(struct source *source)
{
	static const struct probe_type reader = { sizeof(struct file_read), prepare_read, read_file,
		                                  take_read, clear_read };
	struct file *file = source->data;
	int r = probe_new(source, &reader, &file->probe);

	if (r >= 0)
		probe_watch(file->probe, source->text);
	return r;
}

static void stop(struct source *source)
{
	struct file *file = source->data;

	sd_event_source_disable_unref(file->fifo);
	probe_free(file->probe);
}

static void resume(struct source *source)
{
	probe_run_in(((struct file *)source->data)->probe, 0);
}

const struct source_type file_source = { sizeof(struct file), start, stop, .resume = resume };
