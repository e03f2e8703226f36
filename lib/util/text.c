#include "lib/util/text.h"

#include <stdio.h>
#include <string.h>
#include <uchar.h>

#define SUGGESTION_MAX_EDITS 3

static bool is_continuation(char byte)
{
	return ((unsigned char)byte & 0xc0) == 0x80;
}

void text_vformat(char *buffer, size_t size, const char *format, va_list arguments)
{
	int length = vsnprintf(buffer, size, format, arguments);
	uint32_t character;

	if (length < (int)size || size < 2)
		return;

	size_t last = size - 2;

	while (last > 0 && is_continuation(buffer[last]))
		last--;
	if (text_decode(buffer + last, &character) == 0)
		buffer[last] = '\0';
}

void text_format(char *buffer, size_t size, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_vformat(buffer, size, format, arguments);
	va_end(arguments);
}

void text_append(char *buffer, size_t size, const char *format, ...)
{
	size_t used = strlen(buffer);
	va_list arguments;

	va_start(arguments, format);
	text_vformat(buffer + used, size - used, format, arguments);
	va_end(arguments);
}

struct excerpt text_excerpt(const char *text)
{
	struct excerpt excerpt;

	text_format(excerpt.text, sizeof(excerpt.text) - strlen("…"), "%s", text);
	if (text[strlen(excerpt.text)])
		text_append(excerpt.text, sizeof(excerpt.text), "…");
	return excerpt;
}

size_t text_decode(const char *text, uint32_t *character)
{
	static const uint32_t lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	uint32_t c = (unsigned char)text[0];

	*character = c;
	if (c < 0x80)
		return 1;
	if (c < 0xc0 || c >= 0xf8)
		return 0;

	size_t length = c < 0xe0 ? 2 : c < 0xf0 ? 3 : 4;

	c &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if (!is_continuation(text[i]))
			return 0;
		c = c << 6 | ((unsigned char)text[i] & 0x3f);
	}

	bool surrogate = c >= 0xd800 && c <= 0xdfff;
	bool noncharacter = (c >= 0xfdd0 && c <= 0xfdef) || (c & 0xfffe) == 0xfffe;

	if (c < lowest[length] || c > 0x10ffff || surrogate || noncharacter)
		return 0;
	*character = c;
	return length;
}

size_t text_encode(uint32_t character, char *bytes)
{
	static const unsigned char lead[] = { [2] = 0xc0, [3] = 0xe0, [4] = 0xf0 };
	size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;

	for (size_t i = length - 1; i > 0; i--, character >>= 6)
		bytes[i] = (char)(0x80 | (character & 0x3f));
	bytes[0] = (char)(lead[length] | character);
	return length;
}

/* C0 and C1 controls, and the marks that reorder the text around them. */
static bool is_control(uint32_t c)
{
	return c < 0x20 || (c >= 0x7f && c < 0xa0) || (c >= 0x2028 && c <= 0x202e) ||
	       (c >= 0x2066 && c <= 0x2069);
}

static bool is_valid(const char *text, bool allow_controls)
{
	while (*text) {
		uint32_t character;
		size_t length = text_decode(text, &character);

		if (length == 0 || (!allow_controls && is_control(character)))
			return false;
		text += length;
	}
	return true;
}

bool text_is_utf8(const char *text)
{
	return is_valid(text, true);
}

bool text_is_printable(const char *text)
{
	return is_valid(text, false);
}

void text_sanitize(char *text)
{
	while (*text) {
		uint32_t character;
		size_t length = text_decode(text, &character);

		if (length > 0 && !is_control(character)) {
			text += length;
		} else {
			*text = *text == '\t' ? ' ' : '?';
			text++;
		}
	}
}

static uint32_t to_lower(uint32_t c)
{
	/* From `first` to `last`, every `stride`th character is a capital. */
	static const struct {
		uint32_t first, last, stride;
		int to_small;
	} capitals[] = {
		{ 0xc0, 0xd6, 1, 32 },   { 0xd8, 0xde, 1, 32 },   { 0x100, 0x12e, 2, 1 },
		{ 0x132, 0x136, 2, 1 },  { 0x139, 0x147, 2, 1 },  { 0x14a, 0x176, 2, 1 },
		{ 0x179, 0x17d, 2, 1 },  { 0x391, 0x3ab, 1, 32 }, { 0x3c2, 0x3c2, 1, 1 },
		{ 0x400, 0x40f, 1, 80 }, { 0x410, 0x42f, 1, 32 },
	};

	if (c < 0x80)
		return c >= 'A' && c <= 'Z' ? c + 'a' - 'A' : c;
	for (size_t i = 0; i < ARRAY_SIZE(capitals) && c >= capitals[i].first; i++)
		if (c <= capitals[i].last && (c - capitals[i].first) % capitals[i].stride == 0)
			return c + capitals[i].to_small;
	return c;
}

/* Combines a small letter and an accent, which macOS may store apart. 0 if they do not combine. */
static uint32_t compose(uint32_t letter, uint32_t accent)
{
	static const struct {
		uint32_t accent;
		const char32_t *pairs; /* each letter, then the same with the accent */
	} accents[] = {
		{ 0x300, U"aàeèiìoòuùеѐиѝ" },
		{ 0x301, U"aáeéiíoóuúyýcćlĺnńrŕsśzźαάεέηήιίοόυύωώгѓкќ" },
		{ 0x302, U"aâeêiîoôuûcĉgĝhĥjĵsŝwŵyŷ" },
		{ 0x303, U"aãnñoõiĩuũ" },
		{ 0x304, U"aāeēiīoōuū" },
		{ 0x306, U"aăeĕgğiĭoŏuŭийуў" },
		{ 0x307, U"cċeėgġzż" },
		{ 0x308, U"aäeëiïoöuüyÿιϊυϋеёії" },
		{ 0x30a, U"aåuů" },
		{ 0x30b, U"oőuű" },
		{ 0x30c, U"cčdďeělľnňrřsštťzž" },
		{ 0x327, U"cçgģkķlļnņrŗsştţ" },
		{ 0x328, U"aąeęiįuų" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(accents) && accent >= accents[i].accent; i++)
		for (const char32_t *pair = accents[i].pairs; accent == accents[i].accent && *pair;
		     pair += 2)
			if (pair[0] == letter)
				return pair[1];
	return 0;
}

/* Takes one letter, with its accent, in lower case. A stray byte stands for itself. */
static uint32_t take_lower(const char **text)
{
	uint32_t character = (unsigned char)**text, accent;
	size_t length = character < 0x80 ? 1 : text_decode(*text, &character);

	*text += MAX(length, 1);
	character = to_lower(character);
	/* Every accent above starts with this byte. */
	if (character == 0 || **text != '\xcc')
		return character;
	length = text_decode(*text, &accent);

	uint32_t composed = compose(character, accent);

	*text += composed ? length : 0;
	return composed ?: character;
}

int text_compare(const char *a, const char *b)
{
	for (;;) {
		uint32_t from_a = take_lower(&a), from_b = take_lower(&b);

		if (from_a != from_b)
			return from_a < from_b ? -1 : 1;
		if (from_a == 0)
			return 0;
	}
}

void text_lower_ascii(char *text)
{
	for (; *text; text++)
		if ((unsigned char)*text < 0x80)
			*text = (char)to_lower((unsigned char)*text);
}

const char *text_after(const char *text, const char *prefix)
{
	while (*prefix)
		if (take_lower(&text) != take_lower(&prefix))
			return NULL;
	return text;
}

const char *text_open_quote(const char *text, size_t *length)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "“", "”" }, { "‘", "’" }, { "„", "“" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
		*length = strlen(quotes[i][0]);
		if (strncmp(text, quotes[i][0], *length) == 0)
			return quotes[i][1];
	}
	*length = 0;
	return NULL;
}

const char *text_file_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

char *text_trim(char *text)
{
	size_t length = strlen(text);

	while (length > 0 && text_is_blank(text[length - 1]))
		text[--length] = '\0';
	return text + strspn(text, " \t");
}

/* Whether `a` becomes `b` in at most `edits` insertions, deletions, changes or swaps. */
static bool is_within(const char *a, const char *b, size_t edits)
{
	const char *a_rest = a, *b_rest = b;
	uint32_t from_a, from_b;

	while ((from_a = take_lower(&a_rest)) == (from_b = take_lower(&b_rest))) {
		if (from_a == 0)
			return true;
		a = a_rest;
		b = b_rest;
	}
	if (edits-- == 0)
		return false;
	if ((from_a && is_within(a_rest, b, edits)) || (from_b && is_within(a, b_rest, edits)))
		return true;
	if (!from_a || !from_b)
		return false;
	return is_within(a_rest, b_rest, edits) ||
	       (take_lower(&a_rest) == from_b && take_lower(&b_rest) == from_a &&
	        is_within(a_rest, b_rest, edits));
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
	/* About one letter in four may be wrong. */
	size_t edits = MIN((strnlen(suggestion->word, 64) + 2) / 4, SUGGESTION_MAX_EDITS);
	size_t too_far = suggestion->best ? suggestion->distance : edits + 1;

	while (too_far > 0 && is_within(suggestion->word, candidate, too_far - 1)) {
		suggestion->best = candidate;
		suggestion->distance = --too_far;
	}
}
