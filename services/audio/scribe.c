/* The lines for a change of the scene are known when the engine takes it in, but their time only
 * when the audio thread adopts the plan that results. Until then they wait in a batch. */
#include "audio/scribe.h"

#include "audio/event_words.h"
#include "ipc/scene_codec.h"
#include "model/asset.h"
#include "model/cue.h"
#include "model/retrace.h"

struct edit_batch {
	GPtrArray *messages;
	uint64_t plans; /* it is due once this many have been adopted */
	int64_t earliest_frame; /* counts for a change that made no plan, as nothing can hear it */
};

struct scribe {
	struct engine *engine;
	struct engine_config config;
	const struct take *take;
	struct tape *tape;
	bool finished;

	struct engine_tally tally;
	struct scene *replica;
	uint64_t stamp;
	uint64_t asset_generation;
	GHashTable *awaited; /* the keys that a replay holds back */

	GQueue batches;
	uint64_t adopted_plans;
	int64_t edit_frame; /* of the last plan or batch */
	int64_t break_frame; /* where an earlier process left the take; else -1 */
	GString *lines;
};

static void free_batch(void *batch)
{
	g_ptr_array_unref(((struct edit_batch *)batch)->messages);
	g_free(batch);
}

struct scribe *scribe_create(struct engine *engine, const struct engine_config *config,
			     const struct take *take)
{
	struct scribe *scribe = g_new0(struct scribe, 1);
	*scribe = (struct scribe){
		.engine = engine,
		.config = *config,
		.take = take,
		.tape = tape_create(engine, take, config->rate),
		.awaited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
		.break_frame =
			atomic_load(&take->header->rate) ? atomic_load(&take->header->frames) : -1,
		.lines = g_string_new(NULL),
	};
	if (scribe->break_frame < 0)
		atomic_store(&take->header->patches, 0);
	return scribe;
}

void scribe_destroy(struct scribe *scribe)
{
	g_string_free(scribe->lines, true);
	g_queue_clear_full(&scribe->batches, free_batch);
	g_hash_table_unref(scribe->awaited);
	scene_destroy(scribe->replica);
	tape_destroy(scribe->tape);
	g_free(scribe);
}

static void send_patch(struct scribe *scribe, const struct scene *scene, GPtrArray *messages)
{
	struct take_header *header = scribe->take->header;
	uint32_t number = atomic_fetch_add(&header->patches, 1) + 1;
	g_autofree char *file =
		number == 1 ? g_strdup(TAKE_PATCH_FILE) : g_strdup_printf("patch-%u.rtp", number);
	struct pack pack;
	pack_init(&pack);
	pack_text(&pack, "file", file);
	scene_pack(&pack, scene, NULL);
	/* Without its patch, every later line would be an error to a replay. */
	if (take_journal_write(scribe->take, TAKE_PATCH, pack.bytes->data, pack.bytes->len)) {
		if (number > 1)
			g_ptr_array_add(messages,
					cue_format(&(struct cue){CUE_LOAD, .text = file}));
	} else {
		atomic_store(&header->ending, TAKE_PATCH_TOO_LARGE);
	}
	pack_finish(&pack);
	scene_destroy(scribe->replica);
	scribe->replica = retrace_replica(scene);
	scribe->stamp = scene->stamp;
	g_hash_table_remove_all(scribe->awaited);
}

static void note_asset(struct scribe *scribe, const struct scene *scene,
		       const struct tangible *tangible, const struct engine_assets *assets,
		       GPtrArray *messages)
{
	int slot = tangible->type == TYPE_LOOP ? tangible_current_part(tangible) : 0;
	struct asset_request *request = asset_request_for(scene, tangible, slot);
	if (!request)
		return;
	bool lacking = !g_hash_table_contains(assets->by_key, request->key);
	if (lacking ? g_hash_table_add(scribe->awaited, g_strdup(request->key))
		    : g_hash_table_remove(scribe->awaited, request->key))
		g_ptr_array_add(messages, cue_format(&(struct cue){CUE_AWAIT,
								   {tangible->id, slot, lacking}}));
	asset_request_destroy(request);
}

static void note_changes(struct scribe *scribe, const struct scene *scene,
			 const struct engine_assets *assets, bool made_plan)
{
	bool loaded = !scribe->replica || scribe->replica->load_id != scene->load_id;
	if (!loaded && scene->stamp == scribe->stamp &&
	    assets->generation == scribe->asset_generation)
		return;
	struct edit_batch *batch = g_new(struct edit_batch, 1);
	*batch = (struct edit_batch){g_ptr_array_new_with_free_func(g_free), scribe->tally.plans,
				     made_plan ? 0 : tape_frame(scribe->tape)};
	if (loaded)
		send_patch(scribe, scene, batch->messages);
	retrace(scribe->replica, scene, scribe->stamp, batch->messages);
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		if (!scene_at(scene, i)->docked)
			note_asset(scribe, scene, scene_at(scene, i), assets, batch->messages);
	}
	scribe->stamp = scene->stamp;
	scribe->asset_generation = assets->generation;
	g_queue_push_tail(&scribe->batches, batch);
}

static void write_line(struct scribe *scribe, int64_t frame, char *message)
{
	cue_append_line(scribe->lines, frame, scribe->config.rate, message);
	g_free(message);
}

static void write_cue(struct scribe *scribe, int64_t frame, struct cue cue)
{
	write_line(scribe, frame, cue_format(&cue));
}

static void write_due_batches(struct scribe *scribe)
{
	for (struct edit_batch *batch; (batch = g_queue_peek_head(&scribe->batches)) &&
				       batch->plans <= scribe->adopted_plans;) {
		scribe->edit_frame = MAX(scribe->edit_frame, batch->earliest_frame);
		for (size_t i = 0; i < batch->messages->len; i++)
			cue_append_line(scribe->lines, scribe->edit_frame, scribe->config.rate,
					batch->messages->pdata[i]);
		free_batch(g_queue_pop_head(&scribe->batches));
	}
}

static void write_start(struct scribe *scribe, int64_t frame)
{
	const struct engine_config *config = &scribe->config;
	const struct cascade_config *cascade = &config->cascade;
	if (scribe->break_frame >= 0) {
		write_cue(scribe, scribe->break_frame, (struct cue){CUE_BREAK});
		write_cue(scribe, frame, (struct cue){CUE_RESUME});
		return;
	}
	write_cue(scribe, 0, (struct cue){CUE_SOUND, {config->rate, config->channels}});
	write_cue(scribe, 0,
		  (struct cue){CUE_CASCADE,
			       {cascade->gamma, cascade->flip_y, cascade->state_on_master}});
}

static void write_mark(struct scribe *scribe, const struct mark *mark)
{
	switch (mark->kind) {
	case MARK_START:
		write_start(scribe, mark->frame);
		break;
	case MARK_CLOCK:
		write_cue(scribe, mark->frame,
			  (struct cue){CUE_CLOCK, {mark->beat, mark->seconds}});
		break;
	case MARK_PLAN:
		scribe->adopted_plans = mark->plans;
		scribe->edit_frame = mark->frame;
		write_due_batches(scribe);
		break;
	case MARK_EVENT:
		write_line(scribe, mark->frame, event_format(&mark->event));
		break;
	}
}

void scribe_follow(struct scribe *scribe, const struct scene *scene,
		   const struct engine_assets *assets)
{
	struct take_header *header = scribe->take->header;
	struct engine_tally tally = engine_tally(scribe->engine);
	bool took_scene = tally.scenes != scribe->tally.scenes;
	bool made_plan = tally.plans != scribe->tally.plans;
	bool ended = tape_has_ended(scribe->tape);
	scribe->tally = tally;
	if (took_scene && !ended)
		note_changes(scribe, scene, assets, made_plan);
	write_due_batches(scribe);
	for (struct mark mark; tape_next_mark(scribe->tape, &mark);)
		write_mark(scribe, &mark);
	if (scribe->lines->len && atomic_load(&header->ending) == TAKE_GOES_ON) {
		take_journal_write(scribe->take, TAKE_LINES, scribe->lines->str,
				   scribe->lines->len);
		atomic_store(&header->rate, scribe->config.rate);
	}
	g_string_truncate(scribe->lines, 0);
	scribe->finished = ended;
}

bool scribe_has_finished(const struct scribe *scribe)
{
	return scribe->finished;
}
