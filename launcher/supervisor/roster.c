#include "launcher/supervisor/roster.h"

const struct service_spec roster[] = {
	{.name = "scene", .patience_ms = 2000},
	{.name = "library", .patience_ms = 2000},
	{.name = "loader", .patience_ms = 2000},
	{.name = "audio", .patience_ms = 600},
	{.name = "standby",
	 .patience_ms = 2000,
	 .switch_key = "audio.standby",
	 .stands_by_for = "audio"},
	{.name = "tracking", .patience_ms = 1500},
	{.name = "relay", .patience_ms = 2000},
	{.name = "recorder", .patience_ms = 2000, .optional = true},
	{.name = "particles", .patience_ms = 2000, .on_demand = true, .optional = true},
	{.name = "ui", .patience_ms = 2000, .switch_key = "ui.enabled", .optional = true},
};

const size_t roster_size = G_N_ELEMENTS(roster);
