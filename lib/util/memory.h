/*
 * Allocation and cleanup.
 *
 * Every input has a stated limit, so running out of memory is not something a caller can cause or
 * mend. These functions abort instead, and the service manager starts the daemon again.
 */
#pragma once

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/util/macros.h"

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xmemdup(const void *data, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL char *xstrndup(const char *text, size_t length);
NEVER_NULL PRINTF_LIKE(1) char *xasprintf(const char *format, ...);

/* Makes room for element `count`, zeroed, in an array that only this function has allocated. */
NEVER_NULL void *xgrow(void *array, size_t count, size_t size);

#define NEW(type, count) ((type *)xcalloc((count), sizeof(type)))

/* Adds a zeroed element to an array, and gives its address. */
/* NOLINTBEGIN(bugprone-sizeof-expression): the elements may be pointers. */
#define APPEND(array, count) \
	((array) = xgrow((array), (count), sizeof(*(array))), &(array)[(count)++])
/* NOLINTEND(bugprone-sizeof-expression) */

/* CLEANUP(f) calls f on the variable when it leaves scope. f needs a DEFINE_CLEANUP. */
#define CLEANUP(function) __attribute__((cleanup(function##p)))
#define DEFINE_CLEANUP(type, function) \
	static inline void function##p(__typeof__(type) *pointer) \
	{ \
		if (*pointer) \
			function(*pointer); \
	}

/* The same for a struct on the stack, whose function takes its address. */
#define CLEAR_WITH(function) __attribute__((cleanup(function)))

/* Moves a pointer or a descriptor out of a variable that has a cleanup. */
#define TAKE(variable) \
	({ \
		__auto_type taken_ = (variable); \
		(variable) = NULL; \
		taken_; \
	})
#define TAKE_FD(variable) \
	({ \
		int taken_ = (variable); \
		(variable) = -1; \
		taken_; \
	})

static inline void freep(void *pointer)
{
	free(*(void **)pointer);
}

static inline void closep(const int *fd)
{
	if (*fd >= 0)
		(void)close(*fd);
}

DEFINE_CLEANUP(FILE *, fclose)
