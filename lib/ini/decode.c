#include "lib/ini/decode.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/util/memory.h"

#define REPLACEMENT 0xfffd

int read_file(const char *path, size_t limit, char **ret, size_t *ret_size, struct problem *problem)
{
	CLEANUP(close) int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	struct stat status;
	size_t size = 0;

	if (fd < 0 || fstat(fd, &status) < 0) {
		int error = -errno;

		return problem_set(problem, error, "cannot be read: %m");
	}
	if (!S_ISREG(status.st_mode))
		return problem_set(problem, -EINVAL, "is %s; a regular file would do",
		                   S_ISDIR(status.st_mode) ? "a directory" : "a pipe or a device");
	if ((uintmax_t)status.st_size > limit)
		return problem_set(problem, -EFBIG,
		                   "is larger than the limit of %zu MiB a file; split it",
		                   limit >> 20);

	CLEANUP(free) char *bytes = xcalloc((size_t)status.st_size + 1, 1);

	while (size < (size_t)status.st_size) {
		ssize_t got = read(fd, bytes + size, (size_t)status.st_size - size);
		int error = -errno;

		if (got < 0)
			return problem_set(problem, error, "cannot be read: %m");
		if (got == 0)
			break;
		size += got;
	}
	*ret = TAKE(bytes);
	*ret_size = size;
	return 0;
}

struct decoder {
	const unsigned char *next, *end;
	size_t unit; /* bytes in a code unit */
	bool big_endian;
	bool legacy_line;
};

/* INI syntax is ASCII, so in a wide encoding the high bytes of many units are 0. */
static void detect_encoding(struct decoder *decoder)
{
	size_t size = decoder->end - decoder->next, zeros[4] = { 0 };

	for (size_t i = 0; i < size; i++)
		zeros[i % 4] += decoder->next[i] == 0;

	size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
	bool little_mark = size >= 2 && memcmp(decoder->next, "\xff\xfe", 2) == 0;
	bool big_mark = size >= 2 && memcmp(decoder->next, "\xfe\xff", 2) == 0;

	decoder->unit = 1;
	if (size >= 4 && size % 4 == 0 && (zeros[0] == size / 4) != (zeros[3] == size / 4) &&
	    MIN(zeros[1], zeros[2]) > size / 8) {
		decoder->unit = 4;
		decoder->big_endian = zeros[0] == size / 4;
	} else if (little_mark || big_mark || MAX(even, odd) > size / 8 + 2 * MIN(even, odd)) {
		decoder->unit = 2;
		decoder->big_endian = big_mark || (!little_mark && even > odd);
	}
}

static uint32_t take_unit(struct decoder *decoder)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < decoder->unit; i++)
		unit |= (uint32_t)decoder->next[i]
		        << 8 * (decoder->big_endian ? decoder->unit - 1 - i : i);
	decoder->next += decoder->unit;
	return unit;
}

static uint32_t take_wide(struct decoder *decoder)
{
	uint32_t high = take_unit(decoder);

	if (high < 0xd800 || high > 0xdbff || decoder->next == decoder->end)
		return high <= 0x10ffff ? high : REPLACEMENT;

	uint32_t low = take_unit(decoder);

	if (low >= 0xdc00 && low <= 0xdfff)
		return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
	decoder->next -= decoder->unit;
	return REPLACEMENT;
}

static bool line_is_utf8(const char *text)
{
	uint32_t character;

	for (size_t length = 0; *text && *text != '\n' && *text != '\r'; text += length)
		if ((length = text_decode(text, &character)) == 0)
			return false;
	return true;
}

static uint32_t take_narrow(struct decoder *decoder, bool starts_line)
{
	/* 80h to 9Fh, where Windows-1252 differs from Latin-1. */
	static const uint16_t windows[] = {
		0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
		0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0x8d,   0x17d,  0x8f,
		0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
		0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178,
	};
	uint32_t character;

	if (starts_line)
		decoder->legacy_line = !line_is_utf8((const char *)decoder->next);
	if (!decoder->legacy_line) {
		decoder->next += text_decode((const char *)decoder->next, &character);
		return character;
	}
	character = *decoder->next++;
	return character >= 0x80 && character < 0xa0 ? windows[character - 0x80] : character;
}

/* Writes a character as a plain keyboard would have typed it, and returns the bytes used. */
static size_t put_plain(uint32_t character, char *out)
{
	static const struct {
		uint32_t typeset;
		char plain; /* 0 for one that cannot be seen */
	} stand_ins[] = {
		{ '\r', '\n' }, { '\f', ' ' },   { 0x1a, 0 },     { 0xa0, ' ' },   { 0x2009, ' ' },
		{ 0x200b, 0 },  { 0x202f, ' ' }, { 0x2212, '-' }, { 0x3000, ' ' }, { 0xfeff, 0 },
	};

	if (character < ' ' || character > '~') {
		for (size_t i = 0; i < ARRAY_SIZE(stand_ins); i++) {
			if (character == stand_ins[i].typeset) {
				*out = stand_ins[i].plain;
				return *out != 0;
			}
		}
	}

	size_t length = text_encode(character, out);

	return text_decode(out, &character) == length ? length : text_encode(REPLACEMENT, out);
}

int decode_text(const char *bytes, size_t size, char **ret, unsigned *ret_line,
                struct problem *problem)
{
	CLEANUP(free) unsigned char *terminated = memcpy(xcalloc(size + 1, 1), bytes, size);
	CLEANUP(free) char *text = xcalloc(3 * size + 5, 1);
	struct decoder decoder = { .next = terminated, .end = terminated + size };
	uint32_t previous = '\n';
	size_t length = 0;

	*ret_line = 1;
	detect_encoding(&decoder);
	if (size % decoder.unit != 0)
		return problem_set(
			problem, -EILSEQ,
			"the file is UTF-16 but ends in half a character; save it again");
	if (strncmp((const char *)terminated, "\xef\xbb\xbf", 3) == 0 && decoder.unit == 1)
		decoder.next += 3;

	while (decoder.next < decoder.end) {
		bool starts_line = previous == '\n' || previous == '\r';
		uint32_t character =
			decoder.unit > 1 ? take_wide(&decoder) : take_narrow(&decoder, starts_line);

		if (character == 0)
			return problem_set(
				problem, -EILSEQ,
				"a NUL byte, so this is not a text file; save it as UTF-8");
		if (character != '\n' || previous != '\r') {
			length += put_plain(character, text + length);
			*ret_line += character == '\n' || character == '\r';
		}
		previous = character;
	}
	text[length] = '\0';
	*ret = TAKE(text);
	return 0;
}
