/* Prints the tables of commands, settings and control messages as JSON, for generate.py. */
#include <stdlib.h>

#include "config.h"
#include "ipc/pack.h"
#include "launcher/commands/commands.h"
#include "launcher/json_print.h"
#include "model/control.h"

static const char *or_empty(const char *text)
{
	return text ? text : "";
}

static void pack_option(struct pack *pack, const struct option_spec *option)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", option->name);
	pack_text(pack, "letter", (char[]){option->letter, 0});
	pack_text(pack, "value", or_empty(option->value));
	pack_text(pack, "help", option->help);
	pack_end(pack);
}

static void pack_explanation(struct pack *pack, const struct command *command)
{
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);
	if (command->explain)
		command->explain(out);
	(void)fclose(out);
	pack_text(pack, "explanation", text);
	free(text);
}

static void pack_command(struct pack *pack, const struct command *command)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", command->name);
	pack_text(pack, "arguments", command->arguments);
	pack_text(pack, "summary", command->summary);
	pack_explanation(pack, command);
	pack_array(pack, "options");
	for (const struct option_spec *option = command->options; option && option->name; option++)
		pack_option(pack, option);
	pack_end(pack);
	pack_end(pack);
}

static void pack_setting(struct pack *pack, const struct setting_spec *spec)
{
	static const char *const kinds[] = {
		[SETTING_TEXT] = "text",
		[SETTING_PATH] = "path",
		[SETTING_INTEGER] = "whole number",
		[SETTING_NUMBER] = "number",
		[SETTING_SWITCH] = "true or false",
	};
	pack_map(pack, NULL);
	pack_text(pack, "key", spec->key);
	pack_text(pack, "kind", kinds[spec->kind]);
	pack_text(pack, "initial", or_empty(spec->initial));
	pack_text(pack, "help", spec->help);
	pack_text(pack, "choices", or_empty(spec->choices));
	pack_number(pack, "least", spec->min);
	pack_number(pack, "most", spec->max);
	pack_bool(pack, "is_list", spec->list);
	pack_end(pack);
}

static void pack_message(struct pack *pack, const struct control_spec *spec)
{
	pack_map(pack, NULL);
	pack_text(pack, "address", spec->address);
	pack_text(pack, "usage", spec->usage);
	pack_text(pack, "help", spec->help);
	pack_end(pack);
}

static void pack_tables(struct pack *pack)
{
	pack_text(pack, "version", TACTUS_VERSION);
	pack_array(pack, "commands");
	for (const struct command *const *command = commands; *command; command++)
		pack_command(pack, *command);
	pack_end(pack);
	pack_array(pack, "settings");
	for (const struct setting_spec *spec = setting_specs; spec->key; spec++) {
		if (spec->help)
			pack_setting(pack, spec);
	}
	pack_end(pack);
	pack_array(pack, "messages");
	for (int verb = 0; verb < VERB_COUNT; verb++)
		pack_message(pack, control_spec((enum verb)verb));
	pack_end(pack);
}

int main(void)
{
	struct pack pack;
	msgpack_unpacked tables;
	pack_init(&pack);
	pack_tables(&pack);
	bool parsed = unpack_parse(&tables, pack.bytes->data, pack.bytes->len);
	if (parsed)
		json_print_msgpack(&tables.data);
	msgpack_unpacked_destroy(&tables);
	pack_finish(&pack);
	return parsed ? EXIT_SUCCESS : EXIT_FAILURE;
}
