#include "ui-cairo/draw/body.h"

#include "ui-cairo/draw/icons.h"
#include "ui-cairo/paint/sprites.h"

#define STAR_LOBES 8
#define STAR_POINTS 96

struct body body_of(const struct tangible *tangible, double radius)
{
	return (struct body){tangible->type, tangible->subtype, tangible->color, radius};
}

struct color body_ink(uint32_t color)
{
	return color_luma(color_of_patch(color)) > 0.58 ? COLOR_INK : COLOR_WHITE;
}

/* A polygon with a flat top, whose sides are `apothem` from the centre. */
static void outline_polygon(cairo_t *cr, int sides, double apothem, double rounding)
{
	double half = M_PI / sides;
	for (int i = 0; i < sides; i++) {
		double angle = (2 * i + 1) * half - TAU / 4;
		struct point corner = point_polar((apothem - rounding) / cos(half), angle);
		cairo_arc(cr, corner.x, corner.y, rounding, angle - half, angle + half);
	}
}

static void outline_star(cairo_t *cr)
{
	for (int i = 0; i < STAR_POINTS; i++) {
		double angle = TAU * i / STAR_POINTS;
		struct point point = point_polar(0.97 + 0.065 * cos(STAR_LOBES * angle), angle);
		cairo_line_to(cr, point.x, point.y);
	}
}

static void outline(cairo_t *cr, enum role role)
{
	if (role == ROLE_GENERATOR)
		outline_polygon(cr, 4, 0.9, 0.3);
	else if (role == ROLE_EFFECT)
		outline_polygon(cr, 6, 0.94, 0.28);
	else if (role == ROLE_GLOBAL)
		outline_star(cr);
	else
		cairo_arc(cr, 0, 0, 0.97, 0, TAU);
	cairo_close_path(cr);
}

void body_draw(struct canvas *canvas, struct body body, struct point at)
{
	cairo_t *cr = canvas->cr;
	struct color color = color_of_patch(body.color);
	struct color accent = color_accent(body.color);
	struct color ink = body_ink(body.color);
	double angle = body.degrees * TAU / 360;
	cairo_save(cr);
	cairo_translate(cr, at.x, at.y);
	cairo_scale(cr, body.radius, body.radius);
	cairo_rotate(cr, angle);
	outline(cr, catalog_type(body.type)->role);
	cairo_rotate(cr, -angle);
	canvas_shade(canvas, -1, color_mix(color, accent, 0.26), 1,
		     color_mix(color, COLOR_INK, 0.24));
	canvas_stroke(canvas, 0.055, color_mix(accent, COLOR_WHITE, 0.35));
	if (body.radius >= TANGIBLE_RADIUS)
		canvas_dot(canvas, point_polar(0.76, angle - TAU / 4), 0.045,
			   color_faded(ink, 0.85));
	icon_draw(canvas, body.type, body.subtype, (struct point){0, 0},
		  body.type == TYPE_LOOP ? 0.42 : 0.5, ink);
	cairo_restore(cr);
}

static void draw_sprite(struct canvas *canvas, const void *body)
{
	body_draw(canvas, *(const struct body *)body, (struct point){0, 0});
}

void body_show(struct canvas *canvas, struct body body, struct point at, double opacity)
{
	char key[80];
	g_snprintf(key, sizeof(key), "body %d %d %x %ld %d", body.type, body.subtype, body.color,
		   lround(body.radius * 1e4), body.degrees);
	double reach = 1.2 * body.radius;
	struct sprite sprite = {key, {-reach, -reach, 2 * reach, 2 * reach}, draw_sprite, &body};
	sprite_show(canvas, &sprite, at, opacity);
}
