#include "daemon/grant.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/board/board.h"
#include "lib/util/attribute.h"
#include "lib/util/log.h"
#include "protocol/chips/kernel/class.h"
#include "protocol/chips/kernel/family.h"
#include "protocol/chips/models.h"

DEFINE_CLEANUP(DIR *, closedir)

static bool leads_to(const char *path, const struct stat *folder)
{
	struct stat status;

	return stat(path, &status) == 0 && status.st_dev == folder->st_dev &&
	       status.st_ino == folder->st_ino;
}

/* Every match of a * counts, since the daemon takes the next one when its own goes. */
static bool is_configured(const struct board *board, const char *path, DIR *led)
{
	struct stat folder;

	if (!board || fstat(dirfd(led), &folder) < 0)
		return false;
	for (size_t chip = 0; chip < board->chip_count; chip++) {
		if (board->chips[chip].model != chip_model_find("kernel"))
			continue;

		const struct kernel_settings *own = kernel_settings(&board->chips[chip].settings);

		for (size_t i = 0; i < own->count; i++)
			if (attribute_folder_matches(own->devices[i].folder, path) ||
			    leads_to(own->devices[i].folder, &folder))
				return true;
	}
	return false;
}

/* The daemon may still run an older configuration, or be giving this LED its trigger back. */
static bool was_granted(DIR *led, uid_t user)
{
	struct stat status;

	return fstatat(dirfd(led), "brightness", &status, 0) == 0 && status.st_uid == user;
}

/* Groups and modes stay, so whoever had access keeps it. A trigger's files may go at any time. */
static int give_files(DIR *led, uid_t user)
{
	for (const struct dirent *file; (file = readdir(led));) {
		struct stat status;

		if (strcmp(file->d_name, "uevent") != 0 &&
		    fstatat(dirfd(led), file->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
		    S_ISREG(status.st_mode) && (status.st_mode & S_IWUSR) &&
		    status.st_uid != user &&
		    fchownat(dirfd(led), file->d_name, user, (gid_t)-1, AT_SYMLINK_NOFOLLOW) < 0 &&
		    errno != ENOENT)
			return -errno;
	}
	return 0;
}

/* It walks the LED class and not the configuration, so no other folder can change hands. */
static int give_leds(const struct board *board, uid_t user)
{
	CLEANUP(closedir) DIR *class = opendir(LED_CLASS_FOLDER);
	int result = 0;

	for (const struct dirent *entry; class && (entry = readdir(class));) {
		CLEANUP(free) char *folder = xasprintf(LED_CLASS_FOLDER "/%s", entry->d_name);
		CLEANUP(closedir) DIR *led = entry->d_name[0] != '.' ? opendir(folder) : NULL;
		bool is_wanted =
			led && (is_configured(board, folder, led) || was_granted(led, user));
		int r = is_wanted ? give_files(led, user) : 0;

		if (r < 0)
			result = log_errno(r, "cannot give away the files of %s", folder);
	}
	return result;
}

int grant_leds(const char *config_file, const char *user)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(board_free) struct board *board = NULL;
	const struct passwd *account = getpwnam(user);

	if (!account) {
		log_error("there is no user '%s'", EXCERPT(user));
		return -ESRCH;
	}

	uid_t uid = account->pw_uid;
	int r = board_load(config_file, &report, &board);

	if (r < 0)
		log_error("no new LED is granted, since %s does not pass 'isledd --check'",
		          config_file);
	return give_leds(board, uid) ?: r;
}
