#include "ui-cairo/view/recording.h"

#include "ui-cairo/view/view.h"

static void on_take(void *data, const struct message *message)
{
	struct recording *recording = &((struct view *)data)->recording;
	recording->on = unpack_bool(message->body, "recording", false);
	recording->armed = unpack_text_is(message->body, "state", "armed");
	recording->seconds = unpack_number(message->body, "seconds", 0);
	g_free(recording->problem);
	recording->problem = unpack_text(message->body, "problem");
}

void recording_follow(struct view *view)
{
	if (view->actor)
		actor_subscribe(view->actor, &(struct actor_handler){TOPIC_RECORDER_TAKE, on_take},
				view);
}

static void on_reply(void *view, const struct message *reply)
{
	g_autofree char *error = unpack_text(reply->body, "error");
	g_autofree char *problem = unpack_text(reply->body, "problem");
	g_autofree char *folder = unpack_text(reply->body, "folder");
	if (error[0] || problem[0])
		view_toast(view, "%s", error[0] ? error : problem);
	else if (!unpack_bool(reply->body, "recording", false))
		view_toast(view, "Recorded into %s", folder);
}

void recording_toggle(struct view *view)
{
	if (view->actor)
		actor_send(view->actor,
			   view->recording.on ? COMMAND_RECORDER_STOP : COMMAND_RECORDER_START,
			   NULL, on_reply, view);
}
