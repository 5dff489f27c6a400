/* The settings of the cascade's sound, for every host of the engine. */
#pragma once

#include "audio/engine/engine.h"
#include "ipc/settings.h"

static inline struct cascade_config cascade_config_read(const struct settings *settings)
{
	return (struct cascade_config){
		.gamma = settings_number(settings, "cascade.gamma"),
		.flip_y = settings_switch(settings, "cascade.flip_y"),
		.state_on_master = settings_switch(settings, "cascade.state_on_master"),
	};
}
