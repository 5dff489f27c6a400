#include "tracking/intake.h"

#include <math.h>
#include <string.h>

#include "model/error.h"
#include "model/number.h"

/* A message that has been checked and has yet to take effect. */
struct staged {
	bool is_control;
	struct control control;
	struct tuio_message tuio;
};

void intake_init(struct intake *intake, struct surface *surface, struct intake_output output)
{
	*intake = (struct intake){surface, assembler_create(), output};
}

void intake_finish(struct intake *intake)
{
	assembler_destroy(intake->assembler);
}

static struct control_arg read_arg(const struct osc_message *message, int index)
{
	double number = osc_number(message, index);
	if (message->types[index] == LO_FLOAT && isfinite(number))
		number = number_from_float((float)number);
	return (struct control_arg){number, osc_text(message, index)};
}

/* On a command line a number comes as text, so control_init() allows that. OSC has types. */
static bool read_control(struct control *control, const struct osc_message *message, GError **error)
{
	const struct control_spec *spec = control_spec(control_find(message->address));
	struct control_arg args[CONTROL_MAX_ARGS] = {0};
	for (int i = 0; i < MIN(message->count, CONTROL_MAX_ARGS); i++) {
		args[i] = read_arg(message, i);
		bool wants_number =
			(size_t)i < strlen(spec->signature) && strchr("if", spec->signature[i]);
		if (args[i].text && (wants_number || !g_utf8_validate(args[i].text, -1, NULL)))
			return fail(error, "%s %s: argument %d must be %s", spec->address,
				    spec->usage, i + 1, wants_number ? "a number" : "UTF-8");
	}
	if (!control_init(control, message->address, args, message->count, error))
		return false;
	control->from_udp = true;
	return true;
}

static void clear_staged(void *data)
{
	struct staged *staged = data;
	if (staged->is_control)
		control_finish(&staged->control);
}

static bool stage(GArray *all, const struct osc_message *message, GError **error)
{
	struct staged staged = {.is_control = control_find(message->address) != VERB_COUNT};
	bool valid = staged.is_control ? read_control(&staged.control, message, error)
				       : tuio_read(&staged.tuio, message, error);
	if (valid)
		g_array_append_val(all, staged);
	return valid;
}

static void mark_boundary(const struct intake *intake)
{
	if (intake->surface->changed)
		intake->output.on_boundary(intake->output.data);
}

/* Frames are never merged, or a quick tap or a fast turn would vanish in a backlog. */
static void commit_frame(struct intake *intake, const struct tuio_frame *frame, int64_t now_ns)
{
	struct source *source = surface_source(intake->surface, frame->name, frame->address);
	enum frame_order order = source_admit(source, frame, now_ns);
	if (order == FRAME_LATE) {
		intake->late_frames++;
		return;
	}
	if (order != FRAME_CONTINUED) {
		intake->frames++;
		mark_boundary(intake);
	}
	surface_apply(intake->surface, source, frame, order, now_ns);
}

static void commit(struct intake *intake, const struct staged *staged, const char *sender,
		   int64_t now_ns)
{
	if (staged->is_control) {
		intake->controls++;
		mark_boundary(intake);
		intake->output.on_control(intake->output.data, &staged->control);
	} else if (staged->tuio.kind == TUIO_FOREIGN) {
		intake->ignored_messages++;
	} else {
		struct tuio_frame *frame = assembler_add(intake->assembler, sender, &staged->tuio);
		if (frame) {
			commit_frame(intake, frame, now_ns);
			tuio_frame_destroy(frame);
		}
	}
}

bool intake_packet(struct intake *intake, const void *data, size_t size, const char *sender,
		   int64_t now_ns, GError **error)
{
	g_autoptr(GArray) messages = osc_parse(data, size, error);
	if (!messages)
		return false;
	g_autoptr(GArray) staged = g_array_new(false, false, sizeof(struct staged));
	g_array_set_clear_func(staged, clear_staged);
	for (size_t i = 0; i < messages->len; i++) {
		if (!stage(staged, &g_array_index(messages, struct osc_message, i), error))
			return false;
	}
	for (size_t i = 0; i < staged->len; i++)
		commit(intake, &g_array_index(staged, struct staged, i), sender, now_ns);
	return true;
}
