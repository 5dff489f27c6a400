/* Widgets for parameters, chosen from what the catalog says of each. */
#include "ui-cairo/panel/form.h"

#define MOST_BUTTONS 8
#define MOST_IN_ONE_COLUMN 8
#define LABEL_WIDTH 70
#define LEAST_WIDTH_FOR_BUTTONS 300

static bool is_whole(const struct param_spec *param)
{
	return param->curve == CURVE_STEPPED || param->curve == CURVE_CYCLIC ||
	       param->unit == UNIT_MIDI_NOTE || param->unit == UNIT_SEMITONES ||
	       param->unit == UNIT_BPM || param->unit == UNIT_PERCENT;
}

/* Note values alternate between plain and dotted: 1, 1.5, 2, 3, 4, 6... */
static double nearest_note_value(double value)
{
	double halves = round(2 * log2(value));
	return exp2(floor(halves / 2)) * (fmod(halves, 2) != 0 ? 1.5 : 1);
}

/* A finger cannot hit A4 or unity on a bare slider, so sliders stop at musical values. */
static double musical(const struct param_spec *param, double value)
{
	if (is_whole(param))
		return round(value);
	if (param->curve != CURVE_EXPONENTIAL)
		return value;
	if (param->unit == UNIT_THIRTY_SECONDS)
		return nearest_note_value(value);
	return param->unit == UNIT_FACTOR ? exp2(round(12 * log2(value)) / 12) : value;
}

static double notch_of(const struct param_spec *param)
{
	if (is_whole(param))
		return 1 / (param->max - param->min);
	if (param->curve != CURVE_EXPONENTIAL)
		return 0;
	return (param->unit == UNIT_THIRTY_SECONDS ? 0.5 : 1 / 12.0) /
	       log2(param->max / param->min);
}

static void show_slider(const struct form *form, struct box box, int index)
{
	const struct param_spec *param = &tangible_spec(form->tangible)->params[index];
	struct words value = units_param(form->tangible, index);
	struct slider slider = {param->label, value.text,
				param_to_travel(param, form->tangible->params[index]),
				notch_of(param), param->min < 0 ? param_to_travel(param, 0) : 0};
	if (widget_slider(form, box, &slider))
		form_set(form, musical(param, param_from_travel(param, slider.travel)), "%s",
			 param->name);
}

static void show_buttons(const struct form *form, struct box box, int index, int count)
{
	const struct param_spec *param = &tangible_spec(form->tangible)->params[index];
	double value = param->curve == CURVE_CYCLIC ? tangible_current_part(form->tangible)
						    : round(form->tangible->params[index]);
	struct box buttons = form_cut(&box, box.width - LABEL_WIDTH - FORM_GAP);
	form_text(form, (struct point){box.x + 12, box_centre(box).y},
		  (struct text_style){FORM_TEXT, color_white(0.8), ALIGN_LEFT, box.width - 8},
		  param->label);
	for (int i = 0; i < count; i++) {
		if (widget_button(form, form_column(buttons, i, count),
				  units_value(param, param->min + i).text, param->min + i == value))
			form_set(form, param->min + i, "%s", param->name);
	}
}

void widget_param(const struct form *form, struct box box, int index)
{
	const struct param_spec *param = &tangible_spec(form->tangible)->params[index];
	bool on = form->tangible->params[index] >= 0.5;
	double count = param->max - param->min + 1;
	if (param->unit == UNIT_SWITCH) {
		if (widget_toggle(form, box, param->label, on))
			form_set(form, !on, "%s", param->name);
	} else if (param->unit == UNIT_INDEX && count <= MOST_BUTTONS &&
		   box.width >= LEAST_WIDTH_FOR_BUTTONS) {
		show_buttons(form, box, index, (int)count);
	} else {
		show_slider(form, box, index);
	}
}

void widget_params(struct form *form, int first, int end)
{
	const struct type_spec *spec = tangible_spec(form->tangible);
	int acting[MAX_PARAMS];
	int count = 0;
	for (int i = first; i < MIN(end, spec->param_count); i++) {
		if (param_acts_in(&spec->params[i], form->tangible->subtype))
			acting[count++] = i;
	}
	int columns = count > MOST_IN_ONE_COLUMN ? 2 : 1;
	struct box row = {0};
	for (int i = 0; i < count; i++) {
		if (i % columns == 0)
			row = form_row(form, FORM_ROW);
		widget_param(form, form_column(row, i % columns, columns), acting[i]);
	}
}
