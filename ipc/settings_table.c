/* Every key of tactus.yaml. A key, once released, keeps its name and meaning. */
#include "ipc/settings.h"

const struct setting_spec setting_specs[] = {
	{"start_with", SETTING_PATH},
	{"patch", SETTING_PATH, NULL,
	 "The patch to open when there is no saved state; else the demo"},
	{"library", SETTING_PATH, NULL, "Folders in which samples are sought", .list = true},

	{"audio.sink", SETTING_TEXT, NULL,
	 "The PipeWire node to play to; else the default sink, else the first"},
	{"audio.source", SETTING_TEXT, NULL,
	 "The PipeWire node that feeds Input tangibles; else the default source"},
	{"audio.standby", SETTING_SWITCH, "true", "Keep a second audio process ready to take over"},
	{"audio.channels", SETTING_INTEGER, "2", "Output ports", 1, 16},
	{"audio.quantum", SETTING_INTEGER, "0",
	 "Frames in a cycle to ask of PipeWire; 0 asks for 256 on a sound card, and for nothing "
	 "elsewhere",
	 0, 8192},

	{"loader.timeout_seconds", SETTING_NUMBER, "120",
	 "How long one file may take to decode before it is set aside", 0.1, 3600},

	{"tracking.listen", SETTING_TEXT, "127.0.0.1", "The address on which UDP is received"},
	{"tracking.tuio_port", SETTING_INTEGER, "3333", "The TUIO port", 1, 65535},
	{"tracking.osc_port", SETTING_INTEGER, "9000", "The OSC port", 1, 65535},

	{"ui.enabled", SETTING_SWITCH, "true", "Show the window"},
	{"ui.on_close", SETTING_TEXT, "quit", "What closing the window does",
	 .choices = "quit|reopen"},

	{NULL},
};
