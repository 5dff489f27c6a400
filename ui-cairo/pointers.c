#include "ui-cairo/pointers.h"

void pointers_send(struct pointers *pointers, const struct view *view)
{
	struct tracking_frame frame;
	tracking_frame_init(&frame);
	for (int i = 0; view_shows_particles(view) && i < MAX_FINGERS; i++) {
		const struct mark *mark = &view->marks[i];
		struct tracked_finger finger = {mark->pusher, mark->trail[0].x, mark->trail[0].y};
		if (mark->down && mark->pusher)
			g_array_append_val(frame.fingers, finger);
	}
	if (frame.fingers->len > 0 || pointers->were_down) {
		struct pack body;
		pack_init(&body);
		tracking_frame_pack(&body, &frame);
		actor_send(view->actor, COMMAND_PARTICLES_POINTERS, &body, NULL, NULL);
		pack_finish(&body);
	}
	pointers->were_down = frame.fingers->len > 0;
	tracking_frame_finish(&frame);
}
