#include "ui-cairo/panel/pages.h"

// clang-format off
static const struct page *const all_pages[] = {
	&mixer_page,
	&instruments_page,
	&slots_page,
	&library_page,
	&steps_page,
	&grid_page,
	&scale_page,
	&controls_page,
	&subs_page,
	&envelope_page,
};
// clang-format on

int pages_for(const struct tangible *tangible, const struct page *pages[MAX_PAGES])
{
	int count = 0;
	for (size_t i = 0; i < G_N_ELEMENTS(all_pages) && count < MAX_PAGES; i++) {
		if (all_pages[i]->suits(tangible))
			pages[count++] = all_pages[i];
	}
	return count;
}

static bool has_subs(const struct tangible *tangible)
{
	return tangible->type == TYPE_OSCILLATOR;
}

static bool has_controls(const struct tangible *tangible)
{
	/* A Tonalizer's only parameter is on its other page. */
	return tangible_spec(tangible)->param_count > (tangible->type == TYPE_TONALIZER);
}

static void build_controls(struct form *form)
{
	widget_params(form, 0, has_subs(form->tangible) ? OSCILLATOR_SUBS : MAX_PARAMS);
}

static void build_subs(struct form *form)
{
	widget_params(form, OSCILLATOR_SUBS, MAX_PARAMS);
}

const struct page controls_page = {"Controls", has_controls, build_controls};
const struct page subs_page = {"Subs", has_subs, build_subs};
