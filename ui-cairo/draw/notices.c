/* Quiet words: the patch's name, what is amiss, and passing messages. */
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/text.h"
#include "ui-cairo/view/units.h"

#define MARGIN_PT 28
#define LEAST_MARGIN_ROOM_PT 200
#define LINE_PT 30

static double margin_room(const struct layout *layout)
{
	return -layout->visible.x - 1.02 - MARGIN_PT * layout->pt;
}

static bool has_margin(const struct layout *layout)
{
	return margin_room(layout) >= LEAST_MARGIN_ROOM_PT * layout->pt;
}

static void draw_title(struct canvas *canvas, const struct view *view)
{
	const struct layout *layout = &view->layout;
	const struct scene *scene = view->scene;
	struct point at = {layout->visible.x + MARGIN_PT * layout->pt,
			   layout->visible.y + (MARGIN_PT + 12) * layout->pt};
	struct text_style style = {22 * layout->pt, color_white(0.8), ALIGN_LEFT,
				   margin_room(layout), true};
	text_draw(canvas, at, style, scene->name);
	g_autoptr(GString) line =
		g_string_new(units_value(&catalog_type(TYPE_TEMPO)->params[TEMPO_TEMPO],
					 scene_global_param(scene, TYPE_TEMPO, TEMPO_TEMPO))
				     .text);
	for (size_t i = 0; i < MIN(scene->authors->len, 4); i++)
		g_string_append_printf(line, "  ·  %s", (char *)scene->authors->pdata[i]);
	at.y += 28 * layout->pt;
	style = (struct text_style){14 * layout->pt, color_white(0.42), ALIGN_LEFT,
				    style.max_width};
	text_draw(canvas, at, style, line->str);
}

static void gather_asset_notices(const struct view *view, GPtrArray *notices)
{
	int counts[ASSET_FAILED + 1] = {0};
	GHashTableIter iterator;
	void *asset = NULL;
	g_hash_table_iter_init(&iterator, view->assets);
	while (g_hash_table_iter_next(&iterator, NULL, &asset))
		counts[((struct asset *)asset)->state]++;
	int total = (int)g_hash_table_size(view->assets);
	if (counts[ASSET_LOADING] && view->actor)
		g_ptr_array_add(notices, g_strdup_printf("Loading sounds: %d of %d",
							 total - counts[ASSET_LOADING], total));
	for (enum asset_state state = ASSET_MISSING; state <= ASSET_FAILED; state++) {
		if (counts[state])
			g_ptr_array_add(
				notices,
				g_strdup_printf("%d %s %s", counts[state],
						counts[state] == 1 ? "sample" : "samples",
						state == ASSET_MISSING ? "missing" : "unreadable"));
	}
}

/* In the margin where there is one, else at the foot of the table. */
static void draw_troubles(struct canvas *canvas, const struct view *view)
{
	const struct layout *layout = &view->layout;
	g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
	gather_asset_notices(view, notices);
	for (size_t i = 0; i < view->services_down->len; i++)
		g_ptr_array_add(notices, g_strdup(view->services_down->pdata[i]));
	struct text_style style = {13 * layout->pt, color_faded(COLOR_AMBER, 0.85), ALIGN_CENTRE};
	struct point at = {0, 0.93};
	if (has_margin(layout)) {
		style.align = ALIGN_LEFT;
		at = (struct point){layout->visible.x + (MARGIN_PT - 10) * layout->pt,
				    -layout->visible.y - (MARGIN_PT + 6) * layout->pt};
	}
	for (size_t i = 0; i < notices->len; i++) {
		text_pill(canvas, at, style, notices->pdata[i]);
		at.y -= LINE_PT * layout->pt;
	}
}

static void draw_toast(struct canvas *canvas, const struct view *view)
{
	double opacity = clamp_unit(2 * (view->toast_until_seconds - view->now_seconds));
	struct text_style style = {15 * view->layout.pt, color_white(opacity), ALIGN_CENTRE, 1.8};
	if (view->toast && opacity > 0)
		text_pill(canvas, (struct point){0, -0.7}, style, view->toast);
}

static void draw_notices(struct canvas *canvas, const struct view *view, void *state)
{
	if (has_margin(&view->layout))
		draw_title(canvas, view);
	if (view->kiosk)
		return;
	draw_troubles(canvas, view);
	draw_toast(canvas, view);
}

const struct layer notice_layer = {draw_notices};
