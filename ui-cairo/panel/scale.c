/* A Tonalizer's key and scale, on a keyboard. */
#include "ui-cairo/panel/pages.h"

#define WHITE_KEYS 7
#define SCALES_IN_ROW 3

/* A digit for each semitone above the key. */
static const struct {
	const char *name;
	const char *notes;
} scales[] = {
	{"Major", "101011010101"},       {"Minor", "101101011010"},
	{"Harmonic", "101101011001"},    {"Major penta", "101010010100"},
	{"Minor penta", "100101010010"}, {"Blues", "100101110010"},
	{"Dorian", "101101010110"},      {"Phrygian", "110101011010"},
	{"Chromatic", "111111111111"},
};

static const struct tone *tone_of(const struct form *form)
{
	return &form->tangible->tones[tangible_current_part(form->tangible)];
}

static int key_of(const struct form *form)
{
	return ((int)lround(tone_of(form)->key) + SCALE_NOTES) % SCALE_NOTES;
}

static void set_degree(const struct form *form, int degree, bool on)
{
	form_set(form, on, "tone.%d.scale.%d", tangible_current_part(form->tangible), degree);
}

static void build_keys(struct form *form)
{
	struct box row = form_row(form, 32);
	for (int key = 0; key < SCALE_NOTES; key++) {
		if (widget_button(form, form_column(row, key, SCALE_NOTES), units_pitch_class(key),
				  key == key_of(form)))
			form_set(form, key, "tone.%d.key", tangible_current_part(form->tangible));
	}
}

static void build_keyboard(struct form *form)
{
	static const double columns[SCALE_NOTES] = {0, 0.5, 1, 1.5, 2, 3, 3.5, 4, 4.5, 5, 5.5, 6};
	struct box upper = form_row(form, 44);
	struct box lower = form_row(form, 44);
	for (int note = 0; note < SCALE_NOTES; note++) {
		int degree = (note - key_of(form) + SCALE_NOTES) % SCALE_NOTES;
		bool on = tone_of(form)->scale[degree] >= 0.5;
		struct box box =
			form_column(fraction(columns[note]) > 0 ? upper : lower, 0, WHITE_KEYS);
		box.x += columns[note] * (box.width + FORM_GAP);
		if (widget_button(form, box, units_pitch_class(note), on))
			set_degree(form, degree, !on);
	}
}

static bool is_scale(const struct tone *tone, const char *notes)
{
	for (int degree = 0; degree < SCALE_NOTES; degree++) {
		if ((tone->scale[degree] >= 0.5) != (notes[degree] == '1'))
			return false;
	}
	return true;
}

static void build_scales(struct form *form)
{
	struct box row = {0};
	for (int i = 0; i < (int)G_N_ELEMENTS(scales); i++) {
		if (i % SCALES_IN_ROW == 0)
			row = form_row(form, 30);
		bool tapped =
			widget_button(form, form_column(row, i % SCALES_IN_ROW, SCALES_IN_ROW),
				      scales[i].name, is_scale(tone_of(form), scales[i].notes));
		for (int degree = 0; tapped && degree < SCALE_NOTES; degree++)
			set_degree(form, degree, scales[i].notes[degree] == '1');
	}
}

static void build(struct form *form)
{
	widget_param(form, form_row(form, 30), TONALIZER_CURRENT_TRACK);
	widget_heading(form, "Key");
	build_keys(form);
	widget_heading(form, "Notes");
	build_keyboard(form);
	widget_heading(form, "Scale");
	build_scales(form);
}

static bool suits(const struct tangible *tangible)
{
	return tangible->type == TYPE_TONALIZER;
}

const struct page scale_page = {"Scale", suits, build};
