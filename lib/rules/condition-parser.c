/*
 * The grammar of `when`, by recursive descent:
 *
 *   any   = all { "or" all }
 *   all   = timed { "and" timed }
 *   timed = plain [ "for" TIME ]
 *   plain = "not" plain | "(" any ")" | NAME [ RELATION VALUE ]
 */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/rules/condition.h"
#include "lib/value/key-parser.h"

#define RELATION_SIGNS "=!<>"
#define KEYWORDS "and|or|not|is|for"

struct token {
	char text[INPUT_MAX_BYTES + 1]; /* empty at the end of the condition, unless quoted */
	bool is_quoted;
	size_t end;
};

struct parser {
	struct condition *condition;
	const struct inputs *inputs;
	bool allow_events;
	struct token token; /* the next one to be used */
	unsigned depth;
	struct problem *problem;
	int error; /* the first; after it the parser sees only the end of the text */
};

PRINTF_LIKE(3) static void fail(struct parser *parser, int error, const char *format, ...)
{
	va_list arguments;

	parser->token = (struct token){ 0 };
	if (parser->error)
		return;
	parser->error = error;
	va_start(arguments, format);
	text_vformat(parser->problem->text, sizeof(parser->problem->text), format, arguments);
	va_end(arguments);
}

static void advance(struct parser *parser)
{
	const char *text = parser->condition->text;
	const char *start = text_skip_blanks(text + parser->token.end);
	size_t opening, length = strspn(start, RELATION_SIGNS);
	const char *quote = text_open_quote(start, &opening);

	if (parser->error)
		return;
	if (quote) {
		start += opening;
		length = (size_t)((strstr(start, quote) ?: strchr(start, '\0')) - start);
	} else if (*start == '(' || *start == ')') {
		length = 1;
	} else if (length == 0) {
		length = strcspn(start, " \t()" RELATION_SIGNS);
	}
	if (quote && !start[length]) {
		fail(parser, -EINVAL, "the quote before '%s' is not closed", EXCERPT(start));
	} else if (length > INPUT_MAX_BYTES) {
		fail(parser, -E2BIG, "'%s' is longer than the limit of %d bytes", EXCERPT(start),
		     INPUT_MAX_BYTES);
	} else {
		parser->token =
			(struct token){ .is_quoted = quote != NULL,
			                .end = start - text + length + strlen(quote ?: "") };
		memcpy(parser->token.text, start, length);
	}
}

static bool is_next(const struct parser *parser, const char *choices)
{
	return !parser->token.is_quoted && choice_find(choices, parser->token.text) >= 0;
}

static bool take(struct parser *parser, const char *choices)
{
	bool found = is_next(parser, choices);

	if (found)
		advance(parser);
	return found;
}

static bool is_at_end(const struct parser *parser)
{
	return !parser->token.is_quoted && !parser->token.text[0];
}

static bool is_word_next(const struct parser *parser)
{
	/* strchr() also finds the NUL that marks the end. */
	return parser->token.is_quoted ||
	       (!strchr("()" RELATION_SIGNS, parser->token.text[0]) && !is_next(parser, KEYWORDS));
}

static void expect(struct parser *parser, const char *what)
{
	struct excerpt found = text_excerpt(parser->token.text);

	if (is_at_end(parser))
		fail(parser, -EINVAL, "'%s' ends where %s should follow",
		     EXCERPT(parser->condition->text), what);
	else
		fail(parser, -EINVAL, "found '%s' where %s should be", found.text, what);
}

/* Returns the term's index. */
static size_t add_term(struct parser *parser, struct term term)
{
	struct condition *condition = parser->condition;

	*APPEND(condition->terms, condition->term_count) = term;
	if (condition->term_count > CONDITION_MAX_TERMS)
		fail(parser, -E2BIG, "there are more than the limit of %d names and operators",
		     CONDITION_MAX_TERMS);
	return condition->term_count - 1;
}

/* Takes the name of an input, which may have a `$` before it. NO_INPUT after a mistake. */
static size_t take_input(struct parser *parser, size_t *end)
{
	struct condition *condition = parser->condition;
	const char *name = parser->token.text + (parser->token.text[0] == '$');
	struct problem problem;
	size_t input = inputs_find(parser->inputs, name, &problem);

	if (input == NO_INPUT)
		fail(parser, -EINVAL, "%s", problem.text);
	else if (parser->inputs->items[input].kind == INPUT_EVENT && !parser->allow_events)
		fail(parser, -EINVAL,
		     "'%s' lasts only an instant; let a [scene] take it, and set an input",
		     parser->inputs->items[input].name);
	else if (!condition_uses(condition, input))
		*APPEND(condition->inputs, condition->input_count) = input;
	*end = parser->token.end;
	advance(parser);
	return parser->error ? NO_INPUT : input;
}

static enum term_kind take_relation(struct parser *parser)
{
	static const char *const signs[] = {
		[TERM_IS] = "=|==",    [TERM_IS_NOT] = "!=", [TERM_BELOW] = "<",
		[TERM_AT_MOST] = "<=", [TERM_ABOVE] = ">",   [TERM_AT_LEAST] = ">=",
	};

	if (take(parser, "is"))
		return take(parser, "not") ? TERM_IS_NOT : TERM_IS;
	for (enum term_kind kind = TERM_IS; kind <= TERM_AT_LEAST; kind++)
		if (take(parser, signs[kind]))
			return kind;
	return TERM_NAME;
}

static bool can_be_number(const struct input *input)
{
	for (size_t i = 0; i < input->value_count; i++)
		if (!isnan(input_read_number(input->values[i])))
			return true;
	return input->value_count == 0 && input->kind != INPUT_BOOLEAN &&
	       input->kind != INPUT_EVENT;
}

static bool can_be_yes(const struct input *input)
{
	bool is_yes = false;

	for (size_t i = 0; i < input->value_count && !is_yes; i++)
		(void)input_read_boolean(input->values[i], &is_yes);
	return is_yes || input->value_count == 0 || can_be_number(input);
}

static void take_literal(struct parser *parser, struct term *term)
{
	struct input input = parser->inputs->items[term->input];
	struct token token = parser->token;
	struct problem problem;
	bool unused;

	/* A limit may lie between two of the input's values. */
	if (term->kind >= TERM_BELOW)
		input.value_count = 0;
	term->literal = NEW(struct input_value, 1);
	if (input_parse(&input, token.text, term->literal, &problem) < 0)
		fail(parser, -EINVAL, "%s", problem.text);
	else if (!term->literal->known)
		fail(parser, -EINVAL, "'%s' is compared with an empty text, which no input can be",
		     input.name);
	else if (term->kind >= TERM_BELOW && isnan(term->literal->number))
		fail(parser, -EINVAL, "'%s' is not a number, so '%s' cannot be above or below it",
		     EXCERPT(token.text), input.name);
	else if (input.kind == INPUT_BOOLEAN && !input_read_boolean(token.text, &unused) &&
	         choice_find("0|1", token.text) < 0)
		fail(parser, -EINVAL, "'%s' is yes or no, and never '%s'", input.name,
		     EXCERPT(token.text));
	advance(parser);
}

/* After `is`, a bare word is a value. After `<` no word could be, so there it may name an input. */
static void take_right_side(struct parser *parser, struct term *term)
{
	const struct token *token = &parser->token;
	bool has_dollar = token->text[0] == '$';

	if (!is_word_next(parser))
		expect(parser, "a value");
	else if (!token->is_quoted && (has_dollar || term->kind >= TERM_BELOW) &&
	         inputs_find(parser->inputs, token->text + has_dollar, NULL) != NO_INPUT)
		term->other = take_input(parser, &term->other_end);
	else
		take_literal(parser, term);
}

static void check_sense(struct parser *parser, enum term_kind kind, size_t index)
{
	const struct input *input = index == NO_INPUT ? NULL : &parser->inputs->items[index];

	if (!input)
		return;
	if (kind == TERM_NAME && !can_be_yes(input))
		fail(parser, -EINVAL, "'%s' alone is never true; compare it, as in '%s is %s'",
		     input->name, input->name,
		     input->values[input->has_source ? 0 : input->value_count - 1]);
	else if (kind != TERM_NAME && input->kind == INPUT_EVENT)
		fail(parser, -EINVAL, "'%s' is an event, and has no value to compare", input->name);
	else if (kind >= TERM_BELOW && !can_be_number(input))
		fail(parser, -EINVAL, "'%s' is not a number, so it is not above or below anything",
		     input->name);
}

static size_t parse_comparison(struct parser *parser)
{
	struct term term = { .input = NO_INPUT, .other = NO_INPUT };

	if (is_word_next(parser))
		term.input = take_input(parser, &term.end);
	else
		expect(parser, "the name of an input");
	term.kind = take_relation(parser);
	check_sense(parser, term.kind, term.input);
	if (term.kind != TERM_NAME)
		take_right_side(parser, &term);
	check_sense(parser, term.kind, term.other);
	return add_term(parser, term);
}

static size_t parse_any(struct parser *parser);

static size_t parse_plain(struct parser *parser)
{
	size_t index;

	if (parser->depth++ > CONDITION_MAX_DEPTH)
		fail(parser, -E2BIG, "parentheses and 'not' nest deeper than the limit of %d",
		     CONDITION_MAX_DEPTH);
	if (take(parser, "not")) {
		index = add_term(parser, (struct term){ TERM_NOT, .left = parse_plain(parser) });
	} else if (take(parser, "(")) {
		index = parse_any(parser);
		if (!take(parser, ")"))
			expect(parser, "'and', 'or' or ')'");
	} else {
		index = parse_comparison(parser);
	}
	parser->depth--;
	return index;
}

static usec_t take_time(struct parser *parser)
{
	static const struct key key = { "for", &key_time, RANGE(UNIT_TIME, "0", "8760h") };
	struct problem problem;
	char text[64] = "";
	usec_t time = 0;

	/* The unit may be a word of its own. */
	for (int words = 0; words < 2 && is_word_next(parser); words++, advance(parser))
		text_append(text, sizeof(text), "%s%s", words > 0 ? " " : "", parser->token.text);
	if (key_parse(&key, text, &time, &problem) < 0)
		fail(parser, -EINVAL, "%s", problem.text);
	return time;
}

static size_t parse_timed(struct parser *parser)
{
	size_t index = parse_plain(parser);

	if (!take(parser, "for"))
		return index;

	const struct term *term = &parser->condition->terms[index];

	if (term->kind == TERM_NAME && parser->inputs->items[term->input].kind == INPUT_EVENT)
		fail(parser, -EINVAL, "'%s' lasts only an instant, so 'for' would never be true",
		     parser->inputs->items[term->input].name);
	return add_term(parser,
	                (struct term){ TERM_FOR, .left = index, .time = take_time(parser) });
}

static size_t parse_all(struct parser *parser)
{
	size_t index = parse_timed(parser);

	while (take(parser, "and"))
		index = add_term(parser, (struct term){ TERM_AND, .left = index,
		                                        .right = parse_timed(parser) });
	return index;
}

static size_t parse_any(struct parser *parser)
{
	size_t index = parse_all(parser);

	while (take(parser, "or"))
		index = add_term(parser, (struct term){ TERM_OR, .left = index,
		                                        .right = parse_all(parser) });
	return index;
}

int condition_parse(const char *text, const struct inputs *inputs, bool allow_events,
                    struct condition **ret, struct problem *problem)
{
	CLEANUP(condition_free) struct condition *condition = NEW(struct condition, 1);
	struct parser parser = { condition, inputs, allow_events, .problem = problem };

	if (strlen(text) > CONDITION_MAX_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the condition is longer than the limit of %d bytes",
		                   CONDITION_MAX_BYTES);
	if (!text_is_utf8(text))
		return problem_set(problem, -EINVAL, "the condition is not UTF-8");
	condition->text = xstrdup(text);
	text_sanitize(condition->text);
	advance(&parser);
	(void)parse_any(&parser);
	if (!is_at_end(&parser))
		expect(&parser, "a comparison, 'and', 'or' or the end");
	if (parser.error)
		return parser.error;
	*ret = TAKE(condition);
	return 0;
}
