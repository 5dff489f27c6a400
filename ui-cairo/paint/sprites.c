#include "ui-cairo/paint/sprites.h"

/* Further out than this, cairo's fixed-point coordinates would wrap. */
#define FARTHEST_PX 100000

struct kept {
	cairo_surface_t *surface;
	struct point corner_px; /* from the origin */
	bool used;
};

struct sprites {
	GHashTable *kept;
};

static void free_kept(void *data)
{
	struct kept *kept = data;
	cairo_surface_destroy(kept->surface);
	g_free(kept);
}

struct sprites *sprites_create(void)
{
	struct sprites *sprites = g_new0(struct sprites, 1);
	sprites->kept = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_kept);
	return sprites;
}

void sprites_destroy(struct sprites *sprites)
{
	g_hash_table_unref(sprites->kept);
	g_free(sprites);
}

static gboolean is_unused(void *key, void *value, void *data)
{
	struct kept *kept = value;
	bool used = kept->used;
	kept->used = false;
	return !used;
}

void sprites_sweep(struct sprites *sprites)
{
	g_hash_table_foreach_remove(sprites->kept, is_unused, NULL);
}

void sprites_clear(struct sprites *sprites)
{
	g_hash_table_remove_all(sprites->kept);
}

static struct kept *render(const struct canvas *canvas, const struct sprite *sprite)
{
	cairo_matrix_t matrix;
	cairo_get_matrix(canvas->cr, &matrix);
	struct box box = sprite->bounds;
	struct point centre = box_centre(box);
	cairo_matrix_transform_distance(&matrix, &centre.x, &centre.y);
	double width = ceil(fabs(matrix.xx) * box.width + fabs(matrix.xy) * box.height) + 2;
	double height = ceil(fabs(matrix.yx) * box.width + fabs(matrix.yy) * box.height) + 2;
	struct kept *kept = g_new0(struct kept, 1);
	kept->corner_px = (struct point){round(centre.x - width / 2), round(centre.y - height / 2)};
	kept->surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)width, (int)height);

	struct canvas inner = *canvas;
	inner.cr = cairo_create(kept->surface);
	matrix.x0 = -kept->corner_px.x;
	matrix.y0 = -kept->corner_px.y;
	cairo_set_matrix(inner.cr, &matrix);
	cairo_set_line_cap(inner.cr, CAIRO_LINE_CAP_ROUND);
	cairo_set_line_join(inner.cr, CAIRO_LINE_JOIN_ROUND);
	sprite->draw(&inner, sprite->data);
	cairo_destroy(inner.cr);
	return kept;
}

void sprite_show(struct canvas *canvas, const struct sprite *sprite, struct point at,
		 double opacity)
{
	cairo_t *cr = canvas->cr;
	cairo_user_to_device(cr, &at.x, &at.y);
	if (!(point_length(at) < FARTHEST_PX))
		return;
	struct kept *kept = g_hash_table_lookup(canvas->sprites->kept, sprite->key);
	if (!kept) {
		kept = render(canvas, sprite);
		g_hash_table_insert(canvas->sprites->kept, g_strdup(sprite->key), kept);
	}
	kept->used = true;
	cairo_save(cr);
	cairo_identity_matrix(cr);
	cairo_set_source_surface(cr, kept->surface, round(at.x) + kept->corner_px.x,
				 round(at.y) + kept->corner_px.y);
	cairo_paint_with_alpha(cr, opacity);
	cairo_restore(cr);
}

struct glow {
	double radius;
	struct color color;
};

static void draw_glow(struct canvas *canvas, const void *data)
{
	const struct glow *glow = data;
	canvas_glow(canvas, (struct point){0, 0}, glow->radius, glow->color);
}

void sprite_glow(struct canvas *canvas, struct point at, double radius, struct color color)
{
	struct glow glow = {radius, {color.red, color.green, color.blue, 1}};
	char key[48];
	g_snprintf(key, sizeof(key), "glow %ld %x", lround(radius * 1e4), color_pixel(color));
	struct sprite sprite = {key, {-radius, -radius, 2 * radius, 2 * radius}, draw_glow, &glow};
	sprite_show(canvas, &sprite, at, color.alpha);
}
