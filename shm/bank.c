#include "shm/bank.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#define ALIGNMENT 8
#define LARGEST_NUMBER 1e10F

const struct shm_format bank_format = {.magic = 0x54424e4b, .version = 1};

struct layout {
	struct bank_header header;
	struct {
		uint64_t offset;
		uint64_t count;
	} tables[BANK_TABLE_COUNT];
};

static bool are_numbers(const float *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (!(fabsf(numbers[i]) <= LARGEST_NUMBER))
			return false;
	}
	return true;
}

static bool fits(const struct bank *bank, enum bank_table table, struct bank_span span)
{
	return (uint64_t)span.first + span.count <= bank->counts[table];
}

static bool is_text(const struct bank *bank, uint32_t offset)
{
	return offset < bank->counts[BANK_TEXT];
}

static bool check_region(const struct bank *bank, size_t index)
{
	const struct bank_region *region = &bank->regions[index];
	for (size_t i = 0; i < BANK_ENVELOPES; i++) {
		if (region->slopes[i] >= SLOPE_COUNT)
			return false;
	}
	return region->sample < bank->header->sample_count &&
	       region->strip < bank->counts[BANK_STRIPS] &&
	       fits(bank, BANK_CONDITIONS, region->conditions) &&
	       fits(bank, BANK_MODULATORS, region->modulators) &&
	       region->loop_start < region->loop_end && region->loop_end <= region->end &&
	       region->low_key < BANK_KEYS && region->high_key < BANK_KEYS &&
	       region->trigger < TRIGGER_COUNT && region->turns > 0 &&
	       region->loop < BANK_LOOP_COUNT && region->filter < BANK_FILTER_COUNT &&
	       region->poles <= 6 && are_numbers(&region->off_seconds, 1) &&
	       are_numbers((const float *)&region->values, BANK_TARGETS);
}

static bool check_condition(const struct bank *bank, size_t index)
{
	return bank->conditions[index].source < SOURCE_COUNT;
}

static bool check_modulator(const struct bank *bank, size_t index)
{
	const struct bank_modulator *modulator = &bank->modulators[index];
	return modulator->source < SOURCE_COUNT && modulator->via < SOURCE_COUNT &&
	       modulator->curve < bank->counts[BANK_CURVES] &&
	       modulator->via_curve < bank->counts[BANK_CURVES] &&
	       modulator->target < BANK_TARGETS && modulator->operation < OPERATION_COUNT &&
	       are_numbers(&modulator->amount, 1);
}

static bool check_curve(const struct bank *bank, size_t index)
{
	return are_numbers(bank->curves[index].points, BANK_CURVE_POINTS);
}

static bool check_strip(const struct bank *bank, size_t index)
{
	const struct bank_strip *strip = &bank->strips[index];
	return strip->kind < STRIP_KIND_COUNT &&
	       strip->parent < (strip->kind == STRIP_OUTPUT ? BANK_PAIRS : index) &&
	       is_text(bank, strip->path) && is_text(bank, strip->name) &&
	       fits(bank, BANK_EFFECTS, strip->effects) && are_numbers(&strip->level, 1) &&
	       are_numbers(&strip->pan, 1) && are_numbers(&strip->semitones, 1);
}

static bool check_effect(const struct bank *bank, size_t index)
{
	return is_text(bank, bank->effects[index].plugin) &&
	       fits(bank, BANK_CONTROLS, bank->effects[index].controls);
}

static bool check_control(const struct bank *bank, size_t index)
{
	return is_text(bank, bank->controls[index].name) &&
	       are_numbers(&bank->controls[index].value, 1);
}

static bool check_program(const struct bank *bank, size_t index)
{
	return is_text(bank, bank->programs[index].name);
}

static bool check_text(const struct bank *bank, size_t index)
{
	return index + 1 < bank->counts[BANK_TEXT] || bank->text[index] == '\0';
}

static const struct {
	size_t size;
	uint32_t least;
	uint32_t most;
	bool (*check)(const struct bank *bank, size_t index);
} tables[BANK_TABLE_COUNT] = {
	[BANK_REGIONS] = {sizeof(struct bank_region), 0, BANK_MAX_REGIONS, check_region},
	[BANK_CONDITIONS] = {sizeof(struct bank_condition), 0, UINT32_MAX, check_condition},
	[BANK_MODULATORS] = {sizeof(struct bank_modulator), 0, UINT32_MAX, check_modulator},
	[BANK_CURVES] = {sizeof(struct bank_curve), 1, UINT32_MAX, check_curve},
	[BANK_STRIPS] = {sizeof(struct bank_strip), 1, BANK_MAX_STRIPS, check_strip},
	[BANK_EFFECTS] = {sizeof(struct bank_effect), 0, BANK_MAX_EFFECTS, check_effect},
	[BANK_CONTROLS] = {sizeof(struct bank_control), 0, UINT32_MAX, check_control},
	[BANK_PROGRAMS] = {sizeof(struct bank_program), 1, UINT32_MAX, check_program},
	[BANK_TEXT] = {1, 1, UINT32_MAX, check_text},
};

size_t bank_item_size(enum bank_table table)
{
	return tables[table].size;
}

GBytes *bank_serialize(const struct bank *bank)
{
	struct layout layout;
	memset(&layout, 0, sizeof(layout));
	layout.header = *bank->header;
	size_t size = sizeof(layout);
	for (size_t i = 0; i < BANK_TABLE_COUNT; i++) {
		layout.tables[i].offset = size;
		layout.tables[i].count = bank->counts[i];
		size += (bank->counts[i] * tables[i].size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
	}
	char *data = g_malloc0(size);
	memcpy(data, &layout, sizeof(layout));
	for (size_t i = 0; i < BANK_TABLE_COUNT; i++) {
		if (bank->counts[i])
			memcpy(data + layout.tables[i].offset, bank->tables[i],
			       bank->counts[i] * tables[i].size);
	}
	return g_bytes_new_take(data, size);
}

static bool check_items(const struct bank *bank)
{
	for (size_t table = 0; table < BANK_TABLE_COUNT; table++) {
		for (size_t i = 0; i < bank->counts[table]; i++) {
			if (!tables[table].check(bank, i))
				return false;
		}
	}
	return bank->header->program < bank->counts[BANK_PROGRAMS] &&
	       are_numbers(bank->header->initial, SOURCE_SHARED_COUNT);
}

int bank_parse(const void *data, size_t size, struct bank *bank)
{
	const struct layout *layout = data;
	if (size < sizeof(*layout))
		return -EPROTO;
	struct bank view = {.header = &layout->header};
	for (size_t i = 0; i < BANK_TABLE_COUNT; i++) {
		uint64_t offset = layout->tables[i].offset;
		uint64_t count = layout->tables[i].count;
		if (offset % ALIGNMENT || offset > size || count < tables[i].least ||
		    count > tables[i].most || count > (size - offset) / tables[i].size)
			return -EPROTO;
		view.tables[i] = (const char *)data + offset;
		view.counts[i] = (uint32_t)count;
	}
	if (!check_items(&view))
		return -EPROTO;
	*bank = view;
	return 0;
}

int bank_view(const struct shm_segment *segment, struct bank *bank)
{
	return shm_segment_is(segment, &bank_format)
		       ? bank_parse(segment->data, segment->size, bank)
		       : -EPROTO;
}
