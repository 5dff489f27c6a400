/* The bank's tables, the mixer's changes, MIDI bytes, and edits to a YAML text. */
#include "tests/unit/unit.h"

#include "audio/midi.h"
#include "loader/bank/bank_file.h"
#include "loader/bank/yaml_edit.h"
#include "model/mix.h"

static GBytes *small_bank(void)
{
	struct settings *settings = settings_create();
	struct locator *locator = locator_create(settings);
	struct shm_store *store = shm_store_create_private();
	struct draft *draft = draft_create(locator, (struct program_choice){""});
	struct decoding decoding = {store, locator, NULL, asset_create(ASSET_LOADING)};
	assert_true(sfz_read(draft, "<region> sample=*sine locc1=3 output=2 <region> sample=*noise",
			     "/a.sfz", NULL));
	assert_true(draft_publish(draft, &decoding, NULL));
	struct shm_segment *segment = NULL;
	assert_int_equal(shm_store_open(store, decoding.asset->segments->pdata[0], &bank_format,
					SHM_READ, &segment),
			 0);
	GBytes *bytes = g_bytes_new(segment->data, segment->size);
	shm_segment_unref(segment);
	asset_destroy(decoding.asset);
	draft_destroy(draft);
	shm_store_destroy(store);
	locator_destroy(locator);
	settings_destroy(settings);
	return bytes;
}

static void assert_within(const void *item, size_t item_size, const char *data, size_t size)
{
	assert_true((const char *)item >= data && (const char *)item + item_size <= data + size);
}

static void follow_every_index(const struct bank *bank, const char *data, size_t size)
{
	for (size_t r = 0; r < bank->counts[BANK_REGIONS]; r++) {
		const struct bank_region *region = &bank->regions[r];
		assert_within(bank_text(bank, bank->strips[region->strip].name), 1, data, size);
		assert_within(&bank->conditions[region->conditions.first],
			      region->conditions.count * sizeof(struct bank_condition), data, size);
		for (size_t m = 0; m < region->modulators.count; m++) {
			const struct bank_modulator *modulator =
				&bank->modulators[region->modulators.first + m];
			assert_within(&bank->curves[modulator->curve], sizeof(struct bank_curve),
				      data, size);
			assert_true(modulator->target < BANK_TARGETS &&
				    modulator->source < SOURCE_COUNT);
		}
	}
}

static void a_damaged_table_is_refused_or_stays_within_its_memory(void **state)
{
	g_autoptr(GBytes) bytes = small_bank();
	size_t size = g_bytes_get_size(bytes);
	struct bank bank;
	assert_int_equal(bank_parse(g_bytes_get_data(bytes, NULL), size, &bank), 0);
	assert_int_equal(bank.counts[BANK_REGIONS], 2);
	size_t refused = 0;
	for (size_t at = 0; at < size; at++) {
		g_autofree char *data = g_memdup2(g_bytes_get_data(bytes, NULL), size);
		data[at] ^= 0x7f;
		if (bank_parse(data, size, &bank) == 0)
			follow_every_index(&bank, data, size);
		else
			refused++;
	}
	assert_true(refused > 200);
	assert_int_not_equal(bank_parse(g_bytes_get_data(bytes, NULL), size - 8, &bank), 0);
}

static void a_mix_change_replaces_its_own_and_keeps_any_name(void **state)
{
	g_autofree char *text = g_strdup("");
	assert_true(mix_change(&text, "floor tom=é%.level", 0.25, NULL));
	assert_true(mix_change(&text, "kick.pan", 0.5, NULL));
	assert_true(mix_change(&text, "kick.pan", -7, NULL));
	assert_false(mix_change(&text, "kick.colour", 1, NULL));
	assert_false(mix_change(&text, "level", 1, NULL));
	g_autoptr(GHashTable) changes = mix_changes_parse(text);
	assert_int_equal(g_hash_table_size(changes), 2);
	assert_near(mix_changed(changes, "floor tom=é%", &mix_knobs[MIX_LEVEL], 1), 0.25, 0);
	assert_near(mix_changed(changes, "kick", &mix_knobs[MIX_PAN], 0), -1, 0);
	assert_near(mix_changed(changes, "kick", &mix_knobs[MIX_LEVEL], 0.7), 0.7, 0);
}

static void midi_bytes_become_channel_messages(void **state)
{
	static const uint8_t bytes[] = {5, 0x91, 60,   0xf8, 100,  62, 0,  0xf0, 1,
					2, 3,    0xf7, 4,    0xd2, 9,  10, 0xb0, 7};
	static const uint8_t expected[][3] = {
		{0x91, 60, 100}, {0x91, 62, 0}, {0xd2, 9}, {0xd2, 10}};
	struct midi_message messages[8];
	assert_int_equal(midi_parse(bytes, sizeof(bytes), 17, messages, 0, 8), 4);
	for (size_t i = 0; i < 4; i++) {
		assert_int_equal(messages[i].offset, 17);
		assert_memory_equal(messages[i].bytes, expected[i], 3);
	}
	assert_int_equal(midi_parse(bytes, sizeof(bytes), 0, messages, 0, 1), 1);
}

static void yaml_edits_touch_nothing_else(void **state)
{
	static const struct {
		const char *before;
		bool adds;
		const char *after;
	} cases[] = {
		{"é: ü # x\nk: 1 # y\n", false, "é: ü # x\nk: V # y\n"},
		{"a: 1 # x\r\nb: 2\r\n", false, "a: 1 # x\r\nk: V\r\nb: 2\r\n"},
		{"a:\n- 1\n", false, "k: V\na:\n- 1\n"},
		{"k:\nb: 2\n", false, "k: V\nb: 2\n"},
		{"{a: 1}", false, "{k: V, a: 1}"},
		{"k: []\n", true, "k: [V]\n"},
		{"k: [{a: 1}]\n", true, "k: [{a: 1}, V]\n"},
		{"k:\n- ...\nb: 2\n", true, "k:\n- ...\n- V\nb: 2\n"},
		{"k:\n  - a: [1]  # x\n\nb: 2\n", true, "k:\n  - a: [1]  # x\n  - V\n\nb: 2\n"},
	};
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		g_autoptr(GString) text = g_string_new(cases[i].before);
		struct yaml_tree *tree = yaml_tree_parse(text->str, "a.yaml", NULL);
		assert_non_null(tree);
		(cases[i].adds ? yaml_edit_add : yaml_edit_set)(text, tree, tree->root, "k", "V");
		yaml_tree_destroy(tree);
		assert_string_equal(text->str, cases[i].after);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_damaged_table_is_refused_or_stays_within_its_memory),
		cmocka_unit_test(a_mix_change_replaces_its_own_and_keeps_any_name),
		cmocka_unit_test(midi_bytes_become_channel_messages),
		cmocka_unit_test(yaml_edits_touch_nothing_else),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
