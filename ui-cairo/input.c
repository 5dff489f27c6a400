#include "ui-cairo/input.h"

#include "ui-cairo/outlets.h"
#include "ui-cairo/touch/keys.h"
#include "ui-cairo/touch/recogniser.h"

#define FINE_SHARE 0.1

static const struct finger_id mouse = {SOURCE_MOUSE};

static struct point pointed(const struct display *display, int x, int y)
{
	double density = window_density(display->window);
	return layout_to_table(&display->view.layout,
			       (struct point){(x + 0.5) * density, (y + 0.5) * density});
}

static void on_motion(struct display *display, const SDL_Event *event)
{
	display->view.pointer = pointed(display, event->motion.x, event->motion.y);
	recogniser_move(display->recogniser, mouse, display->view.pointer);
}

static void on_button(struct display *display, const SDL_Event *event)
{
	if (event->button.button != SDL_BUTTON_LEFT)
		return;
	display->view.pointer = pointed(display, event->button.x, event->button.y);
	recogniser_move(display->recogniser, mouse, display->view.pointer);
	if (event->type == SDL_MOUSEBUTTONDOWN)
		recogniser_down(display->recogniser, mouse, display->view.pointer);
	else
		recogniser_up(display->recogniser, mouse);
}

static void on_wheel(struct display *display, const SDL_Event *event)
{
	double notches = event->wheel.preciseY * (SDL_GetModState() & KMOD_SHIFT ? FINE_SHARE : 1);
	if (notches != 0)
		recogniser_wheel(display->recogniser,
				 pointed(display, event->wheel.mouseX, event->wheel.mouseY),
				 notches);
}

static void on_finger(struct display *display, const SDL_Event *event)
{
	const SDL_TouchFingerEvent *finger = &event->tfinger;
	if (SDL_GetTouchDeviceType(finger->touchId) > SDL_TOUCH_DEVICE_DIRECT)
		return;
	const struct layout *layout = &display->view.layout;
	struct finger_id id = {SOURCE_SCREEN, (int64_t)((uint64_t)finger->touchId << 32 ^
							(uint64_t)finger->fingerId)};
	struct point at =
		layout_to_table(layout, (struct point){(double)finger->x * layout->width_px,
						       (double)finger->y * layout->height_px});
	if (event->type == SDL_FINGERDOWN)
		recogniser_down(display->recogniser, id, at);
	else if (event->type == SDL_FINGERMOTION)
		recogniser_move(display->recogniser, id, at);
	else
		recogniser_up(display->recogniser, id);
}

/* On a keyboard of another script, a letter goes by its place. */
static void on_key(struct display *display, const SDL_Event *event)
{
	const SDL_Keysym *key = &event->key.keysym;
	bool foreign = key->sym > 0x7f && !(key->sym & SDLK_SCANCODE_MASK);
	g_autofree char *name = g_strconcat(
		key->mod & KMOD_CTRL ? "Ctrl+" : "", key->mod & KMOD_SHIFT ? "Shift+" : "",
		foreign ? SDL_GetScancodeName(key->scancode) : SDL_GetKeyName(key->sym), NULL);
	if (!(key->mod & (KMOD_ALT | KMOD_GUI)) && key->sym != SDLK_QUESTION)
		keys_press(&display->view, name, event->key.repeat);
}

/* Which keys make a question mark depends on the layout. */
static void on_text(struct display *display, const SDL_Event *event)
{
	if (g_str_equal(event->text.text, "?"))
		keys_press(&display->view, "?", false);
}

static void on_drop_begun(struct display *display, const SDL_Event *event)
{
	display->dropped_files = 0;
}

/* SDL gives a drop no position, and the window hears nothing of the pointer during the drag. */
static void on_drop(struct display *display, const SDL_Event *event)
{
	SDL_Point pointer = window_pointer(display->window);
	outlets_drop(display, event->drop.file, pointed(display, pointer.x, pointer.y));
}

static void on_window(struct display *display, const SDL_Event *event)
{
	if (event->window.event == SDL_WINDOWEVENT_LEAVE)
		display->view.pointer = (struct point){INFINITY, INFINITY};
	if (event->window.event == SDL_WINDOWEVENT_HIDDEN ||
	    event->window.event == SDL_WINDOWEVENT_MINIMIZED) {
		recogniser_cancel(display->recogniser, SOURCE_MOUSE);
		recogniser_cancel(display->recogniser, SOURCE_SCREEN);
	}
}

static const struct {
	uint32_t type;
	void (*handle)(struct display *display, const SDL_Event *event);
} handlers[] = {
	{SDL_MOUSEMOTION, on_motion},   {SDL_MOUSEBUTTONDOWN, on_button},
	{SDL_MOUSEBUTTONUP, on_button}, {SDL_MOUSEWHEEL, on_wheel},
	{SDL_FINGERDOWN, on_finger},    {SDL_FINGERMOTION, on_finger},
	{SDL_FINGERUP, on_finger},      {SDL_KEYDOWN, on_key},
	{SDL_TEXTINPUT, on_text},       {SDL_DROPBEGIN, on_drop_begun},
	{SDL_DROPFILE, on_drop},        {SDL_WINDOWEVENT, on_window},
};

void input_poll(struct display *display, bool has_scene)
{
	for (SDL_Event event; SDL_PollEvent(&event);) {
		if (event.type == SDL_QUIT)
			display_close(display);
		for (size_t i = 0; has_scene && i < G_N_ELEMENTS(handlers); i++) {
			if (handlers[i].type == event.type)
				handlers[i].handle(display, &event);
		}
		if (event.type == SDL_DROPFILE || event.type == SDL_DROPTEXT)
			SDL_free(event.drop.file);
	}
}
