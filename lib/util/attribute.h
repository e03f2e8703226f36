/* The small text files in a device's folder under /sys. */
#pragma once

#include <stdbool.h>

#include "lib/util/macros.h"

/* Gives the text without its final line break, to be freed; or NULL, with errno set. */
char *attribute_read(const char *folder, const char *name);

/* One write, as the kernel needs it. It may wait for the device, and does not allocate. */
int attribute_write(const char *folder, const char *name, const char *text);

/* 0 if attribute_write() could open the file. */
int attribute_check_writable(const char *folder, const char *name);

/* Whether the folder is the one that `pattern` names, where * stands for any text within a name. */
bool attribute_folder_matches(const char *pattern, const char *folder);

/*
 * The first folder that matches a full path with a * in its last name, with numbers in their order.
 * Without a * or a match, it is the pattern itself. The caller frees it.
 */
char *attribute_find_folder(const char *pattern);
