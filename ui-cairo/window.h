/* The SDL window, as a cairo surface to draw a frame on. Main thread only. */
#pragma once

#include <SDL.h>
#include <cairo.h>

#include "ipc/settings.h"

struct window;

/* Before the process has a second thread. */
void window_prepare_environment(void);

struct window *window_open(const struct settings *settings, GError **error);
void window_close(struct window *window);

/* A surface of the window's present size, or NULL. window_present() shows and releases it. */
cairo_surface_t *window_begin_frame(struct window *window);
bool window_present(struct window *window, cairo_surface_t *frame);

bool window_is_hidden(const struct window *window);

/* The time between two refreshes of the screen that it is on. */
int64_t window_period_ns(const struct window *window);

/* How many pixels the mouse's unit is; more than 1 on a dense screen. */
double window_density(const struct window *window);

/* Where the mouse is now, in its own units, even while another program has it. */
SDL_Point window_pointer(const struct window *window);

bool window_is_fullscreen(const struct window *window);
void window_set_fullscreen(struct window *window, bool fullscreen);
