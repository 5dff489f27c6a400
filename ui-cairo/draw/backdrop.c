/* The disc is computed once for a size and a colour. Its pixels keep, in their spare byte, how much
 * of the texture shows there. A still texture is mixed in once; a moving one in each frame. */
#include "ui-cairo/draw/backdrop.h"

#include "ui-cairo/draw/texture.h"
#include "ui-cairo/paint/color.h"

#define HALO_RADIUS 1.05
#define SHADES 4096
#define ORBIT_RADIUS 0.25
#define FIXED_ONE 65536.0

struct backdrop {
	struct background background;
	char *folder;
	struct texture texture;
	struct layout layout;
	uint32_t *pixels;
};

struct shade {
	uint16_t channels[3]; /* in 256ths of a level, for dithering */
	uint8_t texture;
};

struct backdrop *backdrop_create(void)
{
	struct backdrop *backdrop = g_new0(struct backdrop, 1);
	part_init(&background_part, &backdrop->background);
	return backdrop;
}

void backdrop_destroy(struct backdrop *backdrop)
{
	part_finish(&background_part, &backdrop->background);
	texture_finish(&backdrop->texture);
	g_free(backdrop->folder);
	g_free(backdrop->pixels);
	g_free(backdrop);
}

static struct shade shade_at(const struct background *background, double radius)
{
	struct color color = {background->color[0], background->color[1], background->color[2], 1};
	struct color light = color_mix(color, COLOR_ICE, 0.45);
	double inside = clamp_unit((1.003 - radius) / 0.005);
	double depth = 1.3 - 0.62 * pow(radius, 2) - 0.2 * pow(radius, 10);
	double halo = 0.42 * pow(clamp_unit((HALO_RADIUS - radius) / (HALO_RADIUS - 1)), 2);
	double level = (0.4 + 1.2 * background->alpha) * (inside * depth + (1 - inside) * halo);
	double sheen = 0.2 * exp(-5 * radius * radius) + 0.4 * exp(-pow((radius - 1) / 0.003, 2)) +
		       0.1 * inside * exp((radius - 1) / 0.03);
	double channels[3] = {color.red * level + light.red * sheen,
			      color.green * level + light.green * sheen,
			      color.blue * level + light.blue * sheen};
	struct shade shade = {
		.texture = (uint8_t)color_byte(background->alpha * clamp_unit(1 - pow(radius, 5)))};
	for (size_t i = 0; i < 3; i++)
		shade.channels[i] = (uint16_t)(clamp_unit(channels[i]) * 255 * 256);
	return shade;
}

static uint32_t dithered(const struct shade *shade, uint32_t noise)
{
	return (uint32_t)shade->texture << 24 | (shade->channels[0] + noise) >> 8 << 16 |
	       (shade->channels[1] + noise) >> 8 << 8 | (shade->channels[2] + noise) >> 8;
}

static void make_disc(struct backdrop *backdrop)
{
	static const uint8_t dither[4][4] = {
		{8, 136, 40, 168}, {200, 72, 232, 104}, {56, 184, 24, 152}, {248, 120, 216, 88}};
	const struct layout *layout = &backdrop->layout;
	const double per_squared = SHADES / (HALO_RADIUS * HALO_RADIUS);
	g_autofree struct shade *shades = g_new(struct shade, SHADES);
	for (int i = 0; i < SHADES; i++)
		shades[i] = shade_at(&backdrop->background, sqrt(i / per_squared));
	g_free(backdrop->pixels);
	uint32_t *pixel = backdrop->pixels =
		g_new0(uint32_t, (size_t)layout->width_px * (size_t)layout->height_px);
	struct point step = {layout->to_table.xx, layout->to_table.yx};
	for (int y = 0; y < layout->height_px; y++) {
		struct point at = layout_to_table(layout, (struct point){0.5, y + 0.5});
		for (int x = 0; x < layout->width_px; x++, pixel++, at = point_add(at, step)) {
			double index = (at.x * at.x + at.y * at.y) * per_squared;
			if (index < SHADES)
				*pixel = dithered(&shades[(int)index], dither[y % 4][x % 4]);
		}
	}
}

/* From pixels to the texture's own, in 16.16. `rotation` spins it and `revolution` carries it round
 * the centre, both in degrees a second; `random` makes it wander. */
static cairo_matrix_t place_texture(const struct backdrop *backdrop, double seconds)
{
	const struct background *background = &backdrop->background;
	double orbit = background->revolution != 0 ? ORBIT_RADIUS : 0;
	double wander = 0.2 * tanh(background->random);
	struct point shift = point_polar(orbit, background->revolution * seconds * TAU / 360);
	shift.x += wander * (sin(0.31 * seconds) + 0.5 * sin(0.83 * seconds));
	shift.y += wander * (sin(0.23 * seconds) + 0.5 * sin(0.71 * seconds));
	double half = FIXED_ONE * (1 << backdrop->texture.bits) / 2;
	cairo_matrix_t matrix;
	cairo_matrix_init(&matrix, half, 0, 0, half, half, half);
	cairo_matrix_rotate(&matrix, -background->rotation * seconds * TAU / 360);
	cairo_matrix_translate(&matrix, -shift.x, -shift.y);
	cairo_matrix_multiply(&matrix, &backdrop->layout.to_table, &matrix);
	return matrix;
}

static inline uint32_t blend(uint32_t under, uint32_t over, uint32_t share)
{
	uint32_t outer = (under & 0xff00ff) * (256 - share) + (over & 0xff00ff) * share;
	uint32_t middle = (under & 0xff00) * (256 - share) + (over & 0xff00) * share;
	return (outer >> 8 & 0xff00ff) | (middle >> 8 & 0xff00);
}

static void mix_row(const struct backdrop *backdrop, const cairo_matrix_t *matrix, int y,
		    uint32_t *row)
{
	const uint32_t *texels = backdrop->texture.pixels;
	int bits = backdrop->texture.bits;
	int width = backdrop->layout.width_px;
	uint32_t mask = (1U << bits) - 1;
	uint32_t u = (uint32_t)llround(matrix->xy * y + matrix->x0);
	uint32_t v = (uint32_t)llround(matrix->yy * y + matrix->y0);
	uint32_t u_step = (uint32_t)llround(matrix->xx);
	uint32_t v_step = (uint32_t)llround(matrix->yx);
	for (int x = 0; x < width; x++, u += u_step, v += v_step) {
		if (row[x] >> 24)
			row[x] = blend(row[x], texels[(v >> 16 & mask) << bits | (u >> 16 & mask)],
				       row[x] >> 24);
	}
}

static bool moves(const struct background *background)
{
	return background->rotation != 0 || background->revolution != 0 || background->random != 0;
}

static bool shows(const struct backdrop *backdrop, const struct scene *scene)
{
	for (int i = 0; i < background_part.field_count; i++) {
		if (!field_equal(&background_part.fields[i], &backdrop->background,
				 &scene->background))
			return false;
	}
	return g_strcmp0(backdrop->folder, scene->folder) == 0;
}

static void prepare(struct backdrop *backdrop, const struct view *view)
{
	const struct layout *layout = &view->layout;
	if (!shows(backdrop, view->scene)) {
		part_finish(&background_part, &backdrop->background);
		part_copy(&background_part, &backdrop->background, &view->scene->background);
		g_free(backdrop->folder);
		backdrop->folder = g_strdup(view->scene->folder);
		texture_finish(&backdrop->texture);
		texture_init(&backdrop->texture, &backdrop->background, backdrop->folder);
	} else if (layout->width_px == backdrop->layout.width_px &&
		   layout->height_px == backdrop->layout.height_px) {
		return;
	}
	backdrop->layout = *layout;
	make_disc(backdrop);
	cairo_matrix_t matrix = place_texture(backdrop, 0);
	for (int y = 0; y < layout->height_px && !moves(&backdrop->background); y++)
		mix_row(backdrop, &matrix, y, backdrop->pixels + (ptrdiff_t)y * layout->width_px);
}

void backdrop_draw(struct backdrop *backdrop, cairo_surface_t *frame, const struct view *view)
{
	prepare(backdrop, view);
	cairo_surface_flush(frame);
	uint8_t *data = cairo_image_surface_get_data(frame);
	ptrdiff_t stride = cairo_image_surface_get_stride(frame);
	size_t width = (size_t)view->layout.width_px;
	cairo_matrix_t matrix = place_texture(backdrop, view->now_seconds);
	for (int y = 0; y < view->layout.height_px; y++) {
		uint32_t *row = (uint32_t *)(data + y * stride);
		memcpy(row, backdrop->pixels + (size_t)y * width, width * sizeof(*row));
		if (moves(&backdrop->background))
			mix_row(backdrop, &matrix, y, row);
	}
	cairo_surface_mark_dirty(frame);
}
