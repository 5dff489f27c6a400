/* `tactus kit check`: what would keep a part of a kit from sounding is a failure. */
#include <string.h>

#include "audio/ladspa_effect.h"
#include "launcher/commands/kit.h"
#include "model/error.h"
#include "model/mix.h"

#define TRIAL_RATE 48000

static bool check_plugin(const struct draft *draft, const struct bank_effect *effect,
			 GError **error)
{
	const char *text = draft->tables[BANK_TEXT]->data;
	const char *names[MIX_MAX_PARAMS];
	for (uint32_t i = 0; i < effect->controls.count; i++)
		names[i] = text + g_array_index(draft->tables[BANK_CONTROLS], struct bank_control,
						effect->controls.first + i)
					  .name;
	struct ladspa_effect *opened = ladspa_effect_open(
		text + effect->plugin, names, effect->controls.count, TRIAL_RATE, error);
	if (!opened) {
		g_prefix_error(error,
			       "the LADSPA plugin \"%s\" cannot be used: ", text + effect->plugin);
		return false;
	}
	ladspa_effect_close(opened);
	return true;
}

static bool check_draft(const struct draft *draft, GError **error)
{
	for (size_t i = 0; i < draft->tables[BANK_EFFECTS]->len; i++) {
		const struct bank_effect *effect =
			&g_array_index(draft->tables[BANK_EFFECTS], struct bank_effect, i);
		if (effect->type == MIX_LADSPA && !check_plugin(draft, effect, error))
			return false;
	}
	return draft->missing_count == 0 ||
	       fail(error, "some of its files are missing or cannot be played");
}

static void summarize(const struct draft *draft, const char *path)
{
	static const char *const nouns[STRIP_KIND_COUNT] = {NULL, "channel", "instrument", "layer"};
	unsigned counts[STRIP_KIND_COUNT] = {0};
	for (size_t i = 0; i < draft->tables[BANK_STRIPS]->len; i++)
		counts[g_array_index(draft->tables[BANK_STRIPS], struct bank_strip, i).kind]++;
	printf("%s: %s \"%s\" is ok: ", path, draft->format,
	       draft_program_name(draft, draft->header.program));
	for (size_t kind = STRIP_CHANNEL; kind < STRIP_KIND_COUNT; kind++) {
		if (counts[kind])
			printf("%u %s%s, ", counts[kind], nouns[kind],
			       counts[kind] == 1 ? "" : "s");
	}
	printf("%u region%s\n", draft->regions->len, draft->regions->len == 1 ? "" : "s");
	for (size_t i = 0;
	     draft->tables[BANK_PROGRAMS]->len > 1 && i < draft->tables[BANK_PROGRAMS]->len; i++)
		printf("  %s\n", draft_program_name(draft, i));
}

bool kit_check(const struct call *call, struct locator *locator, GError **error)
{
	const char *path = call->arguments[1];
	struct draft *draft = kit_open(locator, path, cli_option(call, "program"), error);
	if (!draft)
		return false;
	bool sound = check_draft(draft, error);
	if (sound)
		summarize(draft, path);
	else
		g_prefix_error(error, "%s: ", path);
	draft_destroy(draft);
	return sound;
}
