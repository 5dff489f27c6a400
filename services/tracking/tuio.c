#include "tracking/tuio.h"

#include <math.h>
#include <string.h>

#include "model/error.h"
#include "model/tangible.h"

/* A layout has a letter for each argument: s session, c fiducial, n frame number, x, y, a angle,
 * N source name, and - for one that is passed over. "*" is any number of sessions. */
static const struct form {
	const char *address;
	const char *command; /* the first argument in TUIO 1.1 */
	enum profile profile;
	enum tuio_kind kind;
	const char *layout;
} forms[] = {
	{"/tuio/2Dobj", "set", PROFILE_OBJECTS, TUIO_SET, "scxya"},
	{"/tuio/2Dobj", "alive", PROFILE_OBJECTS, TUIO_ALIVE, "*"},
	{"/tuio/2Dobj", "fseq", PROFILE_OBJECTS, TUIO_FSEQ, "n"},
	{"/tuio/2Dobj", "source", PROFILE_OBJECTS, TUIO_SOURCE, "N"},
	{"/tuio/2Dcur", "set", PROFILE_CURSORS, TUIO_SET, "sxy"},
	{"/tuio/2Dcur", "alive", PROFILE_CURSORS, TUIO_ALIVE, "*"},
	{"/tuio/2Dcur", "fseq", PROFILE_CURSORS, TUIO_FSEQ, "n"},
	{"/tuio/2Dcur", "source", PROFILE_CURSORS, TUIO_SOURCE, "N"},
	{"/tuio2/frm", NULL, PROFILE_TUIO2, TUIO_FRM, "n"},
	{"/tuio2/tok", NULL, PROFILE_TUIO2, TUIO_SET, "s-cxya"},
	{"/tuio2/ptr", NULL, PROFILE_TUIO2, TUIO_SET, "s--xy"},
	{"/tuio2/alv", NULL, PROFILE_TUIO2, TUIO_ALV, "*"},
};

static bool is_id(double number)
{
	return number == floor(number) && fabs(number) < 0x1p63;
}

/* Senders disagree on whether ids are signed and how wide they are; the low 32 bits decide. */
static int32_t to_id(double number)
{
	return (int32_t)(uint32_t)(int64_t)number;
}

static double to_coordinate(double number)
{
	return CLAMP(2 * number - 1, -MAX_COORDINATE, MAX_COORDINATE);
}

/* Returns what the argument should have been, or NULL once the message holds it. */
static const char *take_arg(struct tuio_message *message, int index, char letter)
{
	double number = osc_number(message->osc, index);
	if (letter == 'N') {
		message->name = osc_text(message->osc, index);
		return message->name ? NULL : "text";
	}
	if (strchr("scn*", letter) && !is_id(number))
		return "a whole number";
	if (strchr("xya", letter) && !isfinite(number))
		return "a number";
	switch (letter) {
	case 's':
		message->sighting.session = to_id(number);
		break;
	case 'c':
		message->sighting.fiducial = to_id(number);
		break;
	case 'n':
		message->frame_number = to_id(number);
		break;
	case 'x':
		message->sighting.pose.x = to_coordinate(number);
		break;
	case 'y':
		message->sighting.pose.y = to_coordinate(number);
		break;
	case 'a':
		message->sighting.pose.angle = fmod(number, 2 * M_PI) * 180 / M_PI;
		break;
	default:
		break;
	}
	return NULL;
}

static bool read_form(struct tuio_message *message, const struct form *form, GError **error)
{
	const struct osc_message *osc = message->osc;
	bool is_list = form->layout[0] == '*';
	message->kind = form->kind;
	message->profile = form->profile;
	message->first_arg = form->command ? 1 : 0;
	message->sighting.is_finger = !strchr(form->layout, 'c');
	int count = is_list ? osc->count - message->first_arg : (int)strlen(form->layout);
	for (int i = 0; i < count; i++) {
		int index = message->first_arg + i;
		const char *wanted = take_arg(message, index, form->layout[is_list ? 0 : i]);
		if (wanted)
			return fail(error, "%s: argument %d must be %s", form->address, index + 1,
				    wanted);
	}
	/* Drafts of TUIO 2.0 put the name in different places, and some senders give none. */
	for (int i = 1; form->kind == TUIO_FRM && !message->name && i < osc->count; i++)
		message->name = osc_text(osc, i);
	if (message->name && strlen(message->name) >= TUIO_MAX_NAME_BYTES)
		return fail(error, "%s: the source's name is longer than %d bytes", form->address,
			    TUIO_MAX_NAME_BYTES - 1);
	return true;
}

bool tuio_read(struct tuio_message *message, const struct osc_message *osc, GError **error)
{
	*message = (struct tuio_message){.kind = TUIO_FOREIGN, .osc = osc};
	const char *command = osc_text(osc, 0);
	for (const struct form *form = forms; form < forms + G_N_ELEMENTS(forms); form++) {
		if (strcmp(form->address, osc->address) != 0)
			continue;
		if (form->command && !command)
			return fail(error, "%s: argument 1 must be set, alive, fseq or source",
				    form->address);
		if (!form->command || strcmp(form->command, command) == 0)
			return read_form(message, form, error);
	}
	return true;
}

GHashTable *tuio_living_sessions(const struct tuio_message *message)
{
	GHashTable *sessions = g_hash_table_new(NULL, NULL);
	for (int i = message->first_arg; i < message->osc->count; i++)
		g_hash_table_add(sessions, GINT_TO_POINTER(to_id(osc_number(message->osc, i))));
	return sessions;
}
