/* The pages of an object's panel, and the other sheets. */
#pragma once

#include "ui-cairo/panel/form.h"

#define MAX_PAGES 6

struct page {
	const char *title;
	bool (*suits)(const struct tangible *tangible);
	void (*build)(struct form *form);
	bool live; /* it shows more than the scene, such as meters, and so is redrawn all the time
		    */
	void (*on_open)(struct view *view); /* may be NULL */
};

/* Those that suit it, in order. Returns how many. */
int pages_for(const struct tangible *tangible, const struct page *pages[MAX_PAGES]);

extern const struct page controls_page;
extern const struct page envelope_page;
extern const struct page grid_page;
extern const struct page instruments_page;
extern const struct page library_page;
extern const struct page mixer_page;
extern const struct page scale_page;
extern const struct page slots_page;
extern const struct page steps_page;
extern const struct page subs_page;

void sheet_build_new(struct form *form);
void sheet_build_help(struct form *form);
