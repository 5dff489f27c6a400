/* The programs of a Sampleplay's bank. */
#include "ui-cairo/panel/pages.h"

#define LINES 9

static struct list_line program_line(const struct form *form, int index, const void *data)
{
	const struct bank *bank = data;
	return (struct list_line){NULL, bank_text(bank, bank->programs[index].name),
				  (uint32_t)index == bank->header->program};
}

static const char *why_empty(const struct asset *asset)
{
	static const char *const words[] = {
		[ASSET_LOADING] = "Loading…",
		[ASSET_READY] = "The bank is on another machine",
		[ASSET_MISSING] = "The bank is missing",
		[ASSET_FAILED] = "The bank cannot be read",
	};
	return asset ? words[asset->state] : "Not loaded";
}

static void build(struct form *form)
{
	const struct asset *asset = view_asset(form->view, form->tangible, 0);
	const struct bank *bank = banks_view(form->view->banks, form->tangible->filename, asset);
	int count = bank ? (int)bank->counts[BANK_PROGRAMS] : 0;
	widget_heading(form, units_base_name(form->tangible->filename));
	struct list list = {count, CLAMP(count, 2, LINES), program_line, bank, why_empty(asset)};
	int index = widget_list(form, &list);
	if (bank && index >= 0 && count > 1)
		form_set_text(form, "instrument", bank_text(bank, bank->programs[index].name));
}

static void scroll_to_playing(struct view *view)
{
	const struct tangible *tangible = scene_find(view->scene, view->panel.subject);
	const struct bank *bank = tangible ? banks_view(view->banks, tangible->filename,
							view_asset(view, tangible, 0))
					   : NULL;
	view->panel.scroll = bank ? MAX((int)bank->header->program - LINES / 2, 0) : 0;
}

static bool suits(const struct tangible *tangible)
{
	return tangible->type == TYPE_SAMPLEPLAY;
}

const struct page instruments_page = {"Instruments", suits, build, .on_open = scroll_to_playing};
