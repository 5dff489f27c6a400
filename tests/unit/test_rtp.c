#include <locale.h>

#include "ipc/scene_codec.h"
#include "scene/patch/rtp.h"

#include "unit.h"

#define PATCH(tangibles) "<reactablepatch><tangibles>" tangibles "</tangibles></reactablepatch>"

/* Everything in it is odd in some way. */
static const char untidy[] =
	"<?xml version='1.0'?>\n<!-- head -->\n<ReactablePatch xmlns:o='urn:o' o:k='1'>\n"
	"<background color='0;0,5' wobble='3'/>\n"
	"<details><authors><author>A</author><author/></authors><title>T</title></details>\n"
	"<tangibles>\n"
	"<tangible type='Output'/>\n"
	"<tangible type=' oscillator' ID='1' X='0,50' amp='7' docked='true' subtype='warble'>"
	"<envelope attack='10' points_x='0,1' points_y='0,1,.5'/><hardlink to='2' muted='1'/>"
	"<hardlink to='2'/><hardlink to='x'/><hardlink to='3'/></tangible>\n"
	"<tangible type='Filter' id='1' freq='3'/>\n"
	"<tangible type='Loop' id='2'><loop order='1' filename='a'/><loop order='2'/></tangible>\n"
	"<tangible type='Loop' id='3'><loop order='2' beats='4'/></tangible>\n"
	"<tangible type='Loop' id='4'><loop order='9'/><loop order='0'/><loop order='0' beats='2'/>"
	"<loop/><loop order='-1' filename='e'/></tangible>\n"
	"</tangibles><tangibles>\n"
	"<tangible type='Sequencer' id='5'><sequence steps='1 0 1' volumes='1.0,,0.50,'"
	" rows='1,1,1,1,1,1,1,1,1,1,1,1,0,0,0'/></tangible>\n"
	"<tangible type='Theremin' id='6' o:x='9'><antenna/></tangible>\n"
	"<tangible type='Sampleplay' id='7'><instrument/></tangible>\n"
	"<tangible type='Delay' id='8'><envelope duration='100'/></tangible>\n"
	"<tangible id='9'/>\n"
	"</tangibles><author name='B'/><patch name='P'/></ReactablePatch>\n";

static struct scene *read_text(const char *text)
{
	g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
	g_autoptr(GError) error = NULL;
	struct scene *scene = rtp_read(bytes, "p", &error);
	if (!scene)
		fail_msg("%s in:\n%s", error->message, text);
	assert_non_null(scene);
	return scene;
}

static char *write_text(const struct scene *scene)
{
	g_autoptr(GBytes) bytes = rtp_write(scene, NULL);
	assert_non_null(bytes);
	return g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

/* All that the bus carries of a scene, its warnings aside. */
static GBytes *essence(struct scene *scene)
{
	g_ptr_array_set_size(scene->warnings, 0);
	for (size_t i = 0; i < scene->tangibles->len; i++)
		scene_at(scene, i)->line = 0;
	struct pack pack;
	pack_init(&pack);
	scene_pack(&pack, scene, NULL);
	GBytes *bytes = g_bytes_new(pack.bytes->data, pack.bytes->len);
	pack_finish(&pack);
	return bytes;
}

/* Takes the scene, and returns what reading the saved one gives. */
static struct scene *through_a_file(struct scene *scene)
{
	g_autofree char *text = write_text(scene);
	struct scene *again = read_text(text);
	g_autoptr(GBytes) before = essence(scene);
	g_autoptr(GBytes) after = essence(again);
	if (!g_bytes_equal(before, after))
		fail_msg("the scene did not survive being saved as:\n%s", text);
	scene_destroy(scene);
	return again;
}

static int draw(GRand *random, int count)
{
	return g_rand_int_range(random, 0, count);
}

static void draw_text(GRand *random, char **text)
{
	static const char *const texts[] = {"a & <b> \"c\" 'd'", "caf\u00e9\\x.wav", "&amp;]]>",
					    "x"};
	g_free(*text);
	*text = g_strdup(texts[draw(random, G_N_ELEMENTS(texts))]);
}

static void change_part(GRand *random, const struct part_spec *spec, void *part)
{
	const struct field_spec *field = &spec->fields[draw(random, spec->field_count)];
	if (field->kind == FIELD_NUMBERS)
		field_numbers(field, part)[draw(random, field->count)] =
			g_rand_double_range(random, field->min, field->max);
	else
		draw_text(random, field_text(field, part));
}

static void change_hardlinks(GRand *random, struct tangible *tangible)
{
	int32_t to = draw(random, 5);
	int index = tangible_find_hardlink(tangible, to);
	if (index < 0)
		tangible->hardlinks[tangible->hardlink_count++] =
			(struct hardlink){to, g_rand_boolean(random)};
	else if (g_rand_boolean(random))
		tangible->hardlinks[index].muted = !tangible->hardlinks[index].muted;
	else
		tangible->hardlinks[index] = tangible->hardlinks[--tangible->hardlink_count];
}

static void change_tangible(GRand *random, struct tangible *tangible)
{
	const struct type_spec *spec = tangible_spec(tangible);
	int kind = draw(random, 6);
	if (kind == 0 && spec->param_count) {
		int index = draw(random, spec->param_count);
		tangible->params[index] = g_rand_double_range(random, spec->params[index].min,
							      spec->params[index].max);
	} else if (kind == 1 && spec->has_envelope) {
		change_part(random, &envelope_part, &tangible->envelope);
	} else if (kind <= 2 && spec->part) {
		change_part(random, spec->part,
			    tangible_part(tangible, draw(random, spec->part->count)));
	} else if (kind == 3) {
		change_hardlinks(random, tangible);
	} else if (kind == 4 && tangible->filename) {
		draw_text(random, &tangible->filename);
	} else {
		tangible->x = g_rand_double(random);
		tangible->docked = g_rand_boolean(random);
		tangible->color = g_rand_int(random);
		tangible->subtype = draw(random, spec->subtype_count);
	}
}

static void change_scene(GRand *random, struct scene *scene)
{
	int32_t id = draw(random, 11);
	int kind = draw(random, 20);
	if (kind == 0) {
		scene_remove(scene, id);
	} else if (kind == 1 || !scene_find(scene, id)) {
		int type = g_rand_int_range(random, TYPE_OSCILLATOR, TYPE_COUNT);
		scene_put(scene, tangible_create((enum tangible_type)type, id));
	} else if (kind == 2) {
		draw_text(random, &scene->name);
		change_part(random, &background_part, &scene->background);
	} else if (kind == 3) {
		g_ptr_array_set_size(scene->authors, draw(random, 3));
		for (size_t i = 0; i < scene->authors->len; i++)
			draw_text(random, (char **)&scene->authors->pdata[i]);
	} else {
		change_tangible(random, scene_find(scene, id));
	}
}

static void any_edits_survive_saving_and_loading(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int round = 0; round < 300; round++) {
		struct scene *scene = read_text(untidy);
		if (round % 10 == 0)
			g_clear_pointer(&scene->source, g_bytes_unref);
		for (int save = 0; save < 3; save++) {
			for (int edits = draw(random, 12); edits > 0; edits--)
				change_scene(random, scene);
			scene = through_a_file(scene);
		}
		scene_destroy(scene);
	}
}

static void an_edit_changes_only_its_own_text(void **state)
{
	struct scene *scene = read_text(untidy);
	g_autofree char *untouched = write_text(scene);
	scene_find(scene, 1)->x = 0.25;
	scene_find(scene, 5)->sequences[0].rows[0] = 0;
	g_autofree char *edited = write_text(scene);
	g_autoptr(GString) expected = g_string_new(untouched);
	assert_int_equal(g_string_replace(expected, "X=\"0,50\"", "X=\"0.25\"", 0), 1);
	assert_int_equal(g_string_replace(expected, "rows=\"1,", "rows=\"0,", 0), 1);
	assert_string_equal(edited, expected->str);
	g_autofree char *body = g_strdelimit(g_strdup(strstr(untidy, "<!--")), "'", '"');
	assert_string_equal(strstr(untouched, "<!--"), body);
	scene_destroy(scene);
}

static void text_that_xml_cannot_hold_still_gives_a_patch_that_opens(void **state)
{
	struct scene *scene = read_text(PATCH(""));
	g_free(scene->name);
	scene->name = g_strdup("a\x01z\xff");
	g_autofree char *text = write_text(scene);
	struct scene *again = read_text(text);
	assert_string_equal(again->name, "a\ufffdz\ufffd");
	scene_destroy(again);
	scene_destroy(scene);
}

static bool run(const char *const *command)
{
	int status = -1;
	g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
		     &status, NULL);
	return status == 0;
}

/* Few machines have one compiled. */
static bool enter_german_locale(void)
{
	g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
	g_autofree char *path = g_build_filename(folder, "comma", NULL);
	g_setenv("LOCPATH", folder, true);
	bool entered =
		run((const char *[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1", path, NULL}) &&
		setlocale(LC_ALL, "comma");
	g_unsetenv("LOCPATH");
	run((const char *[]){"rm", "-r", folder, NULL});
	return entered;
}

static void the_locale_changes_no_number(void **state)
{
	if (!enter_german_locale())
		skip();
	assert_string_equal(localeconv()->decimal_point, ",");
	struct scene *scene = read_text(PATCH("<tangible type='FILTER' id='1' x='0.5' y='0,25'/>"));
	assert_near(scene_find(scene, 1)->x + scene_find(scene, 1)->y, 0.75, 0);
	scene_find(scene, 1)->x = 0.125;
	g_autofree char *text = write_text(scene);
	(void)setlocale(LC_ALL, "C");
	assert_contains(text, "x=\"0.125\"");
	scene_destroy(scene);
}

static void a_damaged_patch_is_refused_or_saves_as_it_was_read(void **state)
{
	static const char alphabet[] = "<>/'\"=&;,.-019 x\n\xe9!?";
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	int accepted = 0;
	for (int round = 0; round < 3000; round++) {
		g_autofree char *text = g_strdup(untidy);
		for (int edits = 1 + draw(random, 2); edits > 0; edits--)
			text[draw(random, sizeof(untidy) - 1)] =
				alphabet[draw(random, sizeof(alphabet))];
		g_autoptr(GBytes) bytes = g_bytes_new(text, sizeof(untidy) - 1);
		g_autoptr(GError) error = NULL;
		struct scene *scene = rtp_read(bytes, "p", &error);
		if (scene)
			scene_destroy(through_a_file(scene));
		else
			assert_true(g_str_has_prefix(error->message, "p:"));
		accepted += scene != NULL;
	}
	assert_in_range(accepted, 100, 2900);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_edits_survive_saving_and_loading),
		cmocka_unit_test(an_edit_changes_only_its_own_text),
		cmocka_unit_test(text_that_xml_cannot_hold_still_gives_a_patch_that_opens),
		cmocka_unit_test(the_locale_changes_no_number),
		cmocka_unit_test(a_damaged_patch_is_refused_or_saves_as_it_was_read),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
