/* The steps from a document to a board. Each goes on past a mistake, so that one run finds all. */
#pragma once

#include "lib/board/board.h"

/* How deep zones may nest, and effects be based on one another. */
#define CONFIG_MAX_DEPTH 32

struct builder {
	struct board *board;
	struct report *report;
	struct chip_section *chips; /* a model of NULL marks one too broken to have LEDs */
	size_t unknown_names;
};

/* A short section can stand for much, through what it names. A quota bounds the sum. */
struct quota {
	const char *who, *unit;
	size_t limit, used;
};

/* Returns whether the amount still fits, and reports the first that does not. */
bool quota_take(struct quota *quota, size_t amount, struct origin origin, struct report *report);

static inline bool quota_is_spent(const struct quota *quota)
{
	return quota->used > quota->limit;
}

void build_chips(struct builder *builder);
void build_leds(struct builder *builder);
void build_zones(struct builder *builder);
void build_effects(struct builder *builder);
/* Adds notes on what a board without mistakes probably does not mean. */
void note_doubts(const struct builder *builder);

static inline const struct section_list *builder_sections(const struct builder *builder,
                                                          enum section_kind kind)
{
	return &builder->board->document.sections[kind];
}

/* Where the key stands, or else its section. */
struct origin section_key_origin(const struct section *section, const char *key);

/* Enters a name among the targets, or reports why it cannot be one. */
void builder_add_target(struct builder *builder, struct name name, struct origin origin);

/* The section that a key refers to, or NULL once that is reported. */
const struct name *builder_refer(struct builder *builder, enum section_kind kind, const char *name,
                                 struct origin origin);

/* Resolves a target, and reports each bad word but those that an earlier mistake explains. */
void builder_resolve(struct builder *builder, const char *target, struct origin origin,
                     struct quota *quota, struct led_list *ret);

/* Follows references between sections of one kind, depth first. */
struct walk {
	const struct section_list *sections;
	size_t *heights; /* the longest chain from each section; 0 until it is entered */
	size_t path[CONFIG_MAX_DEPTH];
	size_t depth;
};

/*
 * Steps into a section, unless that was done before. If it would close a circle or go too deep,
 * that is reported at `origin` instead.
 */
MUST_USE bool walk_enter(struct walk *walk, size_t index, struct origin origin,
                         struct report *report);
void walk_leave(struct walk *walk);
