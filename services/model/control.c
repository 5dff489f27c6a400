#include "model/control.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "model/error.h"
#include "model/number.h"

static const struct control_spec specs[VERB_COUNT] = {
	[VERB_PLACE] = {"/tactus/place", "ifff", "ID X Y ANGLE", ROUTE_SCENE,
			"Put a tangible on the table, or move it"},
	[VERB_DOCK] = {"/tactus/dock", "i", "ID", ROUTE_SCENE, "Take it off"},
	[VERB_TURN] = {"/tactus/turn", "if", "ID DEGREES", ROUTE_SCENE, "Turn it clockwise"},
	[VERB_SET] = {"/tactus/set", "isv", "ID NAME VALUE", ROUTE_SCENE,
		      "Set a parameter, or the subtype"},
	[VERB_MUTE] = {"/tactus/mute", "ii", "ID 0|1", ROUTE_SCENE, "Mute its outgoing connection"},
	[VERB_LINK] = {"/tactus/link", "iii", "FROM TO 0|1", ROUTE_SCENE,
		       "Make or break a hardlink"},
	[VERB_ADD] = {"/tactus/add", "is", "ID TYPE", ROUTE_SCENE,
		      "Make a new tangible, in the dock"},
	[VERB_DELETE] = {"/tactus/delete", "i", "ID", ROUTE_SCENE, "Remove it from the patch"},
	[VERB_UNDO] = {"/tactus/undo", "", "", ROUTE_SCENE, "Take back the last gesture or edit"},
	[VERB_REDO] = {"/tactus/redo", "", "", ROUTE_SCENE, "Do it again"},
	[VERB_NOTE] = {"/tactus/note", "iff", "ID KEY VELOCITY", ROUTE_AUDIO,
		       "Play a MIDI key; velocity 0 ends it"},
	[VERB_CC] = {"/tactus/cc", "iif", "ID NUMBER VALUE", ROUTE_AUDIO,
		     "Send a MIDI controller to a sampler"},
	[VERB_BEND] = {"/tactus/bend", "if", "ID VALUE", ROUTE_AUDIO,
		       "Move a sampler's pitch wheel, from -8192 to 8191"},
	[VERB_PRESSURE] = {"/tactus/pressure", "if", "ID VALUE", ROUTE_AUDIO,
			   "Send channel aftertouch to a sampler"},
	[VERB_KEY_PRESSURE] = {"/tactus/key_pressure", "iif", "ID KEY VALUE", ROUTE_AUDIO,
			       "Send one key's aftertouch to a sampler"},
	[VERB_ACCXYZ] = {"/accxyz", "fff", "X Y Z", ROUTE_AUDIO,
			 "Feed every Accelerometer from a phone's sensor"},
	[VERB_HIT] = {"/hit", "ifffi", "ID X Y ENERGY SURFACE", ROUTE_AUDIO, "Strike a coin"},
	[VERB_STATE] = {"/state", "fff", "ACTIVITY GESTURE PRESENCE", ROUTE_AUDIO,
			"Set the coins' reverb, drive and level"},
	[VERB_CTRL] = {"/ctrl", "sf", "KEY VALUE", ROUTE_SCENE, "Set a parameter of the particles"},
};

const struct control_spec *control_spec(enum verb verb)
{
	return &specs[verb];
}

enum verb control_find(const char *address)
{
	int verb = 0;
	while (verb < VERB_COUNT && strcmp(address, specs[verb].address) != 0)
		verb++;
	return (enum verb)verb;
}

/* Returns what the argument should have been, or NULL once `out` holds it. */
static const char *take_arg(struct control_arg *out, const struct control_arg *in, char letter)
{
	double number = in->number;
	if (in->text && !number_parse(in->text, &number))
		number = NAN;
	if (letter == 's' && !in->text)
		return "text";
	if (!isfinite(number) && (!in->text || letter == 'i' || letter == 'f'))
		return "a number";
	if (letter == 'i' && (number != floor(number) || fabs(number) > INT32_MAX))
		return "a whole number";
	if (in->text && strlen(in->text) > CONTROL_MAX_TEXT)
		return "at most " G_STRINGIFY(CONTROL_MAX_TEXT) " bytes long";
	out->number = number;
	if (letter == 's' || letter == 'v')
		out->text = g_strdup(in->text ? in->text : number_format(number).text);
	return NULL;
}

bool control_init(struct control *control, const char *address, const struct control_arg *args,
		  int count, GError **error)
{
	*control = (struct control){.verb = control_find(address)};
	if (control->verb == VERB_COUNT)
		return fail(error, "unknown address \"%s\"; `tactus send --help` lists them",
			    address);
	const struct control_spec *spec = &specs[control->verb];
	if ((size_t)count != strlen(spec->signature))
		return fail(error, "%s takes %zu arguments (%s), not %d", address,
			    strlen(spec->signature), spec->usage, count);
	for (; control->count < count; control->count++) {
		int i = control->count;
		const char *wanted = take_arg(&control->args[i], &args[i], spec->signature[i]);
		if (wanted) {
			control_finish(control);
			return fail(error, "%s %s: argument %d must be %s, not \"%.40s\"", address,
				    spec->usage, i + 1, wanted,
				    args[i].text ? args[i].text
						 : number_format(args[i].number).text);
		}
	}
	return true;
}

bool control_init_words(struct control *control, char *const *words, int count, GError **error)
{
	struct control_arg args[CONTROL_MAX_ARGS] = {0};
	for (int i = 1; i < count && i <= CONTROL_MAX_ARGS; i++)
		args[i - 1].text = words[i];
	return control_init(control, words[0], args, count - 1, error);
}

void control_finish(struct control *control)
{
	for (int i = 0; i < control->count; i++)
		g_free((char *)control->args[i].text);
	control->count = 0;
}

static bool is_plain_word(const char *text)
{
	return text[0] && !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.+-/")];
}

char *control_format(const struct control *control)
{
	GString *line = g_string_new(specs[control->verb].address);
	for (int i = 0; i < control->count; i++) {
		const struct control_arg *arg = &control->args[i];
		struct number_text number = number_format(arg->number);
		const char *text = arg->text ? arg->text : number.text;
		g_autofree char *word = is_plain_word(text) ? g_strdup(text) : g_shell_quote(text);
		g_string_append_printf(line, " %s", word);
	}
	return g_string_free(line, false);
}
