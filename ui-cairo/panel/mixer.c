/* A kit's mixer, drawn from its bank's strips. The top shows the channels and the outputs as
 * faders. Tapping a name opens that strip: its knobs, its effects, and the faders of what is inside
 * it. The panel's `choice` says which strip and effect are open, and its `scroll` the first fader.
 */
#include <string.h>

#include "model/mix.h"
#include "model/sampleplay.h"
#include "ui-cairo/draw/icons.h"
#include "ui-cairo/panel/pages.h"

#define FADERS 6
#define FADER_HEIGHT 120
#define SMALL_ROW 28
#define TOP_LEVEL 2.0 /* of a fader, whose travel is the square root of its share of this */
#define METER_RANGE_DB 60
#define TRAVEL_STEPS 100000
#define SHOWN_EFFECTS 4
#define NO_STRIP (-1)
#define STRIP_CHOICES (BANK_MAX_STRIPS + 1)

struct desk {
	struct form *form;
	const struct bank *bank;
	GHashTable *changes;
};

static void open_strip(const struct desk *desk, int strip, int effect)
{
	desk->form->changing->panel.choice = effect * STRIP_CHOICES + strip + 1;
	desk->form->changing->panel.scroll = 0;
}

static int owner_of(const struct bank *bank, size_t index)
{
	const struct bank_strip *strip = &bank->strips[index];
	bool on_top =
		strip->kind == STRIP_OUTPUT || bank->strips[strip->parent].kind == STRIP_OUTPUT;
	return on_top ? NO_STRIP : (int)strip->parent;
}

static struct words level_words(double level)
{
	return units_value(&(struct param_spec){.unit = UNIT_GAIN, .max = TOP_LEVEL}, level);
}

static void build_fader(const struct desk *desk, struct box box, int index)
{
	const struct form *form = desk->form;
	const struct bank_strip *strip = &desk->bank->strips[index];
	const char *path = bank_text(desk->bank, strip->path);
	double level = mix_changed(desk->changes, path, &mix_knobs[MIX_LEVEL], strip->level);
	double travel = fmin(sqrt(fmax(level, 0) / TOP_LEVEL), 1);
	struct box name = {box.x, box.y + box.height - SMALL_ROW, box.width, SMALL_ROW};
	struct box track = {box.x, box.y + 18, box.width, FADER_HEIGHT};
	struct box whole = track;
	struct box meter = form_cut(&track, 8);
	double peak = signals_meter(form->view->signals, form->tangible->id, index);
	widget_meter(form, meter, fmax(1 + 20 * log10(fmax(peak, 1e-6)) / METER_RANGE_DB, 0));
	form_plate(form, track, FORM_RADIUS, FORM_WELL);
	double top = track.y + (track.height - 6) * (1 - travel);
	struct color accent = strip->kind == STRIP_OUTPUT ? color_white(0.85) : form->accent;
	form_plate(form, (struct box){track.x, top, track.width, track.y + track.height - top}, 3,
		   color_faded(accent, 0.3));
	form_plate(form, (struct box){track.x, top, track.width, 6}, 3, accent);
	form_text(form, (struct point){box_centre(box).x, box.y + 7},
		  (struct text_style){11, color_white(0.7), ALIGN_CENTRE, box.width},
		  level_words(level).text);
	form_plate(form, name, FORM_RADIUS, color_white(0.14));
	form_text(form, box_centre(name),
		  (struct text_style){11, color_white(0.92), ALIGN_CENTRE, name.width - 2},
		  bank_text(desk->bank, strip->name));
	if (form_tapped(form, name))
		open_strip(desk, index, 0);
	struct form_touch *touch = form_grip(form, whole);
	if (touch && touch->phase == PHASE_DOWN)
		touch->memory = (int)(travel * TRAVEL_STEPS);
	if (!touch || touch->phase != PHASE_MOVE)
		return;
	travel = CLAMP((double)touch->memory / TRAVEL_STEPS +
			       (touch->start.y - touch->at.y) / track.height,
		       0, 1);
	form_set(form, round(1000 * TOP_LEVEL * travel * travel) / 1000, MIX_PREFIX "%s.level",
		 path);
}

static void build_faders(const struct desk *desk, int owner)
{
	struct form *form = desk->form;
	g_autoptr(GArray) members = g_array_new(false, false, sizeof(int));
	for (int outputs = 0; outputs < 2; outputs++) {
		for (int i = 0; i < (int)desk->bank->counts[BANK_STRIPS]; i++) {
			if (owner_of(desk->bank, (size_t)i) == owner &&
			    (desk->bank->strips[i].kind == STRIP_OUTPUT) == outputs)
				g_array_append_val(members, i);
		}
	}
	int count = (int)members->len;
	if (count == 0)
		return;
	int last = MAX(count - FADERS, 0);
	int first = CLAMP(form->view->panel.scroll, 0, last);
	struct box row = form_row(form, 18 + FADER_HEIGHT + FORM_GAP + SMALL_ROW);
	for (int i = 0; i < MIN(count, FADERS); i++)
		build_fader(desk, form_column(row, i, CLAMP(count, 3, FADERS)),
			    g_array_index(members, int, first + i));
	if (last == 0)
		return;
	row = form_row(form, SMALL_ROW);
	form_text(form, box_centre(row), (struct text_style){12, color_white(0.6), ALIGN_CENTRE},
		  units_words("%d–%d of %d", first + 1, first + FADERS, count).text);
	if (first > 0 && widget_button(form, form_column(row, 0, 4), "‹", false))
		form->changing->panel.scroll = MAX(first - FADERS, 0);
	if (first < last && widget_button(form, form_column(row, 3, 4), "›", false))
		form->changing->panel.scroll = MIN(first + FADERS, last);
}

/* A range that spans decades is travelled by ratios, and one that starts at 0 finely there. */
static double travel_of(const struct mix_param *param, double value)
{
	if (param->min > 0)
		return log(value / param->min) / log(param->max / param->min);
	double share = (value - param->min) / (param->max - param->min);
	return param->min == 0 && param->max > 1 ? sqrt(share) : share;
}

static double value_at(const struct mix_param *param, double travel)
{
	if (param->min > 0)
		return param->min * pow(param->max / param->min, travel);
	return param->min + (param->max - param->min) *
				    (param->min == 0 && param->max > 1 ? travel * travel : travel);
}

static void build_knob(const struct desk *desk, struct box box, const char *path,
		       struct mix_param param, double preset)
{
	double value = mix_changed(desk->changes, path, &param, preset);
	value = CLAMP(value, param.min, param.max);
	bool is_level = strcmp(param.name, mix_knobs[MIX_LEVEL].name) == 0;
	struct words shown =
		param.choices ? units_words("%s", param.choices[lround(value)])
		: is_level    ? level_words(value)
			      : units_words("%.*f %s", fabs(value) < 10 ? 2 : 0, value, param.unit);
	struct slider slider = {param.label, shown.text, travel_of(&param, value), 0,
				param.min < 0 ? travel_of(&param, 0) : 0};
	if (!widget_slider(desk->form, box, &slider))
		return;
	double step = param.choices                ? 1
		      : param.max - param.min > 20 ? 10
		      : param.min < 0              ? 100
						   : 1000;
	form_set(desk->form, round(value_at(&param, slider.travel) * step) / step,
		 MIX_PREFIX "%s.%s", path, param.name);
}

static void build_knobs(const struct desk *desk, const struct bank_strip *strip)
{
	const double presets[MIX_KNOB_COUNT] = {strip->level, strip->pan, strip->semitones};
	for (size_t i = 0; i < MIX_KNOB_COUNT; i++) {
		struct mix_param param = mix_knobs[i];
		param.max = i == MIX_LEVEL ? TOP_LEVEL : i == MIX_PITCH ? 12 : param.max;
		param.min = i == MIX_PITCH ? -12 : param.min;
		if (strip->knobs & 1U << i)
			build_knob(desk, form_row(desk->form, SMALL_ROW),
				   bank_text(desk->bank, strip->path), param, presets[i]);
	}
}

/* Only audio knows a plugin's ranges, so its controls get one around the preset's value. */
static void build_controls(const struct desk *desk, const struct bank_effect *effect,
			   const char *path)
{
	struct box row = {0};
	for (uint32_t i = 0;
	     effect->type < MIX_EFFECT_COUNT && i < MIN(effect->controls.count, MIX_MAX_PARAMS);
	     i++) {
		const struct bank_control *control =
			&desk->bank->controls[effect->controls.first + i];
		struct mix_param param = mix_effect_param(&mix_effects[effect->type], i,
							  bank_text(desk->bank, control->name));
		if (effect->type == MIX_LADSPA) {
			param.max = fmax(2 * fabsf(control->value), 1);
			param.min = control->value < 0 ? -param.max : 0;
		}
		if (i % 2 == 0)
			row = form_row(desk->form, SMALL_ROW);
		build_knob(desk, form_column(row, (int)i % 2, 2), path, param, control->value);
	}
}

static void build_effects(const struct desk *desk, int index, int chosen)
{
	const struct bank_strip *strip = &desk->bank->strips[index];
	int count = (int)strip->effects.count;
	if (count == 0)
		return;
	const struct bank_effect *effects = &desk->bank->effects[strip->effects.first];
	chosen = CLAMP(chosen, 0, count - 1);
	int shown = MIN(count, SHOWN_EFFECTS);
	int first = CLAMP(chosen - 1, 0, count - shown);
	const char *labels[SHOWN_EFFECTS];
	for (int i = 0; i < shown; i++) {
		const struct bank_effect *effect = &effects[first + i];
		labels[i] = effect->type < MIX_LADSPA ? mix_effects[effect->type].name
						      : bank_text(desk->bank, effect->plugin);
	}
	int picked = widget_choice(desk->form, form_row(desk->form, SMALL_ROW), labels, shown,
				   chosen - first);
	if (picked >= 0)
		open_strip(desk, index, first + picked);
	g_autofree char *path = mix_effect_path(bank_text(desk->bank, strip->path), (size_t)chosen);
	build_controls(desk, &effects[chosen], path);
}

static void build_strip(const struct desk *desk, int index, int effect)
{
	static const char *const kinds[STRIP_KIND_COUNT] = {"Output", "Channel", "Instrument",
							    "Layer"};
	const struct bank_strip *strip = &desk->bank->strips[index];
	struct box row = form_row(desk->form, 30);
	struct box name = form_cut(&row, row.width - 44 - FORM_GAP);
	form_text(desk->form, (struct point){name.x + 4, box_centre(name).y},
		  (struct text_style){FORM_TEXT, color_white(0.92), ALIGN_LEFT, name.width - 90,
				      true},
		  bank_text(desk->bank, strip->name));
	form_text(desk->form, (struct point){name.x + name.width, box_centre(name).y},
		  (struct text_style){12, color_white(0.5), ALIGN_RIGHT}, kinds[strip->kind]);
	if (widget_glyph_button(desk->form, row, GLYPH_BACK, false))
		open_strip(desk, owner_of(desk->bank, (size_t)index), 0);
	build_knobs(desk, strip);
	build_effects(desk, index, effect);
}

static void build_saving(const struct desk *desk)
{
	struct form *form = desk->form;
	const struct view_outlets *outlets = &form->view->outlets;
	struct box row = form_row(form, SMALL_ROW);
	if (widget_button(form, form_column(row, 0, 2), "Undo changes", false))
		form_set_text(form, "instrument.0.mix", "");
	if (desk->bank->header->is_preset && !form->view->kiosk &&
	    widget_button(form, form_column(row, 1, 2), "Save to preset", false) &&
	    outlets->save_mix)
		outlets->save_mix(outlets->data, form->tangible);
}

static void build(struct form *form)
{
	const struct bank *bank = banks_view(form->view->banks, form->tangible->filename,
					     view_asset(form->view, form->tangible, 0));
	if (!bank) {
		widget_heading(form, "The kit is not loaded here");
		return;
	}
	g_autoptr(GHashTable) changes = mix_changes_parse(*sampleplay_mix(form->tangible));
	struct desk desk = {form, bank, changes};
	int open = form->view->panel.choice % STRIP_CHOICES - 1;
	open = open < (int)bank->counts[BANK_STRIPS] ? open : NO_STRIP;
	if (open >= 0)
		build_strip(&desk, open, form->view->panel.choice / STRIP_CHOICES);
	build_faders(&desk, open);
	if (open < 0)
		build_saving(&desk);
}

static bool suits(const struct tangible *tangible)
{
	return tangible->type == TYPE_SAMPLEPLAY &&
	       g_regex_match_simple("\\.ya?ml$", tangible->filename, G_REGEX_CASELESS | G_REGEX_RAW,
				    0);
}

const struct page mixer_page = {"Mixer", suits, build, .live = true};
