/* Sends paths under /dev and /sys to the rig's tree, and makes its nodes look like devices. */
#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "lib/util/macros.h"
#include "tests/rig/preload.h"

/* The C library's headers give the parameters reserved names. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

static const char *const folders[] = {
	"/dev", "/sys/bus", "/sys/class", "/sys/dev", "/sys/devices",
};

static bool is_under(const char *path, const char *folder)
{
	size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

static const char *redirect(const char *path, char buffer[static PATH_MAX])
{
	for (size_t i = 0; path && i < ARRAY_SIZE(folders); i++) {
		const char *root = is_under(path, folders[i]) ? getenv("ISLED_RIG") : NULL;

		if (root) {
			(void)snprintf(buffer, PATH_MAX, "%s%s", root, path);
			return buffer;
		}
	}
	return path;
}

#define REDIRECT(path) redirect((path), (char[PATH_MAX]){ 0 })

/* The opposite, in place. */
static char *hide_root(char *path)
{
	const char *root = getenv("ISLED_RIG");

	if (path && root && is_under(path, root))
		memmove(path, path + strlen(root), strlen(path) - strlen(root) + 1);
	return path;
}

/* Defines a function that only hands on its arguments, which are given in brackets. */
#define FORWARD(type, name, parameters, arguments) \
	type name parameters \
	{ \
		__auto_type next = NEXT(name); \
		return next arguments; /* NOLINT(bugprone-macro-parentheses) */ \
	}

#define DEFINE_OPEN(name, parameters, ...) \
	int name parameters \
	{ \
		va_list rest; \
		mode_t mode = 0; \
		va_start(rest, flags); \
		if ((flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE) \
			mode = va_arg(rest, mode_t); \
		va_end(rest); \
		return NEXT(name)(__VA_ARGS__, flags, mode); \
	}

#define DEFINE_STAT(name, parameters, arguments) \
	int name parameters \
	{ \
		__auto_type next = NEXT(name); \
		int result = next arguments; /* NOLINT(bugprone-macro-parentheses) */ \
		if (result == 0 && IS_NODE(info->st_mode)) { \
			info->st_mode = S_IFCHR | (info->st_mode & ACCESSPERMS); \
			info->st_rdev = (dev_t)info->st_mtime; \
		} \
		return result; \
	}

#define DEFINE_GLOB(name, type) \
	int name(const char *pattern, int flags, int (*on_error)(const char *, int), type found) \
	{ \
		int result = NEXT(name)(REDIRECT(pattern), flags, on_error, found); \
		for (size_t i = 0; result == 0 && i < found->gl_pathc; i++) \
			hide_root(found->gl_pathv[i]); \
		return result; \
	}

/* glibc has each of these twice, for 32-bit and 64-bit file offsets. */
#define DEFINE_FAMILY(bits) \
	int __open##bits##_2(const char *path, int flags); \
	FORWARD(int, __open##bits##_2, (const char *path, int flags), (REDIRECT(path), flags)); \
	DEFINE_OPEN(open##bits, (const char *path, int flags, ...), REDIRECT(path)); \
	DEFINE_OPEN(openat##bits, (int at, const char *path, int flags, ...), at, REDIRECT(path)); \
	FORWARD(FILE *, fopen##bits, (const char *path, const char *mode), \
	        (REDIRECT(path), mode)); \
	FORWARD(int, scandir##bits, \
	        (const char *path, struct dirent##bits ***list, \
	         int (*filter)(const struct dirent##bits *), \
	         int (*compare)(const struct dirent##bits **, const struct dirent##bits **)), \
	        (REDIRECT(path), list, filter, compare)); \
	DEFINE_STAT(stat##bits, (const char *path, struct stat##bits *info), \
	            (REDIRECT(path), info)); \
	DEFINE_STAT(lstat##bits, (const char *path, struct stat##bits *info), \
	            (REDIRECT(path), info)); \
	DEFINE_STAT(fstat##bits, (int fd, struct stat##bits *info), (fd, info)); \
	DEFINE_STAT(fstatat##bits, (int at, const char *path, struct stat##bits *info, int flags), \
	            (at, REDIRECT(path), info, flags)); \
	DEFINE_GLOB(glob##bits, glob##bits##_t *)

DEFINE_FAMILY();
DEFINE_FAMILY(64);

FORWARD(int, inotify_add_watch, (int fd, const char *path, uint32_t mask),
        (fd, REDIRECT(path), mask));
FORWARD(DIR *, opendir, (const char *path), (REDIRECT(path)));
FORWARD(int, access, (const char *path, int mode), (REDIRECT(path), mode));
FORWARD(ssize_t, readlink, (const char *path, char *to, size_t size), (REDIRECT(path), to, size));

char *realpath(const char *path, char *resolved)
{
	return hide_root(NEXT(realpath)(REDIRECT(path), resolved));
}

char *__realpath_chk(const char *path, char *resolved, size_t size);
char *__realpath_chk(const char *path, char *resolved, size_t size)
{
	return hide_root(NEXT(__realpath_chk)(REDIRECT(path), resolved, size));
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
