/* Lines are shaped once at one size without hinting, and scaled by cairo. */
#include "ui-cairo/paint/text.h"

#include <pango/pangocairo.h>

#define FAMILIES "Inter,sans-serif"
#define SHAPED_EM 64.0
#define HALF_CAPITAL_EM 0.364
#define CACHED_LINES 512
#define LONGEST_BYTES 1024
#define PILL_PADDING_EM 0.8
#define PILL_HEIGHT_EM 1.9

struct typesetter {
	PangoContext *context;
	GHashTable *lines;
};

struct typesetter *typesetter_create(void)
{
	struct typesetter *typesetter = g_new0(struct typesetter, 1);
	typesetter->context = pango_font_map_create_context(pango_cairo_font_map_get_default());
	typesetter->lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
	cairo_font_options_t *options = cairo_font_options_create();
	cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
	cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
	cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
	pango_cairo_context_set_font_options(typesetter->context, options);
	pango_context_set_round_glyph_positions(typesetter->context, false);
	cairo_font_options_destroy(options);
	return typesetter;
}

void typesetter_destroy(struct typesetter *typesetter)
{
	g_hash_table_unref(typesetter->lines);
	g_object_unref(typesetter->context);
	g_free(typesetter);
}

static PangoLayout *shape(PangoContext *context, const char *text, bool bold, int width)
{
	PangoLayout *line = pango_layout_new(context);
	PangoFontDescription *font = pango_font_description_new();
	pango_font_description_set_family_static(font, FAMILIES);
	pango_font_description_set_weight(font, bold ? PANGO_WEIGHT_SEMIBOLD : PANGO_WEIGHT_MEDIUM);
	pango_font_description_set_absolute_size(font, SHAPED_EM * PANGO_SCALE);
	pango_layout_set_font_description(line, font);
	pango_font_description_free(font);
	pango_layout_set_single_paragraph_mode(line, true);
	if (width > 0) {
		pango_layout_set_width(line, width * PANGO_SCALE);
		pango_layout_set_ellipsize(line, PANGO_ELLIPSIZE_MIDDLE);
	}
	g_autofree char *valid = g_utf8_make_valid(text, (gssize)strnlen(text, LONGEST_BYTES));
	pango_layout_set_text(line, valid, -1);
	return line;
}

static PangoLayoutLine *line_for(struct typesetter *typesetter, struct text_style style,
				 const char *text)
{
	int width = (int)(style.max_width / style.size * SHAPED_EM);
	g_autofree char *key =
		g_strdup_printf("%d %d %.*s", style.bold, width, LONGEST_BYTES, text);
	PangoLayout *line = g_hash_table_lookup(typesetter->lines, key);
	if (!line) {
		if (g_hash_table_size(typesetter->lines) >= CACHED_LINES)
			g_hash_table_remove_all(typesetter->lines);
		line = shape(typesetter->context, text, style.bold, width);
		g_hash_table_insert(typesetter->lines, g_steal_pointer(&key), line);
	}
	return pango_layout_get_line_readonly(line, 0);
}

void typesetter_load_fonts(struct typesetter *typesetter)
{
	line_for(typesetter, (struct text_style){.size = 1}, "Tactus");
	line_for(typesetter, (struct text_style){.size = 1, .bold = true}, "Tactus");
}

static double width_em(PangoLayoutLine *line)
{
	PangoRectangle extents;
	pango_layout_line_get_extents(line, NULL, &extents);
	return extents.width / (SHAPED_EM * PANGO_SCALE);
}

double text_width(struct canvas *canvas, struct text_style style, const char *text)
{
	return style.size * width_em(line_for(canvas->typesetter, style, text));
}

void text_draw(struct canvas *canvas, struct point at, struct text_style style, const char *text)
{
	PangoLayoutLine *line = line_for(canvas->typesetter, style, text);
	cairo_t *cr = canvas->cr;
	cairo_save(cr);
	cairo_translate(cr, at.x - style.size * width_em(line) * (int)style.align / 2,
			at.y + style.size * HALF_CAPITAL_EM);
	cairo_scale(cr, style.size / SHAPED_EM, style.size / SHAPED_EM);
	canvas_color(canvas, style.color);
	cairo_move_to(cr, 0, 0);
	pango_cairo_show_layout_line(cr, line);
	cairo_new_path(cr);
	cairo_restore(cr);
}

void text_pill(struct canvas *canvas, struct point at, struct text_style style, const char *text)
{
	double width = text_width(canvas, style, text) + 2 * PILL_PADDING_EM * style.size;
	double height = PILL_HEIGHT_EM * style.size;
	struct box plate = {at.x - width * (int)style.align / 2, at.y - height / 2, width, height};
	canvas_plate(canvas, plate, height / 2, color_faded(COLOR_INK, 0.8 * style.color.alpha));
	style.align = ALIGN_CENTRE;
	text_draw(canvas, box_centre(plate), style, text);
}
