#include "ui-cairo/draw/texture.h"

#include "ipc/file.h"
#include "ipc/log.h"
#include "model/error.h"
#include "ui-cairo/paint/canvas.h"

#define CLOUD_BITS 8
#define CLOUD_OCTAVES 3
#define IMAGE_BITS 10
#define MAX_FILE_BYTES ((size_t)64 << 20)
#define MAX_SIDE_PX 4096
#define PNG_SIZE_OFFSET 16

static double lattice(int x, int y, int period)
{
	uint32_t hash = (uint32_t)(x % period) * 0x9e3779b1U +
			(uint32_t)(y % period) * 0x85ebca6bU + (uint32_t)period;
	hash = (hash ^ hash >> 15) * 0xc2b2ae35U;
	return (double)((hash ^ hash >> 13) & 0xffff) / 0x8000 - 1;
}

static double eased(double from, double to, double share)
{
	return from + (to - from) * share * share * (3 - 2 * share);
}

static double noise(double x, double y, int period)
{
	int left = (int)(x * period);
	int top = (int)(y * period);
	double across = x * period - left;
	return eased(
		eased(lattice(left, top, period), lattice(left + 1, top, period), across),
		eased(lattice(left, top + 1, period), lattice(left + 1, top + 1, period), across),
		y * period - top);
}

static void make_clouds(struct texture *texture, struct color color)
{
	int side = 1 << CLOUD_BITS;
	*texture = (struct texture){CLOUD_BITS, g_new(uint32_t, (size_t)side * (size_t)side)};
	for (int i = 0; i < side * side; i++) {
		double depth = 0;
		for (int octave = 0; octave < CLOUD_OCTAVES; octave++)
			depth += noise((double)(i % side) / side, (double)(i >> CLOUD_BITS) / side,
				       3 << octave) /
				 (1 << octave);
		struct color lit = color_mix(COLOR_BLACK, color, 0.95 + 0.3 * depth);
		texture->pixels[i] = color_pixel(color_mix(lit, COLOR_ICE, 0.02 + 0.018 * depth));
	}
}

struct reading {
	const uint8_t *data;
	size_t left;
};

static cairo_status_t read_bytes(void *closure, unsigned char *data, unsigned length)
{
	struct reading *reading = closure;
	if (length > reading->left)
		return CAIRO_STATUS_READ_ERROR;
	memcpy(data, reading->data, length);
	reading->data += length;
	reading->left -= length;
	return CAIRO_STATUS_SUCCESS;
}

static bool is_small_png(const struct reading *reading)
{
	uint32_t sides[2];
	if (reading->left < PNG_SIZE_OFFSET + sizeof(sides) ||
	    memcmp(reading->data, "\x89PNG", 4) != 0)
		return false;
	memcpy(sides, reading->data + PNG_SIZE_OFFSET, sizeof(sides));
	return GUINT32_FROM_BE(sides[0]) <= MAX_SIDE_PX && GUINT32_FROM_BE(sides[1]) <= MAX_SIDE_PX;
}

/* The image is centred, and cropped to a square. */
static void take_image(struct texture *texture, cairo_surface_t *image, struct color color)
{
	int side = 1 << IMAGE_BITS;
	*texture = (struct texture){IMAGE_BITS, g_new0(uint32_t, (size_t)side * (size_t)side)};
	cairo_surface_t *tile = cairo_image_surface_create_for_data(
		(unsigned char *)texture->pixels, CAIRO_FORMAT_RGB24, side, side, 4 * side);
	struct canvas canvas = {cairo_create(tile)};
	canvas_color(&canvas, color);
	cairo_paint(canvas.cr);
	double width = cairo_image_surface_get_width(image);
	double height = cairo_image_surface_get_height(image);
	cairo_translate(canvas.cr, side / 2.0, side / 2.0);
	cairo_scale(canvas.cr, side / fmin(width, height), side / fmin(width, height));
	cairo_set_source_surface(canvas.cr, image, -width / 2, -height / 2);
	cairo_pattern_set_extend(cairo_get_source(canvas.cr), CAIRO_EXTEND_PAD);
	cairo_paint(canvas.cr);
	cairo_destroy(canvas.cr);
	cairo_surface_destroy(tile);
}

static bool read_image(struct texture *texture, const char *path, struct color color,
		       GError **error)
{
	g_autoptr(GBytes) bytes = file_read(path, MAX_FILE_BYTES, error);
	if (!bytes)
		return false;
	struct reading reading = {0};
	reading.data = g_bytes_get_data(bytes, &reading.left);
	if (!is_small_png(&reading))
		return fail(error, "%s: not a PNG image of at most %d pixels a side", path,
			    MAX_SIDE_PX);
	cairo_surface_t *image = cairo_image_surface_create_from_png_stream(read_bytes, &reading);
	bool whole = cairo_surface_status(image) == CAIRO_STATUS_SUCCESS;
	if (whole)
		take_image(texture, image, color);
	cairo_surface_destroy(image);
	return whole || fail(error, "%s: the image is damaged", path);
}

/* Where it is, or else where it should be. */
static char *locate(const char *folder, const char *name)
{
	static const char *const subfolders[] = {"Textures", "Backgrounds", "Samples"};
	g_autofree char *slashed = g_strdelimit(g_strdup(name), "\\", '/');
	char *beside = g_canonicalize_filename(slashed, folder[0] == '/' ? folder : NULL);
	for (size_t i = 0; i < G_N_ELEMENTS(subfolders); i++) {
		g_autofree char *path = g_build_filename(folder, subfolders[i], slashed, NULL);
		if (!g_file_test(beside, G_FILE_TEST_EXISTS) &&
		    g_file_test(path, G_FILE_TEST_EXISTS)) {
			g_free(beside);
			return g_steal_pointer(&path);
		}
	}
	return beside;
}

void texture_init(struct texture *texture, const struct background *background, const char *folder)
{
	struct color color = {background->color[0], background->color[1], background->color[2], 1};
	if (background->texture[0]) {
		g_autoptr(GError) error = NULL;
		g_autofree char *path = locate(folder, background->texture);
		if (read_image(texture, path, color, &error))
			return;
		log_warning("the background has no texture: %s", error->message);
	}
	make_clouds(texture, color);
}

void texture_finish(struct texture *texture)
{
	g_clear_pointer(&texture->pixels, g_free);
}
