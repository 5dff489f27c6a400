/* Colours, not premultiplied, and the display's palette. */
#pragma once

#include <stdint.h>

struct color {
	double red;
	double green;
	double blue;
	double alpha;
};

#define COLOR_WHITE ((struct color){1, 1, 1, 1})
#define COLOR_BLACK ((struct color){0, 0, 0, 1})
#define COLOR_INK ((struct color){0.025, 0.04, 0.1, 1})
#define COLOR_ICE ((struct color){0.56, 0.8, 1, 1})
#define COLOR_AMBER ((struct color){1, 0.74, 0.3, 1})
#define COLOR_HARDLINK ((struct color){1, 0.13, 0.15, 1})

/* From RRGGBBAA. It is opaque, because an object must be seen to be played. */
static inline struct color color_of_patch(uint32_t rgba)
{
	return (struct color){(rgba >> 24) / 255.0, (rgba >> 16 & 0xff) / 255.0,
			      (rgba >> 8 & 0xff) / 255.0, 1};
}

static inline struct color color_mix(struct color a, struct color b, double share)
{
	return (struct color){
		a.red + (b.red - a.red) * share, a.green + (b.green - a.green) * share,
		a.blue + (b.blue - a.blue) * share, a.alpha + (b.alpha - a.alpha) * share};
}

static inline struct color color_faded(struct color color, double opacity)
{
	color.alpha *= opacity;
	return color;
}

static inline struct color color_white(double opacity)
{
	return color_faded(COLOR_WHITE, opacity);
}

static inline double color_luma(struct color color)
{
	return 0.3 * color.red + 0.59 * color.green + 0.11 * color.blue;
}

static inline uint32_t color_byte(double channel)
{
	return channel > 0 ? (channel < 1 ? (uint32_t)(channel * 255 + 0.5) : 255) : 0;
}

/* As cairo stores it, without the alpha. */
static inline uint32_t color_pixel(struct color color)
{
	return color_byte(color.red) << 16 | color_byte(color.green) << 8 | color_byte(color.blue);
}

/* The light that an object of this colour gives off; a black or grey one shines like ice. */
static inline struct color color_accent(uint32_t rgba)
{
	struct color color = color_of_patch(rgba);
	double most = color.red > color.green ? color.red : color.green;
	most = most > color.blue ? most : color.blue;
	if (most < 0.2 || color_luma(color) > 0.95 * most)
		return COLOR_ICE;
	struct color full = {color.red / most, color.green / most, color.blue / most, 1};
	return color_mix(full, COLOR_WHITE, 0.28);
}
