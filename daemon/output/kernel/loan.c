#include "daemon/output/kernel/loan.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/util/attribute.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"
#include "lib/value/value.h"

/* A trigger's files appear with it, and udev then needs a moment to give them to us. */
#define ACCESS_TIMEOUT (3 * USEC_PER_SEC)
#define ACCESS_POLL (20 * USEC_PER_MSEC)

struct setting {
	char *file, *value;
};

static char *copy_path(ino_t inode)
{
	const char *folder = getenv("RUNTIME_DIRECTORY");

	return folder ? xasprintf("%s/led-%ju", folder, (uintmax_t)inode) : NULL;
}

static char *load_copy(ino_t inode)
{
	CLEANUP(free) char *path = copy_path(inode);

	return path ? attribute_read("", path) : NULL;
}

/* By a rename, so that a crash leaves the old copy or the new one. */
static void save_copy(ino_t inode, const char *loan)
{
	CLEANUP(free) char *path = copy_path(inode);
	CLEANUP(free) char *draft = path ? xasprintf("%s.new", path) : NULL;
	CLEANUP(fclose) FILE *file = draft ? fopen(draft, "we") : NULL;

	if (file && (fputs(loan, file) < 0 || fflush(file) != 0 || rename(draft, path) < 0))
		(void)unlink(draft);
}

void loan_forget(ino_t inode)
{
	CLEANUP(free) char *path = copy_path(inode);

	if (path)
		(void)unlink(path);
}

static bool is_setting(const char *folder, const char *file)
{
	CLEANUP(free) char *path = xasprintf("%s/%s", folder, file);
	struct stat status;

	return choice_find("brightness|multi_intensity|trigger|uevent", file) < 0 &&
	       stat(path, &status) == 0 && S_ISREG(status.st_mode) && (status.st_mode & S_IWUSR);
}

static size_t read_settings(const char *folder, struct setting **settings)
{
	CLEANUP(free) struct dirent **entries = NULL;
	int entry_count = scandir(folder, &entries, NULL, alphasort);
	size_t count = 0;

	for (int i = 0; i < entry_count; i++) {
		const char *file = entries[i]->d_name;
		char *value = is_setting(folder, file) ? attribute_read(folder, file) : NULL;

		if (value)
			*APPEND(*settings, count) = (struct setting){ xstrdup(file), value };
		free(entries[i]);
	}
	return count;
}

static void add_line(char **loan, const char *file, const char *value)
{
	CLEANUP(free) char *before = *loan;

	*loan = value && *value && !strchr(value, '\n')
	                ? xasprintf("%s%s %s\n", before, file, value)
	                : TAKE(before);
}

/* The trigger's own settings are the files that go when it does. */
static int remove_trigger(const char *folder, char **loan)
{
	CLEANUP(free) struct setting *settings = NULL;
	size_t count = read_settings(folder, &settings);
	int r = attribute_write(folder, "trigger", "none");

	for (size_t i = 0; i < count; i++) {
		if (!is_setting(folder, settings[i].file))
			add_line(loan, settings[i].file, settings[i].value);
		free(settings[i].file);
		free(settings[i].value);
	}
	return r;
}

int loan_take(const char *folder, ino_t inode, const struct led_triggers *triggers, char **ret)
{
	/* Any other trigger was chosen by someone else, after the copy was made. */
	bool may_be_ours = choice_find("none|timer|pattern", triggers->active) >= 0;
	CLEANUP(free) char *earlier = may_be_ours ? load_copy(inode) : NULL;
	CLEANUP(free) char *color = attribute_read(folder, "multi_intensity");
	CLEANUP(free) char *loan = xstrdup("");
	bool has_trigger = strcmp(triggers->active, "none") != 0;

	add_line(&loan, "multi_intensity", color);
	add_line(&loan, "trigger", has_trigger ? triggers->active : NULL);
	/* From its removal on, only the copy knows the trigger. */
	if (has_trigger && !earlier)
		save_copy(inode, loan);

	int r = has_trigger ? remove_trigger(folder, &loan) : 0;

	if (r < 0 && !earlier)
		loan_forget(inode);
	if (r < 0)
		return r;
	*ret = earlier ? TAKE(earlier) : TAKE(loan);
	save_copy(inode, *ret);
	return 0;
}

void loan_give_back(const char *folder, ino_t inode, const char *loan)
{
	const struct timespec pause = clock_to_timespec(ACCESS_POLL);
	usec_t deadline = clock_now() + ACCESS_TIMEOUT;
	CLEANUP(free) char *lines = xstrdup(loan);

	for (char *rest = lines, *value; (value = strsep(&rest, "\n"));) {
		const char *file = strsep(&value, " ");
		int r = 0;

		while (value && (r = attribute_write(folder, file, value)) == -EACCES &&
		       clock_now() < deadline)
			(void)nanosleep(&pause, NULL);
		if (r < 0)
			log_warning("cannot set %s/%s back to '%s': %s", folder, file,
			            EXCERPT(value), strerror(-r));
	}
	loan_forget(inode);
}
