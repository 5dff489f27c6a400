/* A line is a brush stamped along it. The brush holds a floor and a ceiling for each channel, which
 * close in on its colour towards its middle. Clamping to them is idempotent, so overlapping stamps
 * leave no beads, and it compiles to two vector instructions for four pixels. */
#include "ui-cairo/paint/beam.h"

#define PHASES 4 /* positions within a pixel, in each direction */
#define VECTOR_BYTES 16
#define KEPT_BRUSHES 96
#define HALO_WIDTHS 7.0
#define HALO_STRENGTH 0.62
#define RING_SHADES 256

struct brush {
	int size_px;
	uint32_t *floors; /* PHASES * PHASES squares */
	uint32_t *ceilings;
};

struct brushes {
	GHashTable *kept;
};

struct frame {
	uint8_t *data;
	int width;
	int height;
	ptrdiff_t stride;
	cairo_matrix_t matrix;
	double scale;
};

static void free_brush(void *data)
{
	struct brush *brush = data;
	g_free(brush->floors);
	g_free(brush->ceilings);
	g_free(brush);
}

struct brushes *brushes_create(void)
{
	struct brushes *brushes = g_new0(struct brushes, 1);
	brushes->kept = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_brush);
	return brushes;
}

void brushes_destroy(struct brushes *brushes)
{
	g_hash_table_unref(brushes->kept);
	g_free(brushes);
}

static struct brush *make_brush(const struct beam *beam, double width_px)
{
	int size = 4 * (int)ceil(HALO_WIDTHS * width_px / 4);
	size_t count = (size_t)size * (size_t)size * PHASES * PHASES;
	struct brush *brush = g_new0(struct brush, 1);
	*brush = (struct brush){size, g_new(uint32_t, count), g_new(uint32_t, count)};
	for (int i = 0; i < (int)count; i++) {
		div_t square = div(i, size * size);
		div_t phase = div(square.quot, PHASES);
		div_t pixel = div(square.rem, size);
		double distance = point_length((struct point){
			pixel.rem + 0.5 - size / 2.0 - (phase.rem + 0.5) / PHASES,
			pixel.quot + 0.5 - size / 2.0 - (phase.quot + 0.5) / PHASES});
		double cover = clamp_unit(width_px / 2 + 0.6 - distance);
		double near = clamp_unit(1 - distance / (size / 2.0));
		struct color halo = color_mix(COLOR_BLACK, beam->halo,
					      HALO_STRENGTH * beam->halo.alpha * near * sqrt(near));
		brush->floors[i] = color_pixel(color_mix(halo, beam->core, cover));
		brush->ceilings[i] = color_pixel(color_mix(COLOR_WHITE, beam->core, cover));
	}
	return brush;
}

static const struct brush *brush_for(struct brushes *brushes, const struct beam *beam,
				     double width_px)
{
	char key[64];
	g_snprintf(key, sizeof(key), "%x %x %x %ld", color_pixel(beam->core),
		   color_pixel(beam->halo), color_byte(beam->halo.alpha), lround(8 * width_px));
	struct brush *brush = g_hash_table_lookup(brushes->kept, key);
	if (!brush) {
		if (g_hash_table_size(brushes->kept) >= KEPT_BRUSHES)
			g_hash_table_remove_all(brushes->kept);
		brush = make_brush(beam, width_px);
		g_hash_table_insert(brushes->kept, g_strdup(key), brush);
	}
	return brush;
}

static struct frame open_frame(const struct canvas *canvas)
{
	cairo_surface_t *surface = cairo_get_target(canvas->cr);
	cairo_surface_flush(surface);
	struct frame frame = {
		cairo_image_surface_get_data(surface), cairo_image_surface_get_width(surface),
		cairo_image_surface_get_height(surface), cairo_image_surface_get_stride(surface)};
	cairo_get_matrix(canvas->cr, &frame.matrix);
	frame.scale =
		sqrt(fabs(frame.matrix.xx * frame.matrix.yy - frame.matrix.xy * frame.matrix.yx));
	return frame;
}

static inline void clamp_vector(uint8_t *restrict pixels, const uint8_t *restrict floors,
				const uint8_t *restrict ceilings)
{
	for (int i = 0; i < VECTOR_BYTES; i++) {
		uint8_t lowered = MIN(pixels[i], ceilings[i]);
		pixels[i] = MAX(lowered, floors[i]);
	}
}

static void stamp(const struct frame *frame, const struct brush *brush, struct point at)
{
	int size = brush->size_px;
	double left = at.x - size / 2.0;
	double top = at.y - size / 2.0;
	if (!(left >= 0 && top >= 0 && left + size < frame->width && top + size < frame->height))
		return;
	int x = (int)(left * PHASES);
	int y = (int)(top * PHASES);
	ptrdiff_t square = (ptrdiff_t)(y % PHASES * PHASES + x % PHASES) * size * size;
	const uint8_t *floors = (const uint8_t *)(brush->floors + square);
	const uint8_t *ceilings = (const uint8_t *)(brush->ceilings + square);
	ptrdiff_t row_bytes = (ptrdiff_t)size * 4;
	ptrdiff_t stride = frame->stride;
	uint8_t *row = frame->data + y / PHASES * stride + (ptrdiff_t)(x / PHASES) * 4;
	for (int line = 0; line < size; line++) {
		for (ptrdiff_t i = 0; i < row_bytes; i += VECTOR_BYTES)
			clamp_vector(row + i, floors + i, ceilings + i);
		row += stride;
		floors += row_bytes;
		ceilings += row_bytes;
	}
}

void beam_trace(struct canvas *canvas, const struct beam *beam, const struct point *points,
		size_t count)
{
	struct frame frame = open_frame(canvas);
	double width_px = CLAMP(beam->width * frame.scale, 1.1, 12);
	const struct brush *brush = brush_for(canvas->brushes, beam, width_px);
	double step_px = 0.75 * sqrt(width_px);
	double ahead_px = 0;
	struct point from = {0, 0};
	for (size_t i = 0; i < count; i++) {
		struct point to = points[i];
		cairo_matrix_transform_point(&frame.matrix, &to.x, &to.y);
		double length_px = i ? point_distance(from, to) : 0;
		while (ahead_px < length_px) {
			stamp(&frame, brush, point_between(from, to, ahead_px / length_px));
			ahead_px += step_px;
		}
		ahead_px -= length_px;
		from = to;
	}
	cairo_surface_mark_dirty(cairo_get_target(canvas->cr));
}

static inline uint32_t add_light(uint32_t pixel, uint32_t light)
{
	uint32_t sum = (pixel & 0xfefeff) + (light & 0xfefeff);
	uint32_t carries = sum & 0x1010100;
	return (sum | (carries - (carries >> 8))) & 0xffffff;
}

/* Where a row of pixels enters and leaves a circle. `start` is its first pixel and `step` leads to
 * the next, both in the canvas's units. A row that misses gives an empty span. */
static void cross_circle(struct point start, struct point step, double radius, int width,
			 int span[2])
{
	double squared = step.x * step.x + step.y * step.y;
	double nearest = -(start.x * step.x + start.y * step.y) / squared;
	double half_squared = nearest * nearest -
			      (start.x * start.x + start.y * start.y - radius * radius) / squared;
	double half = half_squared > 0 ? sqrt(half_squared) : 0;
	span[0] = (int)CLAMP(ceil(nearest - half), 0, width);
	span[1] = (int)CLAMP(ceil(nearest + half), 0, width);
}

struct ring {
	double inner_squared;
	double shades_per_squared;
	uint32_t shades[RING_SHADES];
};

static void light_span(const struct ring *ring, uint32_t *row, struct point start,
		       struct point step, int from, int to)
{
	for (int x = from; x < to; x++) {
		struct point at = {start.x + x * step.x, start.y + x * step.y};
		int shade = (int)((at.x * at.x + at.y * at.y - ring->inner_squared) *
				  ring->shades_per_squared);
		row[x] = add_light(row[x], ring->shades[CLAMP(shade, 0, RING_SHADES - 1)]);
	}
}

void beam_ring(struct canvas *canvas, double radius, double wake, struct color color)
{
	struct frame frame = open_frame(canvas);
	double edge = fmax(0.004, 1.5 / frame.scale);
	double inner = fmax(radius - wake, 0);
	double outer = radius + edge;
	struct ring ring = {inner * inner, RING_SHADES / (outer * outer - inner * inner)};
	for (int i = 0; i < RING_SHADES; i++) {
		double behind = radius - sqrt(ring.inner_squared + i / ring.shades_per_squared);
		double tail = clamp_unit(1 - behind / wake);
		double light = behind < 0
				       ? 1 + behind / edge
				       : 0.45 * tail * tail + 0.55 * clamp_unit(1 - behind / edge);
		ring.shades[i] = color_pixel(color_mix(COLOR_BLACK, color, color.alpha * light));
	}
	cairo_matrix_invert(&frame.matrix);
	struct point step = {frame.matrix.xx, frame.matrix.yx};
	for (int y = 0; y < frame.height; y++) {
		struct point start = {0.5, y + 0.5};
		cairo_matrix_transform_point(&frame.matrix, &start.x, &start.y);
		int outside[2];
		int inside[2];
		cross_circle(start, step, outer, frame.width, outside);
		cross_circle(start, step, inner, frame.width, inside);
		uint32_t *row = (uint32_t *)(frame.data + y * frame.stride);
		light_span(&ring, row, start, step, outside[0], inside[0]);
		light_span(&ring, row, start, step, inside[1], outside[1]);
	}
	cairo_surface_mark_dirty(cairo_get_target(canvas->cr));
}
