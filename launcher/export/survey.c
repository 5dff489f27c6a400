#include "launcher/export/survey.h"

#include "launcher/export/lane.h"
#include "model/error.h"

struct surveyor {
	struct survey *survey;
	struct performance *performance;
	const struct scene *scene;
	int bars;
	struct chains *chains;
	GHashTable *by_id; /* of struct lane_builder */
	GArray *order; /* of their ids */
	GArray *events; /* of struct timed_event: those of this block */
	int64_t next_frame;
};

static const struct tempo_change *last_tempo(const struct survey *survey)
{
	return &g_array_index(survey->tempos, struct tempo_change, survey->tempos->len - 1);
}

double survey_beat(const struct survey *survey, int64_t frame)
{
	const struct tempo_change *low = (const void *)survey->tempos->data;
	for (size_t count = survey->tempos->len; count > 1; count -= count / 2)
		low += low[count / 2].frame <= frame ? count / 2 : 0;
	return low->beat + (double)(frame - low->frame) / survey->timeline.rate * low->bpm / 60;
}

static void start_timeline(struct surveyor *surveyor, const struct block *block)
{
	struct timeline *timeline = &surveyor->survey->timeline;
	timeline->bpm = block->bpm;
	timeline->meter = (int)lround(scene_global_param(surveyor->scene, TYPE_TEMPO, TEMPO_METER));
	double into_bar = block->beat - timeline->meter * floor(block->beat / timeline->meter);
	timeline->first_tick =
		llround(into_bar * TICKS_PER_BEAT) % ((int64_t)timeline->meter * TICKS_PER_BEAT);
}

static void follow_tempo(struct surveyor *surveyor, const struct block *block, int64_t frame)
{
	struct survey *survey = surveyor->survey;
	struct timeline *timeline = &survey->timeline;
	bool first = survey->tempos->len == 0;
	if (!first && last_tempo(survey)->bpm == block->bpm)
		return;
	if (first)
		start_timeline(surveyor, block);
	struct tempo_change change = {frame,
				      first ? (double)timeline->first_tick / TICKS_PER_BEAT
					    : survey_beat(survey, frame),
				      block->bpm};
	g_array_append_val(survey->tempos, change);
	double beats_left = (double)surveyor->bars * timeline->meter - change.beat;
	if (surveyor->bars)
		timeline->frames = frame + llround(beats_left / block->beats_per_frame);
}

static struct lane_builder *builder_of(const struct surveyor *surveyor, int32_t id)
{
	return g_hash_table_lookup(surveyor->by_id, GINT_TO_POINTER(id));
}

static int32_t id_at(const struct surveyor *surveyor, size_t index)
{
	return g_array_index(surveyor->order, int32_t, index);
}

static int compare_chains(const void *first, const void *second)
{
	int32_t a = (*(struct chain *const *)first)->id;
	int32_t b = (*(struct chain *const *)second)->id;
	return (a > b) - (a < b);
}

static void follow_scene(struct surveyor *surveyor, const struct tapped_block *tapped,
			 const GPtrArray *chains, int64_t frame)
{
	g_autoptr(GHashTable) nodes = g_hash_table_new(NULL, NULL);
	g_autoptr(GHashTable) present = g_hash_table_new(NULL, NULL);
	g_autoptr(GPtrArray) sorted = g_ptr_array_copy((GPtrArray *)chains, NULL, NULL);
	g_ptr_array_sort(sorted, compare_chains);
	for (size_t i = 0; i < tapped->schedule->id_count; i++)
		g_hash_table_insert(nodes, GINT_TO_POINTER(tapped->schedule->by_id[i]->id),
				    tapped->schedule->by_id[i]);
	for (size_t i = 0; i < sorted->len; i++) {
		struct chain *chain = sorted->pdata[i];
		g_hash_table_insert(present, GINT_TO_POINTER(chain->id), chain);
		if (!chain->open || builder_of(surveyor, chain->id))
			continue;
		g_hash_table_insert(surveyor->by_id, GINT_TO_POINTER(chain->id),
				    lane_builder_create(surveyor->scene, chain));
		g_array_append_val(surveyor->order, chain->id);
	}
	for (size_t i = 0; i < surveyor->order->len; i++) {
		struct lane_builder *builder = builder_of(surveyor, id_at(surveyor, i));
		/* After a break in a take, nothing goes on from before it. */
		if (frame != surveyor->next_frame)
			lane_builder_follow(builder, surveyor->scene, NULL, nodes,
					    surveyor->next_frame, false);
		lane_builder_follow(
			builder, surveyor->scene,
			g_hash_table_lookup(present, GINT_TO_POINTER(id_at(surveyor, i))), nodes,
			frame, tapped->block->jumped);
	}
}

static void before_block(void *data, const struct tapped_block *tapped)
{
	struct surveyor *surveyor = data;
	chains_before_block(surveyor->chains, tapped);
	g_array_set_size(surveyor->events, 0);
}

static void on_event(void *data, const struct timed_event *event)
{
	g_array_append_vals(((struct surveyor *)data)->events, event, 1);
}

static void after_block(void *data, const struct tapped_block *tapped)
{
	struct surveyor *surveyor = data;
	const GPtrArray *chains = chains_after_block(surveyor->chains, tapped);
	int64_t frame = performance_frame_of(surveyor->performance, tapped->block->frame);
	if (frame >= surveyor->survey->timeline.frames)
		return;
	/* An edit takes effect up to a block early, so one in the last block is meant for the end.
	 */
	if (frame == 0 || frame + BLOCK_FRAMES <= surveyor->survey->timeline.frames)
		follow_tempo(surveyor, tapped->block, frame);
	bool changed = tapped->adopted || tapped->block->jumped;
	for (size_t i = 0; i < chains->len; i++) {
		const struct chain *chain = chains->pdata[i];
		changed |= chain->open && !builder_of(surveyor, chain->id);
	}
	if (changed)
		follow_scene(surveyor, tapped, chains, frame);
	for (size_t i = 0; i < chains->len; i++) {
		const struct chain *chain = chains->pdata[i];
		struct lane_builder *builder = builder_of(surveyor, chain->id);
		for (size_t e = 0; builder && e < surveyor->events->len; e++) {
			const struct timed_event *event =
				&g_array_index(surveyor->events, struct timed_event, e);
			lane_builder_play(
				builder, surveyor->scene, event,
				performance_frame_of(surveyor->performance, event->frame));
		}
		if (builder)
			lane_builder_hear(builder, surveyor->scene, chain, frame);
	}
	surveyor->next_frame = frame + BLOCK_FRAMES;
}

static bool play(struct surveyor *surveyor, struct progress *progress, GError **error)
{
	const struct timeline *timeline = &surveyor->survey->timeline;
	performance_set_tap(surveyor->performance,
			    &(struct engine_tap){surveyor, before_block, on_event, after_block});
	for (int64_t done = 0; done < timeline->frames; done += BLOCK_FRAMES) {
		performance_pull(surveyor->performance, NULL, BLOCK_FRAMES);
		if (timeline->frames > SURVEY_MAX_FRAMES)
			return fail(
				error,
				"the song is too long: %.0f ticks, or %.0f minutes, where a "
				"project's "
				"audio files hold %.0f minutes at this rate; ask for fewer --bars",
				survey_beat(surveyor->survey, timeline->frames) * TICKS_PER_BEAT,
				(double)timeline->frames / timeline->rate / 60,
				floor((double)SURVEY_MAX_FRAMES / timeline->rate / 60));
		if (!progress_step(progress, done, timeline->frames, error))
			return false;
	}
	return surveyor->survey->tempos->len > 0 || fail(error, "the take never starts to play");
}

static void free_lane(void *lane)
{
	lane_destroy(lane);
}

static struct survey *survey_create(const struct piece *piece, int bars)
{
	const struct scene *scene = piece->bench->scene;
	g_autoptr(GString) authors = g_string_new(NULL);
	for (size_t i = 0; i < scene->authors->len; i++)
		g_string_append_printf(authors, "%s%s", i ? ", " : "",
				       (char *)scene->authors->pdata[i]);
	struct survey *survey = g_new(struct survey, 1);
	*survey = (struct survey){
		.title = g_strdup(scene->name),
		.author = g_strdup(authors->str),
		.timeline = {.rate = piece->rate,
			     .frames = bars ? BLOCK_FRAMES : llround(piece->seconds * piece->rate)},
		.tempos = g_array_new(false, false, sizeof(struct tempo_change)),
		.lanes = g_ptr_array_new_with_free_func(free_lane),
	};
	return survey;
}

struct survey *survey_take(const struct piece *piece, int bars, struct progress *progress,
			   GError **error)
{
	struct scene *start = scene_clone(piece->bench->scene);
	struct survey *survey = survey_create(piece, bars);
	struct engine_config config = {.rate = piece->rate, .channels = 2};
	struct surveyor surveyor = {
		.survey = survey,
		.performance = performance_create(piece->bench, piece->events, &config),
		.scene = piece->bench->scene,
		.bars = bars,
		.by_id = g_hash_table_new(NULL, NULL),
		.order = g_array_new(false, false, sizeof(int32_t)),
		.events = g_array_new(false, false, sizeof(struct timed_event)),
	};
	surveyor.chains = chains_create(surveyor.performance);
	bool played = play(&surveyor, progress, error);
	for (size_t i = 0; i < surveyor.order->len; i++) {
		struct lane *lane = lane_builder_finish(builder_of(&surveyor, id_at(&surveyor, i)),
							survey->timeline.frames);
		if (lane && survey->tempos->len > 1)
			lane->needs_stem = "the tempo changes";
		if (lane)
			g_ptr_array_add(survey->lanes, lane);
	}
	g_array_unref(surveyor.events);
	g_array_unref(surveyor.order);
	g_hash_table_unref(surveyor.by_id);
	chains_destroy(surveyor.chains);
	progress_clear(progress);
	performance_destroy(surveyor.performance);
	workbench_set_scene(piece->bench, start);
	scene_destroy(start);
	if (!played)
		g_clear_pointer(&survey, survey_destroy);
	return survey;
}

void survey_destroy(struct survey *survey)
{
	if (!survey)
		return;
	g_ptr_array_unref(survey->lanes);
	g_array_unref(survey->tempos);
	g_free(survey->author);
	g_free(survey->title);
	g_free(survey);
}
