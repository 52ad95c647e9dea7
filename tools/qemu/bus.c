// SPDX-License-Identifier: GPL-2.0-only
/* The BAR: finds the block and register that an access means, and counts it. */
#include "wave.h"

uint32_t tc_block_span(const struct block *b)
{
	return b->type->span ?: 64 * KiB;
}

struct block *tc_bus_find(struct card *card, uint64_t address)
{
	struct block *b;

	for_each_block(b, card)
		if (address - b->base < tc_block_span(b))
			return b;
	return NULL;
}

/* Returns the place in b->word of the register at @offset, or -1. */
int tc_block_index(const struct block *b, uint32_t offset)
{
	if (b->type->packed)
		offset *= 4;
	if (offset % 4)
		return -1;
	if (!b->type->regs)
		return offset / 4 % BLOCK_WORDS;
	return offset / 4 < BLOCK_WORDS && b->reg[offset / 4] ? offset / 4 : -1;
}

/* Hooks see packed registers four bytes apart, like any others. */
static uint32_t hook_offset(const struct block *b, uint32_t offset)
{
	return b->type->packed ? offset * 4 : offset;
}

uint32_t tc_block_read(struct block *b, uint32_t offset, bool host)
{
	if (b->type->signals) {
		tc_inputs_settle(b->card);
		tc_inputs_plan(b->card);
	}
	if (b->type->read)
		return b->type->read(b, hook_offset(b, offset), host);
	return b->word[tc_block_index(b, offset)];
}

void tc_block_write(struct block *b, uint32_t offset, uint32_t value)
{
	int index = tc_block_index(b, offset);
	const struct reg *reg = b->reg[index];
	uint32_t old;

	if (b->type->signals)
		tc_inputs_settle(b->card);
	old = b->word[index];
	if (reg)
		b->word[index] = (old & ~reg->rw & ~(value & reg->w1c)) | (value & reg->rw);
	if (b->type->write)
		b->type->write(b, hook_offset(b, offset), value, old);
	if (b->type->signals)
		tc_inputs_plan(b->card);
}

/* A line for each register that can be written.  The caller frees it. */
char *tc_block_describe(struct block *b)
{
	GString *text = g_string_new("");

	for (int i = 0; i < BLOCK_WORDS; i++) {
		uint32_t offset = b->type->packed ? i : i * 4;

		if (b->reg[i] && b->reg[i]->rw)
			g_string_append_printf(text, "%s+0x%02x 0x%08x\n", b->place->name, offset,
					       tc_block_read(b, offset, false));
	}
	return g_string_free(text, false);
}

static void publish_window(struct card *card)
{
	card->count.window_reads = card->window.reads;
	card->count.window_writes = card->window.writes;
	card->count.window_max = MAX(card->count.window_max,
				     card->window.reads + card->window.writes);
}

/* A system timestamp is a read of the TSC, so two of them bound a window. */
static void count_in_window(struct card *card, bool write)
{
	unsigned long tsc_reads = tc_cpu_tsc_reads();

	if (card->window.tsc_reads != tsc_reads) {
		memset(&card->window, 0, sizeof(card->window));
		card->window.tsc_reads = tsc_reads;
	}
	card->window.reads += !write;
	card->window.writes += write;
	if (card->window.latched)
		publish_window(card);
}

void tc_bus_latched(struct card *card)
{
	card->window.latched = true;
	publish_window(card);
}

static bool takes_size(const struct block *b, unsigned int size)
{
	if (b->type == &tc_uart && tc_has(b->card, LITEPCIE))
		return size == 4;
	return size == 4 || b->type->narrow;
}

/* Count an access, and return its block if a register answers. */
static struct block *decode(struct card *card, hwaddr address, unsigned int size, bool write)
{
	struct block *b = tc_bus_find(card, address);

	card->count.reads += !write;
	card->count.writes += write;
	count_in_window(card, write);
	if (b) {
		b->count.reads += !write;
		b->count.writes += write;
	}
	if (!tc_reachable(card))
		return NULL;
	if (b && takes_size(b, size) && tc_block_index(b, address - b->base) >= 0)
		return b;

	card->count.absent++;
	card->count.last_absent = address;
	return NULL;
}

static uint64_t bar_read(void *opaque, hwaddr address, unsigned int size)
{
	struct card *card = opaque;
	uint32_t value = ALL;
	struct block *b;

	tc_enter(card);
	b = decode(card, address, size, false);
	if (b)
		value = tc_block_read(b, address - b->base, true);
	else if (address >= LITEPCIE_BASE && tc_reachable(card))
		value = 0;	/* that bridge ignores the error on its bus */
	tc_leave(card);
	return value & MAKE_64BIT_MASK(0, size * 8);
}

static void bar_write(void *opaque, hwaddr address, uint64_t value, unsigned int size)
{
	struct card *card = opaque;
	struct block *b;

	tc_enter(card);
	b = decode(card, address, size, true);
	if (b) {
		int index = tc_block_index(b, address - b->base);
		const struct reg *reg = b->reg[index];

		b->written[index] = tc_tai(card, card->now);
		if (reg ? reg->rw || reg->w1c : !!b->type->write)
			tc_block_write(b, address - b->base, value);
		else
			card->count.refused++;
	}
	tc_leave(card);
}

static const MemoryRegionOps bar_ops = {
	.read = bar_read,
	.write = bar_write,
	.endianness = DEVICE_LITTLE_ENDIAN,
	.valid = { .min_access_size = 1, .max_access_size = 8, .unaligned = true },
	.impl = { .min_access_size = 1, .max_access_size = 4, .unaligned = true },
};

void tc_block_reset(struct block *b)
{
	for (int i = 0; i < BLOCK_WORDS; i++)
		b->word[i] = b->reg[i] ? b->reg[i]->reset : 0;
	tc_irq_set(b, false);
	if (b->type->reset)
		b->type->reset(b);
}

/* Call between tc_inputs_settle() and tc_inputs_plan(). */
void tc_bus_reset(struct card *card, bool timing_only)
{
	struct block *b;

	for_each_block(b, card)
		if (!timing_only || b->place->base >= TIMING_BASE)
			tc_block_reset(b);
}

static void add_block(struct card *card, const struct place *place)
{
	const struct block_type *type = place->type;
	struct block *b = g_malloc0(type->size ?: sizeof(*b));

	b->card = card;
	b->place = place;
	b->type = type;
	b->base = place->base;
	if (tc_has(card, LITEPCIE) && !(place->needs & LITEPCIE))
		b->base += LITEPCIE_BASE;
	for (const struct reg *reg = type->regs; reg < type->regs + type->reg_count; reg++)
		if (tc_has(card, reg->needs))
			b->reg[reg->offset / 4] = reg;

	g_ptr_array_add(card->blocks, b);
	tc_irq_init(b);
	if (type->init)
		type->init(b);
}

void tc_bus_init(struct card *card)
{
	card->blocks = g_ptr_array_new();
	for (const struct place *place = card->board->places; place->name; place++)
		if (tc_has(card, place->needs))
			add_block(card, place);

	memory_region_init_io(&card->bar, OBJECT(card), &bar_ops, card, "timecard",
			      tc_has(card, LITEPCIE) ? 64 * MiB : 32 * MiB);
	pci_register_bar(&card->pci, 0, PCI_BASE_ADDRESS_SPACE_MEMORY, &card->bar);
}
