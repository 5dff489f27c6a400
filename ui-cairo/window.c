#include "ui-cairo/window.h"

#include "ipc/clock.h"
#include "model/error.h"

#define USUAL_HZ 60
#define SCREEN_SHARE 0.9

struct window {
	SDL_Window *sdl;
	SDL_Surface *screen; /* SDL's; valid during a frame */
	SDL_Surface *staging; /* for a screen whose pixels are not laid out as cairo's */
};

/* Nobody types here, so Xlib need not parse its table of composed characters. And without an
 * address for the session's bus, D-Bus would launch a daemon that outlives the table. */
void window_prepare_environment(void)
{
	g_autofree char *folder = g_uri_escape_string(g_get_user_runtime_dir(), "/", false);
	g_autofree char *address = g_strdup_printf("unix:path=%s/bus", folder);
	g_setenv("XCOMPOSEFILE", "/dev/null", true);
	g_setenv("DBUS_SESSION_BUS_ADDRESS", address, false);
}

static void set_hints(void)
{
	SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
	SDL_SetHint(SDL_HINT_TOUCH_MOUSE_EVENTS, "0");
	SDL_SetHint(SDL_HINT_MOUSE_TOUCH_EVENTS, "0");
	SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
	SDL_SetHint(SDL_HINT_VIDEO_MINIMIZE_ON_FOCUS_LOSS, "0");
	SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
}

/* SDL falls back to drivers that show nothing; only someone who asks for one gets it. */
static bool start_video(GError **error)
{
	set_hints();
	if (SDL_Init(SDL_INIT_VIDEO) < 0)
		return fail(error, "cannot reach the screen: %s", SDL_GetError());
	const char *driver = SDL_GetCurrentVideoDriver();
	bool blind = g_str_equal(driver, "offscreen") || g_str_equal(driver, "dummy");
	if (blind && !g_getenv("SDL_VIDEODRIVER"))
		return fail(error, "cannot reach the screen; check DISPLAY, or play with --no-ui");
	/* X11 takes the pixels through shared memory, which spares loading OpenGL. */
	if (blind || g_str_equal(driver, "x11"))
		SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
	return true;
}

static SDL_Window *create(const struct settings *settings)
{
	int screen = settings_int(settings, "ui.screen");
	screen = screen < SDL_GetNumVideoDisplays() ? screen : 0;
	SDL_Rect bounds = {0, 0, 1280, 720};
	SDL_GetDisplayBounds(screen, &bounds);
	bool fullscreen = settings_switch(settings, "ui.fullscreen");
	int width = settings_int(settings, "ui.width");
	int height = settings_int(settings, "ui.height");
	double share = fullscreen ? 1 : SCREEN_SHARE;
	int position = (int)SDL_WINDOWPOS_CENTERED_DISPLAY((unsigned)screen);
	return SDL_CreateWindow("Tactus", position, position,
				width && !fullscreen ? width : (int)(share * bounds.w),
				height && !fullscreen ? height : (int)(share * bounds.h),
				SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI |
					(fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0));
}

struct window *window_open(const struct settings *settings, GError **error)
{
	if (!start_video(error))
		return NULL;
	SDL_Window *sdl = create(settings);
	if (!sdl) {
		error_set(error, "cannot open a window: %s", SDL_GetError());
		return NULL;
	}
	SDL_SetWindowMinimumSize(sdl, 320, 240);
	SDL_ShowCursor(settings_switch(settings, "ui.kiosk") ? SDL_DISABLE : SDL_ENABLE);
	struct window *window = g_new0(struct window, 1);
	window->sdl = sdl;
	return window;
}

void window_close(struct window *window)
{
	if (window) {
		SDL_FreeSurface(window->staging);
		SDL_DestroyWindow(window->sdl);
		g_free(window);
	}
	SDL_Quit();
}

static SDL_Surface *drawable(struct window *window)
{
	SDL_Surface *screen = window->screen;
	bool direct = screen->format->format == SDL_PIXELFORMAT_XRGB8888;
	if (direct || (window->staging &&
		       (window->staging->w != screen->w || window->staging->h != screen->h)))
		g_clear_pointer(&window->staging, SDL_FreeSurface);
	if (!direct && !window->staging)
		window->staging = SDL_CreateRGBSurfaceWithFormat(0, screen->w, screen->h, 32,
								 SDL_PIXELFORMAT_XRGB8888);
	return direct ? screen : window->staging;
}

cairo_surface_t *window_begin_frame(struct window *window)
{
	window->screen = SDL_GetWindowSurface(window->sdl);
	SDL_Surface *surface = window->screen ? drawable(window) : NULL;
	if (!surface || surface->w < 1 || surface->h < 1)
		return NULL;
	return cairo_image_surface_create_for_data(surface->pixels, CAIRO_FORMAT_RGB24, surface->w,
						   surface->h, surface->pitch);
}

bool window_present(struct window *window, cairo_surface_t *frame)
{
	cairo_surface_destroy(frame);
	if (window->staging)
		SDL_BlitSurface(window->staging, NULL, window->screen, NULL);
	return SDL_UpdateWindowSurface(window->sdl) == 0;
}

bool window_is_hidden(const struct window *window)
{
	return SDL_GetWindowFlags(window->sdl) & (SDL_WINDOW_HIDDEN | SDL_WINDOW_MINIMIZED);
}

int64_t window_period_ns(const struct window *window)
{
	SDL_DisplayMode mode = {0};
	SDL_GetCurrentDisplayMode(MAX(SDL_GetWindowDisplayIndex(window->sdl), 0), &mode);
	return NS_PER_SECOND / (mode.refresh_rate >= 20 ? mode.refresh_rate : USUAL_HZ);
}

double window_density(const struct window *window)
{
	int width = 0;
	int width_px = 0;
	SDL_GetWindowSize(window->sdl, &width, NULL);
	SDL_GetWindowSizeInPixels(window->sdl, &width_px, NULL);
	return width > 0 ? (double)width_px / width : 1;
}

SDL_Point window_pointer(const struct window *window)
{
	SDL_Point pointer = {0};
	SDL_Point corner = {0};
	if (!g_str_equal(SDL_GetCurrentVideoDriver(), "x11")) {
		SDL_GetMouseState(&pointer.x, &pointer.y);
		return pointer;
	}
	SDL_GetGlobalMouseState(&pointer.x, &pointer.y);
	SDL_GetWindowPosition(window->sdl, &corner.x, &corner.y);
	return (SDL_Point){pointer.x - corner.x, pointer.y - corner.y};
}

bool window_is_fullscreen(const struct window *window)
{
	return SDL_GetWindowFlags(window->sdl) & SDL_WINDOW_FULLSCREEN;
}

void window_set_fullscreen(struct window *window, bool fullscreen)
{
	SDL_SetWindowFullscreen(window->sdl, fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
}
