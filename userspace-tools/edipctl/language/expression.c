// SPDX-License-Identifier: GPL-2.0
/* Numeric expressions, with C's precedence. A value has 32 bits, and division truncates. */
#include "compiler.h"

#define MAX_DEPTH 100

static const struct operator {
	char token[3];
	int precedence;
} operators[] = {
	{ "|", 1 }, { "^", 2 }, { "&", 3 }, { "<<", 4 }, { ">>", 4 },
	{ "+", 5 }, { "-", 5 }, { "*", 6 }, { "/", 6 },
};

static long in_32_bits(struct compiler *c, long long value, const char *where)
{
	if (value < INT32_MIN || value > INT32_MAX)
		fail(c, where, "the value does not fit in 32 bits");
	return (long)value;
}

static long apply(struct compiler *c, char operation, long long a, long long b, const char *where)
{
	if ((operation == '<' || operation == '>') && (b < 0 || b > 31))
		fail(c, where, "a shift is by 0 to 31 bits, not %lld", b);

	switch (operation) {
	case '|':
		return (long)(a | b);
	case '^':
		return (long)(a ^ b);
	case '&':
		return (long)(a & b);
	case '<':
		return in_32_bits(c, a * (1LL << b), where);
	case '>':
		return (long)(a >> b);
	case '+':
		return in_32_bits(c, a + b, where);
	case '-':
		return in_32_bits(c, a - b, where);
	case '*':
		return in_32_bits(c, a * b, where);
	default:
		if (!b)
			fail(c, where, "division by zero");
		return in_32_bits(c, a / b, where);
	}
}

static const struct operator *operator_at(const char *at)
{
	for (size_t i = 0; i < ARRAY_SIZE(operators); i++)
		if (!strncmp(at, operators[i].token, strlen(operators[i].token)))
			return &operators[i];
	return NULL;
}

static long take_literal(struct compiler *c)
{
	const char *start = c->source->at, *at = start, *digits = "0123456789abcdef";
	long long value = 0;
	int base = 10;

	if (*at == '$' || *at == '%')
		base = *at++ == '$' ? 16 : 2;
	if (base == 10 && !strncasecmp(at, "0x", 2) && isxdigit((u8)at[2])) {
		base = 16;
		at += 2;
	}
	if (!*at || !memchr(digits, tolower((u8)*at), base))
		fail(c, start, "expected a number");
	for (; *at && memchr(digits, tolower((u8)*at), base); at++)
		value = in_32_bits(c, value * base + (strchr(digits, tolower((u8)*at)) - digits),
				   start);
	c->source->at = at;
	return (long)value;
}

static long take_character(struct compiler *c)
{
	const char *start = c->source->at;
	char *text = take_quoted(c);
	const char *rest = text;
	int unicode = *text ? next_character(&rest) : 0;
	bool single = unicode && !*rest;

	release(text);
	if (!single)
		fail(c, start, "expected a number, or one character");
	return translate(c, unicode, start + 1);
}

static struct name *known_name(struct compiler *c, const char *text, const char *where)
{
	struct name *name = find_name(c, text);

	if (!name)
		fail(c, where, "%s is not defined", text);
	return name;
}

static bool is_step(const char *at)
{
	return (*at == '+' || *at == '-') && at[1] == *at;
}

static long take_named(struct compiler *c, const char *text, const char *where)
{
	const char *after = c->source->at;
	struct name *name;
	long value;

	/* After a constant, a parenthesis starts the next parameter. */
	if (!find_name(c, text) ? take(c, "(") : *after == '(' && take(c, "("))
		return take_function(c, text, where);
	name = known_name(c, text, where);
	value = name->value;
	/* In a--1 the signs are two operators. */
	if (is_step(after) && !isalnum((u8)after[2]) && !(after[2] && strchr("($%", after[2]))) {
		name->value = apply(c, *after, value, 1, after);
		c->source->at += 2;
	}
	return value;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it */
static long take_unary(struct compiler *c)
{
	const char *start = c->source->at;
	char text[MAX_NAME + 2];
	long value;

	if (is_step(start) && starts_with_letter(start + 2)) {
		struct name *name;

		c->source->at += 2;
		take_name(c, text);
		name = known_name(c, text, start + 2);
		name->value = apply(c, *start, name->value, 1, start);
		return name->value;
	}
	if (take(c, "-") || take(c, "+"))
		return apply(c, *start, 0, take_operand(c), start);
	if (take(c, "(")) {
		value = take_expression(c);
		skip_blanks(c);
		if (*c->source->at != ')')
			fail(c, c->source->at, "expected )");
		c->source->at++;
		return value;
	}
	if (take_name(c, text))
		return take_named(c, text, start);
	return at_quote(c) ? take_character(c) : take_literal(c);
}

long take_operand(struct compiler *c)
{
	long value;

	need_more(c);
	if (++c->depth > MAX_DEPTH)
		fail(c, c->source->at, "the expression is nested more than %d deep", MAX_DEPTH);
	value = take_unary(c);
	c->depth--;
	return value;
}

/* Takes the operators that bind at least so tightly. */
static long take_binary(struct compiler *c, int precedence)
{
	long value = take_operand(c);

	for (;;) {
		const char *end = c->source->at, *where;
		const struct operator *op;

		skip_blanks(c);
		where = c->source->at;
		op = operator_at(where);
		if (!op || op->precedence < precedence) {
			c->source->at = end;
			return value;
		}
		take(c, op->token);
		value = apply(c, *op->token, value, take_binary(c, op->precedence + 1), where);
	}
}

long take_expression(struct compiler *c)
{
	return take_binary(c, 0);
}

/* NOLINTEND(misc-no-recursion) */

long take_in_range(struct compiler *c, long low, long high)
{
	const char *start = c->source->at;
	long value = take_expression(c);

	if (value > high)
		fail(c, start, "%ld is more than %ld", value, high);
	if (value < low)
		fail(c, start, "%ld is less than %ld", value, low);
	return value;
}

long take_parameter(struct compiler *c, long low, long high)
{
	long value = take_in_range(c, low, high);

	end_parameter(c);
	return value;
}

/* After a name and its blanks: does =, +=, ++ or the like follow? */
bool at_assignment(const struct compiler *c)
{
	const char *at = c->source->at;
	const struct operator *op = operator_at(at);

	return is_step(at) || at[op ? strlen(op->token) : 0] == '=';
}

void take_assignment(struct compiler *c, const char *text, const char *where)
{
	const char *sign = c->source->at;
	const struct operator *op = operator_at(sign);
	long value = 1;

	if (is_step(sign)) {
		c->source->at += 2;
	} else {
		c->source->at += op ? strlen(op->token) : 0;
		expect(c, "=");
		value = take_expression(c);
	}
	if (op)
		value = apply(c, *op->token, known_name(c, text, where)->value, value, sign);
	define_name(c, text)->value = value;
}
