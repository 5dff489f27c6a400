/* Fingers on the panel, and on the dock's buttons. */
#include "ui-cairo/panel/panel.h"
#include "ui-cairo/touch/finger.h"

/* A finger's touch ends when another has changed what the panel shows. */
static void pass_on(struct view *view, struct finger *finger, enum phase phase)
{
	const struct panel *opened = &finger->panel.opened;
	if (view->panel.sheet != opened->sheet || view->panel.subject != opened->subject ||
	    view->panel.page != opened->page)
		return;
	struct form_touch *touch = &finger->panel.touch;
	touch->phase = phase;
	touch->at = panel_locate(view, finger->at);
	touch->strayed = finger->strayed;
	panel_touch(view, touch);
}

static bool claim_panel(struct recogniser *recogniser, struct finger *finger)
{
	struct view *view = recogniser->view;
	if (!box_holds(panel_box(view), finger->at))
		return false;
	finger->panel.opened = view->panel;
	finger->panel.touch =
		(struct form_touch){.start = panel_locate(view, finger->at), .tag = finger->tag};
	pass_on(view, finger, PHASE_DOWN);
	return true;
}

static void move_on_panel(struct view *view, struct finger *finger)
{
	pass_on(view, finger, PHASE_MOVE);
}

static void leave_panel(struct view *view, struct finger *finger, bool cancelled)
{
	if (!cancelled)
		pass_on(view, finger, PHASE_UP);
}

const struct gesture panel_gesture = {claim_panel, move_on_panel, .end = leave_panel};

static bool claim_button(struct recogniser *recogniser, struct finger *finger)
{
	const struct spot *spot = dock_spot_at(&recogniser->view->dock, finger->at);
	if (!spot || spot->kind == SPOT_OBJECT)
		return false;
	finger->spot = *spot;
	return true;
}

static void release_button(struct view *view, struct finger *finger, bool cancelled)
{
	const struct spot *spot = &finger->spot;
	if (cancelled || point_distance(finger->at, spot->centre) > 2 * DOCK_ITEM_RADIUS)
		return;
	switch (spot->kind) {
	case SPOT_MORE:
		view->dock.pages[spot->corner]++;
		dock_arrange(&view->dock, view->scene, view->kiosk);
		break;
	case SPOT_NEW:
		panel_toggle(view, SHEET_NEW, spot->corner, finger_is_tracked(finger));
		break;
	case SPOT_HELP:
		panel_toggle(view, SHEET_HELP, 0, finger_is_tracked(finger));
		break;
	case SPOT_UNDO:
	case SPOT_REDO:
		EDIT(view, finger->tag, spot->kind == SPOT_UNDO ? VERB_UNDO : VERB_REDO, 0);
		break;
	case SPOT_SAVE:
		view->outlets.save(view->outlets.data);
		break;
	case SPOT_RECORD:
		recording_toggle(view);
		break;
	case SPOT_OBJECT:
		break;
	}
}

const struct gesture button_gesture = {claim_button, .end = release_button};
