// SPDX-License-Identifier: GPL-2.0-only
/* What has to be put back, as a stack. An entry is made before the change that it undoes. */
#include "card_test.h"

struct undo {
	const struct card *card;
	/* Either a call, */
	undo_fn *fn;
	int arg;
	/* or a value to write. */
	char file[32];
	char value[VALUE_SIZE];
};

static struct undo stack[64];
static unsigned int depth;

static struct undo *push(const struct card *card)
{
	if (depth == ARRAY_SIZE(stack))
		bail_out("too many changes to undo");
	stack[depth] = (struct undo){ card };

	return &stack[depth++];
}

void undo_call(undo_fn *fn, const struct card *card, int arg)
{
	struct undo *undo = push(card);

	undo->fn = fn;
	undo->arg = arg;
}

void undo_put(const struct card *card, const char *file, const char *value)
{
	struct undo *undo = push(card);

	snprintf(undo->file, sizeof(undo->file), "%s", file);
	snprintf(undo->value, sizeof(undo->value), "%s", value);
}

/* The file will get its present value back. */
void undo_keep(const struct card *card, const char *file)
{
	const char *value = get(card, file);

	if (!value)
		bail_out("cannot read %s: %m", card_path(card, file));
	undo_put(card, file, value);
}

unsigned int undo_mark(void)
{
	return depth;
}

/* An entry leaves the stack before it is run, so one that bails out is not run again. */
void undo_to(unsigned int mark)
{
	struct undo undo;

	defer_signals(true);
	while (depth > mark) {
		undo = stack[--depth];
		if (undo.fn)
			undo.fn(undo.card, undo.arg);
		else
			put(undo.card, undo.file, undo.value);
	}
	defer_signals(false);
}
