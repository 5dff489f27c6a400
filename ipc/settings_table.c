/* Every key of tactus.yaml. A key, once released, keeps its name and meaning. */
#include "ipc/settings.h"
#include "model/cascade.h"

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

	{"cascade.gamma", SETTING_NUMBER, G_STRINGIFY(CASCADE_USUAL_GAMMA),
	 "A hit's amplitude is its energy to this power", 1.2, 2},
	{"cascade.flip_y", SETTING_SWITCH, "false",
	 "Hits at y = 1 ring longest, not those at y = 0"},
	{"cascade.state_on_master", SETTING_SWITCH, "false",
	 "/state governs all of the sound, not the coins alone"},
	{"cascade.ctrl_host", SETTING_TEXT, NULL,
	 "The outside sender that is told of changes with /ctrl"},
	{"cascade.ctrl_port", SETTING_INTEGER, "9001", "Its UDP port", 1, 65535},

	{"particles.always", SETTING_SWITCH, "false",
	 "Run the particles even with no Cascade on the table"},
	{"particles.count", SETTING_INTEGER, "400", "Particles in the field", 1, 5000},
	{"particles.vel_ref", SETTING_NUMBER, "500",
	 "The speed that counts as 1 in a hit's energy, in pixels a second", 1, 100000},
	{"particles.dist_ref", SETTING_NUMBER, "50",
	 "The distance that counts as 1 in a hit's energy, in pixels", 1, 100000},
	{"particles.speed_weight", SETTING_NUMBER, "0.7", "The weight of speed in a hit's energy",
	 0, 10},
	{"particles.distance_weight", SETTING_NUMBER, "0.3",
	 "The weight of distance in a hit's energy", 0, 10},
	{"particles.hits_per_second", SETTING_NUMBER, "200",
	 "The most hits that the particles keep up", 1, 2000},
	{"particles.burst", SETTING_INTEGER, "20", "The most hits that they make at once", 1, 256},
	{"particles.send_host", SETTING_TEXT, NULL,
	 "Where the particles also send /hit and /state as OSC"},
	{"particles.send_port", SETTING_INTEGER, "9000", "Its UDP port", 1, 65535},

	{"ui.enabled", SETTING_SWITCH, "true", "Show the window"},
	{"ui.on_close", SETTING_TEXT, "quit", "What closing the window does",
	 .choices = "quit|reopen"},
	{"ui.fullscreen", SETTING_SWITCH, "false", "Fill the screen"},
	{"ui.screen", SETTING_INTEGER, "0", "Which screen to open on, counted from 0", 0, 63},
	{"ui.width", SETTING_INTEGER, "0", "The window's width; 0 is most of the screen", 0, 16384},
	{"ui.height", SETTING_INTEGER, "0", "Its height, likewise", 0, 16384},
	{"ui.kiosk", SETTING_SWITCH, "false",
	 "For visitors: no notices, no pointer, and no way to quit, load or save"},
	{"ui.save_folder", SETTING_PATH, NULL,
	 "Where the Save button writes; else tactus/patches in $XDG_DATA_HOME"},
	{"ui.projector", SETTING_SWITCH, "false",
	 "Draw through tracking.calibration, for a projector that shares the camera's view"},

	{NULL},
};
