/* The `midi` section of the settings. */
#pragma once

#include "audio/midi.h"
#include "ipc/settings.h"

/* The tangible that the user has given each channel, or NO_ID. */
static inline void midi_config_read(const struct settings *settings, int32_t chosen[MIDI_CHANNELS])
{
	g_auto(GStrv) names = settings_names(settings, "midi.channels");
	for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
		g_autofree char *key = g_strdup_printf("midi.channels.%d", channel + 1);
		bool given = g_strv_contains((const char *const *)names, strrchr(key, '.') + 1);
		chosen[channel] = given ? settings_int(settings, key) : NO_ID;
	}
}
