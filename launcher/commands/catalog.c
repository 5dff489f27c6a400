/* The text is Markdown, so that docs/tangibles.md can hold it as it is. */
#include "model/catalog.h"
#include "ipc/pack.h"
#include "launcher/commands/commands.h"
#include "launcher/json_print.h"
#include "model/number.h"

static const char *const role_names[] = {
	[ROLE_NONE] = "none",     [ROLE_OUTPUT] = "output",         [ROLE_GENERATOR] = "generator",
	[ROLE_EFFECT] = "effect", [ROLE_CONTROLLER] = "controller", [ROLE_GLOBAL] = "global",
};

static const char *const unit_names[] = {
	[UNIT_RATIO] = "ratio",
	[UNIT_GAIN] = "gain",
	[UNIT_PERCENT] = "percent",
	[UNIT_FACTOR] = "factor",
	[UNIT_MIDI_NOTE] = "MIDI note",
	[UNIT_SEMITONES] = "semitones",
	[UNIT_TENTHS] = "tenths of a semitone",
	[UNIT_DELAY_KNOB] = "delay knob",
	[UNIT_THIRTY_SECONDS] = "thirty-second notes",
	[UNIT_STEPS] = "steps",
	[UNIT_BEATS] = "beats",
	[UNIT_BPM] = "BPM",
	[UNIT_SECONDS] = "seconds",
	[UNIT_MILLISECONDS] = "milliseconds",
	[UNIT_HERTZ] = "hertz",
	[UNIT_INDEX] = "index",
	[UNIT_SWITCH] = "switch",
};

static const char *const curve_names[] = {
	[CURVE_LINEAR] = "linear",
	[CURVE_EXPONENTIAL] = "exponential",
	[CURVE_STEPPED] = "stepped",
	[CURVE_CYCLIC] = "cyclic",
};

static void pack_param(struct pack *pack, const struct type_spec *type,
		       const struct param_spec *param)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", param->name);
	pack_text(pack, "label", param->label);
	pack_text(pack, "unit", unit_names[param->unit]);
	pack_text(pack, "curve", curve_names[param->curve]);
	pack_number(pack, "min", param->min);
	pack_number(pack, "max", param->max);
	pack_number(pack, "default", param->initial);
	pack_array(pack, "acts_in");
	for (int i = 0; i < type->subtype_count; i++) {
		if (param_acts_in(param, i))
			pack_text(pack, NULL, type->subtypes[i].name);
	}
	pack_end(pack);
	pack_end(pack);
}

static void pack_subtype(struct pack *pack, const struct type_spec *type,
			 const struct subtype_spec *subtype)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", subtype->name);
	if (subtype->alias)
		pack_text(pack, "alias", subtype->alias);
	if (subtype->rotation != NO_PARAM)
		pack_text(pack, "rotation", type->params[subtype->rotation].name);
	if (subtype->slider != NO_PARAM)
		pack_text(pack, "slider", type->params[subtype->slider].name);
	pack_end(pack);
}

static void pack_part(struct pack *pack, const struct part_spec *part)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", part->element);
	pack_int(pack, "count", part->count);
	pack_array(pack, "attributes");
	for (int i = 0; i < part->field_count; i++)
		pack_text(pack, NULL, part->fields[i].name);
	pack_end(pack);
	pack_end(pack);
}

static void pack_type(struct pack *pack, const struct type_spec *type)
{
	pack_map(pack, NULL);
	pack_text(pack, "name", type->name);
	pack_text(pack, "role", role_names[type->role]);
	pack_array(pack, "subtypes");
	for (int i = 0; i < type->subtype_count && type->subtypes[i].name[0]; i++)
		pack_subtype(pack, type, &type->subtypes[i]);
	pack_end(pack);
	pack_array(pack, "params");
	for (int i = 0; i < type->param_count; i++)
		pack_param(pack, type, &type->params[i]);
	pack_end(pack);
	pack_array(pack, "elements");
	if (type->has_envelope)
		pack_part(pack, &envelope_part);
	if (type->part)
		pack_part(pack, type->part);
	pack_end(pack);
	pack_end(pack);
}

static void print_json(int first, int last)
{
	struct pack pack;
	pack_init(&pack);
	pack_array(&pack, "types");
	for (int type = first; type <= last; type++)
		pack_type(&pack, catalog_type((enum tangible_type)type));
	pack_end(&pack);
	msgpack_unpacked unpacked;
	unpack_parse(&unpacked, pack.bytes->data, pack.bytes->len);
	json_print_msgpack(&unpacked.data);
	msgpack_unpacked_destroy(&unpacked);
	pack_finish(&pack);
}

static void print_control(const struct type_spec *type, int param)
{
	if (param == NO_PARAM)
		printf(" |");
	else
		printf(" `%s` |", type->params[param].name);
}

static void print_subtypes(const struct type_spec *type)
{
	printf("\n| Subtype | Rotation | Slider |\n| --- | --- | --- |\n");
	for (int i = 0; i < type->subtype_count; i++) {
		const struct subtype_spec *subtype = &type->subtypes[i];
		printf("| `%s`", subtype->name);
		if (subtype->alias)
			printf(" or `%s`", subtype->alias);
		printf(" |");
		print_control(type, subtype->rotation);
		print_control(type, subtype->slider);
		printf("\n");
	}
}

static void print_param(const struct type_spec *type, const struct param_spec *param)
{
	g_autoptr(GString) acts_in = g_string_new(NULL);
	for (int i = 0; param->subtypes && i < type->subtype_count; i++) {
		if (param_acts_in(param, i))
			g_string_append_printf(acts_in, "%s%s", acts_in->len ? ", " : "",
					       type->subtypes[i].name);
	}
	if (acts_in->len == 0)
		g_string_assign(acts_in, param->editor_state ? "none" : "all");
	printf("| `%s` | %s | %s to %s | %s | %s | %s |\n", param->name, param->label,
	       number_format(param->min).text, number_format(param->max).text,
	       number_format(param->initial).text, unit_names[param->unit], acts_in->str);
}

static void print_type(const struct type_spec *type)
{
	printf("## %s\n\nRole: %s.", type->name, role_names[type->role]);
	if (type->has_envelope)
		printf(" Has an `<%s>`.", envelope_part.element);
	if (type->part)
		printf(" Holds %d of `<%s>`.", type->part->count, type->part->element);
	printf("\n");
	if (type->subtypes[0].name[0])
		print_subtypes(type);
	if (type->param_count)
		printf("\n| Parameter | Label | Range | Default | Unit | Heard in |\n"
		       "| --- | --- | --- | --- | --- | --- |\n");
	for (int i = 0; i < type->param_count; i++)
		print_param(type, &type->params[i]);
}

static int run(const struct call *call)
{
	int first = TYPE_OUTPUT;
	int last = TYPE_COUNT - 1;
	if (call->argument_count)
		first = last = (int)catalog_find_type(call->arguments[0]);
	if (first == TYPE_UNKNOWN)
		return cli_wrong_call(call, "there is no type \"%s\"; `tactus catalog` lists them",
				      call->arguments[0]);
	if (cli_option(call, "json")) {
		print_json(first, last);
		return EXIT_SUCCESS;
	}
	for (int type = first; type <= last; type++) {
		printf("%s", type > first ? "\n" : "");
		print_type(catalog_type((enum tangible_type)type));
	}
	return EXIT_SUCCESS;
}

static const struct option_spec options[] = {OPTION_JSON, {NULL}};

const struct command catalog_command = {
	.name = "catalog",
	.arguments = "[TYPE]",
	.summary = "List the types of tangible, with their subtypes and parameters",
	.options = options,
	.most_arguments = 1,
	.run = run,
};
