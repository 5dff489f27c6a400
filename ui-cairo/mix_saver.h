/* Has a Sampleplay's mixer written into its preset, without holding up the display. */
#pragma once

#include "ui-cairo/display.h"

/* An outlet of the view. A toast tells how it went. */
void mix_saver_save(void *data, const struct tangible *tangible);
