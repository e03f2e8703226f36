/* The small text files in a device's folder under /sys. */
#pragma once

#include "lib/util/macros.h"

/* Gives the text without its final line break, to be freed; or NULL, with errno set. */
char *attribute_read(const char *folder, const char *name);

/* One write, as the kernel needs it. It may wait for the device, and does not allocate. */
int attribute_write(const char *folder, const char *name, const char *text);

/* 0 if attribute_write() could open the file. */
int attribute_check_writable(const char *folder, const char *name);
