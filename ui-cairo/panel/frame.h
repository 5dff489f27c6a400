/* What every panel has around its page: a title, buttons, the subtypes and the tabs. */
#pragma once

#include "ui-cairo/panel/pages.h"

#define FRAME_PADDING 14

/* The page that an object's panel shows; NULL for another sheet, or an object with none. */
const struct page *frame_page(const struct view *view);
void frame_turn_to(struct view *view, int page);

/* Runs the open panel through a form of which only `view`, `canvas`, `touch` and `changing` are
 * set. Returns its height. */
double frame_build(struct form *form);
