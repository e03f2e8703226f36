/* From a file, however it was saved, to clean text. */
#pragma once

#include "lib/util/problem.h"

/*
 * Reads a regular file of up to `limit` bytes, and adds a NUL. -EFBIG if it is larger. Never
 * blocks on a pipe or a device.
 */
MUST_USE int read_file(const char *path, size_t limit, char **ret, size_t *ret_size,
                       struct problem *problem);

/*
 * Converts UTF-8, UTF-16 or UTF-32, with or without a byte-order mark and with any line ends, to
 * valid UTF-8 with LF. A line that is invalid UTF-8 is read as Windows-1252, which includes
 * Latin-1. The caller frees the text. On -EILSEQ, `ret_line` is the line that failed.
 */
MUST_USE int decode_text(const char *bytes, size_t size, char **ret, unsigned *ret_line,
                         struct problem *problem);
