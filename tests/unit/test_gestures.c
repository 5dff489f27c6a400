/* The recogniser, the panels and the history together, without a window or a bus. */
#include "model/connect.h"
#include "model/handle.h"
#include "scene/history.h"
#include "scene/holds.h"
#include "ui-cairo/panel/frame.h"
#include "ui-cairo/panel/panel.h"
#include "ui-cairo/touch/keys.h"
#include "ui-cairo/touch/recogniser.h"

#include "unit.h"

enum {
	TONE = 1,
	LOOP,
	STEPS,
	FILTER
};

struct sent {
	char *line;
	struct edit_tag tag;
};

struct rig {
	struct view view;
	struct scene *scene;
	struct recogniser *recogniser;
	struct history *history;
	struct holds *holds;
	GArray *sent; /* on its way to the scene */
};

static void on_edit(void *data, const struct control *control, struct edit_tag tag)
{
	struct sent sent = {control_format(control), tag};
	g_array_append_val(((struct rig *)data)->sent, sent);
}

static void deliver(struct rig *rig)
{
	for (size_t i = 0; i < rig->sent->len; i++) {
		struct sent *sent = &g_array_index(rig->sent, struct sent, i);
		g_auto(GStrv) words = NULL;
		int count = 0;
		struct control control;
		assert_true(g_shell_parse_argv(sent->line, &count, &words, NULL));
		assert_true(control_init_words(&control, words, count, NULL));
		if (sent->tag.held
			    ? !holds_apply(rig->holds, rig->scene, &control, HOLD_LEASE_MS, NULL)
			    : !history_apply(rig->history, rig->scene, &control, sent->tag.gesture,
					     0, NULL))
			fail_msg("the scene refused %s", sent->line);
		control_finish(&control);
		g_free(sent->line);
	}
	g_array_set_size(rig->sent, 0);
	scene_connect(rig->scene);
	view_set_scene(&rig->view, rig->scene);
}

static struct tangible *get(const struct rig *rig, int32_t id)
{
	struct tangible *tangible = scene_find(rig->scene, id);
	assert_non_null(tangible);
	return tangible;
}

static int set_up(void **state)
{
	struct rig *rig = *state = g_new0(struct rig, 1);
	view_init(&rig->view, signals_create_private(NULL));
	layout_init(&rig->view.layout, 1920, 1080, NULL);
	rig->view.outlets = (struct view_outlets){.edit = on_edit, .data = rig};
	rig->scene = scene_create();
	rig->recogniser = recogniser_create(&rig->view);
	rig->history = history_create();
	rig->holds = holds_create();
	rig->sent = g_array_new(false, false, sizeof(struct sent));
	scene_put(rig->scene, tangible_create(TYPE_OSCILLATOR, TONE));
	scene_put(rig->scene, tangible_create(TYPE_LOOP, LOOP));
	scene_put(rig->scene, tangible_create(TYPE_SEQUENCER, STEPS));
	scene_put(rig->scene, tangible_create(TYPE_FILTER, FILTER));
	handle_put_down(rig->scene, get(rig, TONE), 0, -0.6, 0);
	handle_put_down(rig->scene, get(rig, LOOP), -0.6, 0, 0);
	handle_put_down(rig->scene, get(rig, STEPS), 0.5, -0.6, 0);
	deliver(rig);
	return 0;
}

static int tear_down(void **state)
{
	struct rig *rig = *state;
	g_array_unref(rig->sent);
	holds_destroy(rig->holds);
	history_destroy(rig->history);
	recogniser_destroy(rig->recogniser);
	view_finish(&rig->view);
	scene_destroy(rig->scene);
	g_free(rig);
	return 0;
}

static void down(struct rig *rig, int finger, struct point at)
{
	recogniser_down(rig->recogniser, (struct finger_id){SOURCE_SCREEN, finger}, at);
	deliver(rig);
}

static void move(struct rig *rig, int finger, struct point at)
{
	recogniser_move(rig->recogniser, (struct finger_id){SOURCE_SCREEN, finger}, at);
	deliver(rig);
}

static void up(struct rig *rig, int finger)
{
	recogniser_up(rig->recogniser, (struct finger_id){SOURCE_SCREEN, finger});
	deliver(rig);
}

static void drag(struct rig *rig, struct point from, struct point to)
{
	down(rig, 0, from);
	for (int i = 1; i <= 10; i++)
		move(rig, 0, point_between(from, to, i / 10.0));
	up(rig, 0);
}

static void tap(struct rig *rig, struct point at)
{
	down(rig, 0, at);
	up(rig, 0);
}

static void press(struct rig *rig, const char *key)
{
	keys_press(&rig->view, key, false);
	deliver(rig);
}

static struct point around(const struct rig *rig, int32_t id, double radius, double angle)
{
	return point_add(anatomy_centre(get(rig, id)), point_polar(radius, angle));
}

#define AT(x, y) ((struct point){x, y})
#define EFFECTS_SPOT point_polar(DOCK_TRAY_RADIUS, dock_corner_angle(1))
#define EFFECTS_TIP point_polar(1.295, dock_corner_angle(1))

static void a_drag_from_the_dock_is_one_step_to_undo_and_redo(void **state)
{
	struct rig *rig = *state;
	drag(rig, EFFECTS_SPOT, AT(0.3, 0.2));
	assert_false(get(rig, FILTER)->docked);
	assert_near(get(rig, FILTER)->x, 0.3, 1e-9);
	press(rig, "Ctrl+Z");
	assert_true(get(rig, FILTER)->docked);
	press(rig, "Ctrl+Shift+Z");
	assert_false(get(rig, FILTER)->docked);
	assert_near(get(rig, FILTER)->y, 0.2, 1e-9);
}

static void the_rim_docks_and_the_bin_deletes(void **state)
{
	struct rig *rig = *state;
	drag(rig, AT(-0.6, 0), AT(-1.2, 0));
	assert_true(get(rig, LOOP)->docked);
	drag(rig, EFFECTS_SPOT, EFFECTS_TIP);
	assert_null(scene_find(rig->scene, FILTER));
	press(rig, "Ctrl+Z");
	assert_int_equal(get(rig, FILTER)->type, TYPE_FILTER);
}

static void two_fingers_turn_while_a_third_slides(void **state)
{
	struct rig *rig = *state;
	down(rig, 1, AT(0, -0.6));
	down(rig, 2, around(rig, TONE, 0.15, 0));
	down(rig, 3, around(rig, LOOP, ARC_RADIUS, anatomy_arc_angle(SIDE_RIGHT, 1)));
	for (int i = 1; i <= 10; i++) {
		move(rig, 2, around(rig, TONE, 0.15, i * TAU / 40));
		move(rig, 3,
		     around(rig, LOOP, ARC_RADIUS, anatomy_arc_angle(SIDE_RIGHT, 1 - 0.075 * i)));
	}
	for (int finger = 1; finger <= 3; finger++)
		up(rig, finger);
	assert_near(get(rig, TONE)->params[OSCILLATOR_MIDIFREQ], 57 + 6, 1e-6);
	assert_near(get(rig, LOOP)->params[LOOP_AMP], 0.25, 1e-6);
	assert_int_equal(rig->view.panel.sheet, SHEET_NONE);
	press(rig, "Ctrl+Z");
	assert_near(get(rig, LOOP)->params[LOOP_AMP], 1, 0);
	assert_near(get(rig, TONE)->params[OSCILLATOR_MIDIFREQ], 57 + 6, 1e-6);
}

static void undo_leaves_what_a_tracker_did_meanwhile(void **state)
{
	struct rig *rig = *state;
	recogniser_wheel(rig->recogniser, AT(0, -0.6), 2);
	deliver(rig);
	assert_near(get(rig, TONE)->params[OSCILLATOR_MIDIFREQ], 59, 1e-9);
	handle_slide(rig->scene, get(rig, TONE), 0.1, -0.5);
	press(rig, "Ctrl+Z");
	assert_near(get(rig, TONE)->params[OSCILLATOR_MIDIFREQ], 57, 0);
	assert_near(get(rig, TONE)->x, 0.1, 0);
}

static void a_stroke_toggles_a_line_even_from_on_top_of_it(void **state)
{
	struct rig *rig = *state;
	drag(rig, AT(-0.02, -0.3), AT(0.2, -0.3));
	assert_true(get(rig, TONE)->muted);
	drag(rig, AT(0.2, -0.3), AT(-0.2, -0.3));
	assert_false(get(rig, TONE)->muted);
}

static void a_held_line_is_muted_until_the_finger_lifts_or_the_lease_ends(void **state)
{
	struct rig *rig = *state;
	down(rig, 0, AT(0, -0.3));
	assert_true(get(rig, TONE)->muted);
	up(rig, 0);
	assert_false(get(rig, TONE)->muted);
	down(rig, 0, AT(0, -0.3));
	holds_expire(rig->holds, rig->scene, HOLD_LEASE_MS - 1);
	assert_true(get(rig, TONE)->muted);
	holds_expire(rig->holds, rig->scene, HOLD_LEASE_MS);
	assert_false(get(rig, TONE)->muted);
}

static void a_tapped_slot_names_its_file_for_five_seconds_then_fades(void **state)
{
	struct rig *rig = *state;
	edits_fill_slot(&rig->view, edits_begin(&rig->view), LOOP, 2, "a\\b/<i>.wav");
	tap(rig, around(rig, LOOP, ARC_RADIUS, anatomy_arc_angle(SIDE_LEFT, 2.5 / 4)));
	assert_int_equal(tangible_current_part(get(rig, LOOP)), 2);
	double opacity = 0;
	assert_string_equal(captions_get(rig->view.captions, LOOP, 5, &opacity), "<i>.wav");
	assert_near(opacity, 1, 0);
	captions_get(rig->view.captions, LOOP, 5.25, &opacity);
	assert_near(opacity, 0.5, 1e-9);
	assert_null(captions_get(rig->view.captions, LOOP, 5.5, &opacity));
}

static void steps_toggle_by_a_tap_and_take_a_volume_from_a_drag(void **state)
{
	struct rig *rig = *state;
	const struct sequence *sequence = get(rig, STEPS)->sequences;
	tap(rig, around(rig, STEPS, RING_RADIUS, anatomy_ring_angle(16, 12)));
	assert_near(sequence->steps[12], 1, 0);
	drag(rig, around(rig, STEPS, RING_RADIUS, 0), around(rig, STEPS, 0.156, 0));
	assert_near(sequence->steps[4], 1, 0);
	assert_near(sequence->volumes[4], 0.5, 0.01);
}

static void the_palette_makes_an_object_in_one_step(void **state)
{
	struct rig *rig = *state;
	tap(rig, EFFECTS_TIP);
	struct box box = panel_box(&rig->view);
	tap(rig, AT(box.x + 150 * rig->view.layout.pt, box.y + 120 * rig->view.layout.pt));
	assert_int_equal(get(rig, 1000)->subtype, FILTER_BANDPASS);
	assert_false(get(rig, 1000)->docked);
	press(rig, "Ctrl+Z");
	assert_null(scene_find(rig->scene, 1000));
}

/* Nudges a finger all over the open page, and returns the edits that it would send. */
static void sweep_page(struct rig *rig, GString *lines)
{
	struct panel opened = rig->view.panel;
	struct box box = panel_box(&rig->view);
	double pt = rig->view.layout.pt;
	assert_true(box.height < 2);
	for (int y = 10; y * pt < box.height; y += 14) {
		for (int x = 60; x < PANEL_WIDTH_PT; x += 140) {
			struct form_touch touch = {.start = AT(x, y), .at = AT(x, y)};
			for (touch.phase = PHASE_DOWN; touch.phase <= PHASE_UP; touch.phase++)
				panel_touch(&rig->view, &touch);
			rig->view.panel = opened;
		}
	}
	for (size_t i = 0; i < rig->sent->len; i++) {
		g_autofree char *line = g_array_index(rig->sent, struct sent, i).line;
		g_string_append(lines, line);
	}
	g_array_set_size(rig->sent, 0);
}

static void check_panel(struct rig *rig, enum tangible_type type, int subtype)
{
	const struct type_spec *spec = catalog_type(type);
	scene_put(rig->scene, tangible_create(type, 9));
	get(rig, 9)->subtype = subtype;
	panel_open(&rig->view, SHEET_OBJECT, 9, true);
	g_autoptr(GString) lines = g_string_new("");
	const struct page *pages[MAX_PAGES];
	for (int page = pages_for(get(rig, 9), pages); page-- > 0;) {
		frame_turn_to(&rig->view, page);
		sweep_page(rig, lines);
	}
	for (int i = 0; i < spec->param_count; i++) {
		if (param_acts_in(&spec->params[i], subtype))
			assert_contains(lines->str,
					units_words("set 9 %s ", spec->params[i].name).text);
	}
	if (spec->has_envelope)
		assert_contains(lines->str, "envelope.release");
	if (type == TYPE_TONALIZER)
		assert_contains(lines->str, "tone.0.scale.11");
	if (type == TYPE_SEQUENCER && subtype != SEQUENCER_RANDOM)
		assert_contains(lines->str,
				subtype == SEQUENCER_TENORI ? ".tenori12." : ".step_frequencies.");
}

static void every_parameter_of_the_catalog_is_on_a_panel(void **state)
{
	for (enum tangible_type type = TYPE_OUTPUT + 1; type < TYPE_COUNT; type++) {
		for (int subtype = 0; subtype < catalog_type(type)->subtype_count; subtype++)
			check_panel(*state, type, subtype);
	}
}

static void a_projector_draws_each_point_where_the_tracker_sees_it(void **state)
{
	struct calibration calibration = {true, false, 1.5, 1.1, 30, 0.1, -0.2};
	struct pose placed = calibration_apply(&calibration, (struct pose){0.5, -0.25});
	struct layout layout;
	layout_init(&layout, 800, 600, &calibration);
	struct point pixel = layout_to_pixels(&layout, AT(placed.x, placed.y));
	assert_near(pixel.x, 600, 1e-6);
	assert_near(pixel.y, 225, 1e-6);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(a_drag_from_the_dock_is_one_step_to_undo_and_redo,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(the_rim_docks_and_the_bin_deletes, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(two_fingers_turn_while_a_third_slides, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(undo_leaves_what_a_tracker_did_meanwhile, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(a_stroke_toggles_a_line_even_from_on_top_of_it,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(
			a_held_line_is_muted_until_the_finger_lifts_or_the_lease_ends, set_up,
			tear_down),
		cmocka_unit_test_setup_teardown(
			a_tapped_slot_names_its_file_for_five_seconds_then_fades, set_up,
			tear_down),
		cmocka_unit_test_setup_teardown(steps_toggle_by_a_tap_and_take_a_volume_from_a_drag,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(the_palette_makes_an_object_in_one_step, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(every_parameter_of_the_catalog_is_on_a_panel,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(
			a_projector_draws_each_point_where_the_tracker_sees_it, set_up, tear_down),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
