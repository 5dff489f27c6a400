#include "launcher/supervisor/roster.h"

const struct service_spec roster[] = {
	{.name = "scene", .patience_ms = 2000},
	{.name = "loader", .patience_ms = 2000},
	{.name = "audio", .patience_ms = 700},
};

const size_t roster_size = G_N_ELEMENTS(roster);
