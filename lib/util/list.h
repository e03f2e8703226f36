/* Short singly linked lists. A list is a pointer to its first item, and an item has a `next`. */
#pragma once

#include <stddef.h>

/* Declares `item`. The body must not remove it. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `item` is a name. */
#define LIST_EACH(item, list) for (__auto_type item = (list); item; item = item->next)

/* The pointer in the list that points at `item`; for NULL, the one at its end. */
#define LIST_LINK_TO(list, item) \
	({ \
		__auto_type link_ = &(list); \
		while (*link_ != (item)) \
			link_ = &(*link_)->next; \
		link_; \
	})

#define LIST_APPEND(list, item) ((item)->next = NULL, *LIST_LINK_TO(list, NULL) = (item))

/* The item must be in the list. */
#define LIST_UNLINK(list, item) (*LIST_LINK_TO(list, item) = (item)->next)
