/* The coin cascade's particles, as embers that streak when they fly, and a flash at each hit. */
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/beam.h"
#include "ui-cairo/paint/sprites.h"

#define SPARK_WIDTH 0.005
#define LEAST_STREAK 1e-4
#define BRIGHTEST_STREAK 0.03
#define COLOR_GOLD ((struct color){1, 0.78, 0.32, 1})
#define COLOR_EMBER ((struct color){0.52, 0.47, 0.42, 1})
#define COLOR_GLEAM ((struct color){1, 0.95, 0.78, 1})

/* Brushes and glows are kept by colour and size, so there are only so many of each. */
#define SPARK_SHADES 6
#define FLASH_SIZES 4
#define FLASH_RADIUS_STEP 0.027
#define MOST_FLASHES 128
#define ARC_REACH 0.13

static void draw_spark(struct canvas *canvas, const struct spark *spark)
{
	struct point streak = {spark->streak_x, spark->streak_y};
	double heat =
		round(sqrt(clamp_unit(point_length(streak) / BRIGHTEST_STREAK)) * SPARK_SHADES) /
		SPARK_SHADES;
	struct beam beam = {heat < 0.5 ? color_mix(COLOR_EMBER, COLOR_GOLD, 2 * heat)
				       : color_mix(COLOR_GOLD, COLOR_GLEAM, 2 * heat - 1),
			    color_faded(COLOR_GLEAM, 0.2 + 0.6 * heat), SPARK_WIDTH};
	struct point head = {spark->x, spark->y};
	streak.x += LEAST_STREAK;
	beam_trace(canvas, &beam, (struct point[]){head, point_minus(head, streak)}, 2);
}

/* A glow that dies away, and an arc that spreads along the rim. */
static void draw_flash(struct canvas *canvas, const struct flash *flash)
{
	struct point at = {flash->x, flash->y};
	double energy = clamp_unit(flash->energy);
	double left = 1 - clamp_unit(flash->age_seconds / FLASH_SECONDS);
	double radius = FLASH_RADIUS_STEP * (1 + round(energy * (FLASH_SIZES - 1)));
	double spread = ARC_REACH * (0.2 + 0.8 * energy) * (1 - 0.8 * left * left);
	sprite_glow(canvas, at, radius, color_faded(COLOR_GOLD, 0.7 * pow(left, 3)));
	canvas_arc(canvas, 1, point_angle(at) - spread / 2, point_angle(at) + spread / 2,
		   0.003 + 0.006 * left, color_faded(COLOR_GLEAM, left));
	sprite_glow(canvas, at, radius / 2, color_white(pow(left, 4)));
}

static void draw(struct canvas *canvas, const struct view *view, void *state)
{
	const GArray *sparks = view->particles.sparks;
	const GArray *flashes = view->particles.flashes;
	if (!view_shows_particles(view))
		return;
	for (size_t i = 0; i < sparks->len; i++)
		draw_spark(canvas, &g_array_index(sparks, struct spark, i));
	for (size_t i = flashes->len - MIN(flashes->len, MOST_FLASHES); i < flashes->len; i++)
		draw_flash(canvas, &g_array_index(flashes, struct flash, i));
}

static void on_field(void *data, const struct message *message)
{
	struct view *view = data;
	particles_picture_unpack(&view->particles, message->body);
	view->particles_seconds = view->now_seconds;
}

static void *create(struct view *view)
{
	if (view->actor)
		actor_subscribe(view->actor,
				&(struct actor_handler){TOPIC_PARTICLES_FIELD, on_field}, view);
	return NULL;
}

const struct layer particle_layer = {draw, create};
