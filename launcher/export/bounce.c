#include "launcher/export/bounce.h"

#include <string.h>

#include "launcher/offline/sound_writer.h"
#include "launcher/offline/stems.h"

#define PULL_FRAMES 4096
#define MAX_TAIL_SECONDS 12
#define TAIL_FADE_FRAMES 256
/* A loop is under way before its sample begins, as it is when it comes round on the table. */
#define RUN_UP_FRAMES 16384

struct bouncer {
	struct song *song;
	const struct timeline *timeline;
	const struct piece *piece;
	const char *folder;
	struct progress *progress;
};

/* One sound played alone. */
struct capture {
	struct chains *chains;
	float *channels[2];
	int64_t frames;
	int64_t audible_frames;
};

static struct stem_file choose_stem(void *data, const struct chain *chain)
{
	const struct bouncer *bouncer = data;
	const struct timeline *timeline = bouncer->timeline;
	for (size_t i = 0; i < bouncer->song->channels->len; i++) {
		const struct song_channel *channel = SONG_AT(bouncer->song, channel, i);
		if (!channel->sound && channel->stem_id == chain->id)
			return (struct stem_file){
				g_build_filename(bouncer->folder, channel->file, NULL),
				timeline_frame(timeline, channel->stem_tick),
				timeline_frame(timeline,
					       timeline_tick(timeline, timeline->frames))};
	}
	return (struct stem_file){0};
}

static struct performance *perform(const struct bouncer *bouncer, const GArray *events)
{
	struct engine_config config = {.rate = bouncer->timeline->rate, .channels = 2};
	return performance_create(bouncer->piece->bench, events, &config);
}

static bool bounce_stems(struct bouncer *bouncer, GError **error)
{
	struct performance *performance = perform(bouncer, bouncer->piece->events);
	struct stems *stems = stems_create(performance, 2, choose_stem, bouncer);
	int64_t frames = bouncer->timeline->frames;
	bool written = true;
	for (int64_t done = 0; written && done < frames; done += PULL_FRAMES) {
		performance_pull(performance, NULL, PULL_FRAMES);
		written = stems_check(stems, error) &&
			  progress_step(bouncer->progress, done, frames, error);
	}
	written = written && stems_commit(stems, error);
	stems_destroy(stems);
	performance_destroy(performance);
	return written;
}

static void before_block(void *data, const struct tapped_block *tapped)
{
	chains_before_block(((struct capture *)data)->chains, tapped);
}

static void after_block(void *data, const struct tapped_block *tapped)
{
	struct capture *capture = data;
	const GPtrArray *chains = chains_after_block(capture->chains, tapped);
	const struct signal *signal =
		chains->len ? &((struct chain *)chains->pdata[0])->signal : NULL;
	int64_t frame = tapped->block->frame;
	int64_t count = MIN(BLOCK_FRAMES, capture->frames - frame);
	if (!signal || count <= 0)
		return;
	for (int channel = 0; channel < signal->channels; channel++)
		memcpy(capture->channels[channel] + frame, signal->samples[channel],
		       (size_t)count * sizeof(float));
	if (signal_is_audible(signal))
		capture->audible_frames = frame + count;
}

static void capture_solo(const struct bouncer *bouncer, const struct sound *sound,
			 const GArray *events, struct capture *capture)
{
	struct workbench *bench = bouncer->piece->bench;
	workbench_set_scene(bench, sound->solo);
	struct performance *performance = perform(bouncer, events);
	capture->chains = chains_create(performance);
	for (size_t channel = 0; channel < 2; channel++)
		capture->channels[channel] = g_new0(float, (size_t)capture->frames);
	performance_set_tap(performance,
			    &(struct engine_tap){capture, before_block, NULL, after_block});
	performance_pull(performance, NULL, (uint32_t)capture->frames);
	performance_destroy(performance);
	chains_destroy(capture->chains);
}

static void add_note(GArray *events, double seconds, const struct song_channel *channel,
		     double velocity)
{
	struct timed_control event = {
		.seconds = seconds,
		.control = {
			VERB_NOTE, 3, {{channel->sound->id}, {channel->pitch}, {127 * velocity}}}};
	g_array_append_val(events, event);
}

/* These two return the part of the capture that is the sample. */
static struct span capture_note(const struct bouncer *bouncer, struct song_channel *channel,
				struct capture *capture)
{
	uint32_t rate = bouncer->timeline->rate;
	g_autoptr(GArray) events = events_create();
	add_note(events, 0, channel, channel->velocity);
	add_note(events, (double)channel->held_frames / rate, channel, 0);
	capture->frames = channel->held_frames + (int64_t)MAX_TAIL_SECONDS * rate;
	capture_solo(bouncer, channel->sound, events, capture);
	int64_t end = MAX(capture->audible_frames, BLOCK_FRAMES);
	for (int i = 0; end == capture->frames && i < 2 * TAIL_FADE_FRAMES; i++)
		capture->channels[i % 2][end - 1 - i / 2] *= (float)(i >> 1) / TAIL_FADE_FRAMES;
	channel->release_seconds = (double)MAX(end - channel->held_frames, 0) / rate;
	return (struct span){0, end};
}

static struct span capture_loop(const struct bouncer *bouncer, const struct sound *loop,
				struct capture *capture)
{
	double frames_per_beat = timeline_frames_per_tick(bouncer->timeline) * TICKS_PER_BEAT;
	double run_up = RUN_UP_FRAMES / frames_per_beat;
	double beat = ceil(run_up / loop->loop_beats) * loop->loop_beats - run_up;
	g_autoptr(GArray) events = events_create();
	g_array_append_vals(events, &(struct timed_control){.cue = {CUE_CLOCK, {beat}}}, 1);
	capture->frames = RUN_UP_FRAMES + llround(loop->loop_beats * frames_per_beat);
	capture_solo(bouncer, loop, events, capture);
	return (struct span){RUN_UP_FRAMES, capture->frames};
}

static bool bounce_sample(const struct bouncer *bouncer, struct song_channel *channel,
			  GError **error)
{
	struct capture capture = {0};
	struct span span = channel->sound->kind == SOUND_LOOP
				   ? capture_loop(bouncer, channel->sound, &capture)
				   : capture_note(bouncer, channel, &capture);
	g_autofree char *path = g_build_filename(bouncer->folder, channel->file, NULL);
	float *from[] = {capture.channels[0] + span.start, capture.channels[1] + span.start};
	struct sound_writer *writer =
		sound_writer_create(path, bouncer->timeline->rate, 2, span.end - span.start, error);
	bool written = writer &&
		       sound_writer_write(writer, from, (size_t)(span.end - span.start), error) &&
		       sound_writer_commit(writer, error);
	g_clear_pointer(&writer, sound_writer_destroy);
	g_free(capture.channels[0]);
	g_free(capture.channels[1]);
	return written;
}

bool bounce_song(struct song *song, const struct piece *piece, const char *folder,
		 struct progress *progress, GError **error)
{
	struct bouncer bouncer = {song, &song->survey->timeline, piece, folder, progress};
	bool has_stems = false;
	for (size_t i = 0; i < song->channels->len; i++)
		has_stems |= !SONG_AT(song, channel, i)->sound;
	progress->label = "Writing stems";
	if (has_stems && !bounce_stems(&bouncer, error))
		return false;
	progress->label = "Writing samples";
	int64_t rate = bouncer.timeline->rate;
	for (guint i = 0; i < song->channels->len; i++) {
		struct song_channel *channel = SONG_AT(song, channel, i);
		if (!progress_step(progress, i * rate, song->channels->len * rate, error) ||
		    (channel->sound && !bounce_sample(&bouncer, channel, error)))
			return false;
	}
	return true;
}
