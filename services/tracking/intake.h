/* From the bytes of a datagram to control messages and changes of the surface. A packet is checked
 * whole before any of it takes effect. No I/O happens here, so this is also what a fuzzer calls. */
#pragma once

#include "model/control.h"
#include "tracking/surface.h"

struct intake_output {
	void (*on_control)(void *data, const struct control *control);
	/* The surface has changed, and something that must be seen apart from that comes next. */
	void (*on_boundary)(void *data);
	void *data;
};

struct intake {
	struct surface *surface;
	struct assembler *assembler;
	struct intake_output output;
	int64_t frames;
	int64_t late_frames;
	int64_t controls;
	int64_t ignored_messages;
};

void intake_init(struct intake *intake, struct surface *surface, struct intake_output output);
void intake_finish(struct intake *intake);

/* False for a malformed packet, which changes nothing. */
bool intake_packet(struct intake *intake, const void *data, size_t size, const char *sender,
		   int64_t now_ns, GError **error);
