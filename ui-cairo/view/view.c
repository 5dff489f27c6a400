#include "ui-cairo/view/view.h"

#include "ipc/clock.h"

void view_init(struct view *view, struct signals *signals)
{
	*view = (struct view){
		.signals = signals,
		.assets = asset_table_create(),
		.banks = banks_create(),
		.services_down = g_ptr_array_new_with_free_func(g_free),
		.captions = captions_create(),
		.shelf = {.folders = g_ptr_array_new_with_free_func(g_free),
			  .files = g_ptr_array_new_with_free_func(g_free)},
		.pointer = {INFINITY, INFINITY},
		.last_gesture = (int64_t)g_random_int() << 24,
	};
	particles_picture_init(&view->particles);
}

void view_finish(struct view *view)
{
	g_free(view->recording.problem);
	particles_picture_finish(&view->particles);
	g_free(view->toast);
	g_free(view->shelf.folder);
	g_ptr_array_unref(view->shelf.files);
	g_ptr_array_unref(view->shelf.folders);
	captions_destroy(view->captions);
	g_ptr_array_unref(view->services_down);
	banks_destroy(view->banks);
	g_hash_table_unref(view->assets);
	signals_destroy(view->signals);
}

void view_set_scene(struct view *view, const struct scene *scene)
{
	view->scene = scene;
	captions_watch(view->captions, scene, view->now_seconds);
	dock_arrange(&view->dock, scene, view->kiosk);
	if (view->panel.sheet == SHEET_OBJECT && !scene_find(scene, view->panel.subject))
		view->panel.sheet = SHEET_NONE;
}

void view_set_time(struct view *view, int64_t now_ns)
{
	view->now_seconds = (double)now_ns / NS_PER_SECOND;
	signals_refresh(view->signals, now_ns);
}

bool view_shows_particles(const struct view *view)
{
	return view->particles.sparks->len > 0 &&
	       view->now_seconds < view->particles_seconds + 3 * PICTURE_PERIOD_SECONDS;
}

void view_toast(struct view *view, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	g_free(view->toast);
	view->toast = g_strdup_vprintf(format, args);
	va_end(args);
	view->toast_until_seconds = view->now_seconds + TOAST_SECONDS;
}

const struct asset *view_asset(const struct view *view, const struct tangible *tangible, int slot)
{
	struct asset_request *request = asset_request_for(view->scene, tangible, slot);
	const struct asset *asset =
		request ? g_hash_table_lookup(view->assets, request->key) : NULL;
	asset_request_destroy(request);
	return asset;
}

const struct tangible *view_object_near(const struct view *view, struct point point, double radius)
{
	const struct tangible *nearest = NULL;
	for (size_t i = 0; i < view->scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(view->scene, i);
		double distance = point_distance(point, anatomy_centre(tangible));
		if (anatomy_is_placed(tangible) && distance <= radius) {
			nearest = tangible;
			radius = distance;
		}
	}
	return nearest;
}

void view_browse(struct view *view, const char *folder)
{
	char *copy = g_strdup(folder);
	g_free(view->shelf.folder);
	view->shelf.folder = copy;
	view->shelf.arrived = false;
	g_ptr_array_set_size(view->shelf.folders, 0);
	g_ptr_array_set_size(view->shelf.files, 0);
	view->panel.scroll = 0;
	view->panel.revision++;
	if (view->outlets.list_library)
		view->outlets.list_library(view->outlets.data, copy);
}

void view_shelve(struct view *view, const msgpack_object *listing)
{
	if (!view->shelf.folder || !unpack_text_is(listing, "folder", view->shelf.folder))
		return;
	unpack_texts_into(listing, "folders", view->shelf.folders);
	unpack_texts_into(listing, "files", view->shelf.files);
	view->shelf.arrived = true;
	view->panel.revision++;
}
