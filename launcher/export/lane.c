#include "launcher/export/lane.h"

#include "launcher/export/part.h"
#include "launcher/export/sound.h"

struct lane_builder {
	struct lane *lane;
	GHashTable *parts; /* by id */
	bool named; /* after its first generator */
	bool in_span;
	bool span_sounded;
	struct span span;
};

static void free_section(void *section)
{
	g_array_unref(((struct section *)section)->notes);
	g_free(section);
}

static void free_sound(void *sound)
{
	sound_destroy(sound);
}

struct lane_builder *lane_builder_create(const struct scene *scene, const struct chain *chain)
{
	const struct tangible *last = scene_find(scene, chain->id);
	struct lane *lane = g_new(struct lane, 1);
	*lane = (struct lane){
		.id = chain->id,
		.name = g_strdup(chain->name),
		.color = last ? last->color : catalog_type(TYPE_CASCADE)->color,
		.members = g_hash_table_new(NULL, NULL),
		.spans = g_array_new(false, false, sizeof(struct span)),
		.sections = g_ptr_array_new_with_free_func(free_section),
		.sounds = g_ptr_array_new_with_free_func(free_sound),
	};
	struct lane_builder *builder = g_new0(struct lane_builder, 1);
	*builder = (struct lane_builder){lane, g_hash_table_new(NULL, NULL)};
	return builder;
}

void lane_destroy(struct lane *lane)
{
	g_ptr_array_unref(lane->sounds);
	g_ptr_array_unref(lane->sections);
	g_array_unref(lane->spans);
	g_hash_table_unref(lane->members);
	g_free(lane->name);
	g_free(lane);
}

static void end_span(struct lane_builder *builder)
{
	if (builder->in_span && builder->span_sounded)
		g_array_append_val(builder->lane->spans, builder->span);
	builder->in_span = false;
}

/* Ends the parts that are not among `members`, which may be NULL. */
static void end_parts(struct lane_builder *builder, GHashTable *members, int64_t frame)
{
	GHashTableIter iter;
	g_hash_table_iter_init(&iter, builder->parts);
	for (void *id, *part; g_hash_table_iter_next(&iter, &id, &part);) {
		if (members && g_hash_table_contains(members, id))
			continue;
		part_end(part, frame);
		g_hash_table_iter_remove(&iter);
	}
}

struct lane *lane_builder_finish(struct lane_builder *builder, int64_t frame)
{
	struct lane *lane = builder->lane;
	builder->span.end = MIN(builder->span.end, frame);
	end_span(builder);
	end_parts(builder, NULL, frame);
	g_hash_table_unref(builder->parts);
	g_free(builder);
	if (lane->through_effects)
		lane->needs_stem = "it plays through effects";
	if (lane->spans->len == 0)
		g_clear_pointer(&lane, lane_destroy);
	return lane;
}

/* The ids of all that reaches a tangible through connections that are not muted, itself first. */
static GArray *find_upstream(const struct scene *scene, int32_t id, GHashTable *seen)
{
	GArray *found = g_array_new(false, false, sizeof(int32_t));
	g_array_append_val(found, id);
	for (size_t next = 0; next < found->len; next++) {
		int32_t to = g_array_index(found, int32_t, next);
		for (size_t i = 0; i < scene->connections->len; i++) {
			const struct connection *link = scene_connection(scene, i);
			if (link->to == to && !link->muted &&
			    g_hash_table_add(seen, GINT_TO_POINTER(link->from)))
				g_array_append_val(found, link->from);
		}
	}
	g_hash_table_add(seen, GINT_TO_POINTER(id));
	return found;
}

static struct part *find_part(struct lane_builder *builder, const struct tangible *generator)
{
	struct lane *lane = builder->lane;
	struct part *part = g_hash_table_lookup(builder->parts, GINT_TO_POINTER(generator->id));
	if (part)
		return part;
	if (!builder->named && generator->id != lane->id) {
		g_autofree char *last = lane->name;
		lane->name = g_strdup_printf("%s %d + %s", tangible_type_name(generator),
					     generator->id, last);
		lane->color = generator->color;
	}
	builder->named = true;
	part = part_create(lane, generator->id);
	g_hash_table_insert(builder->parts, GINT_TO_POINTER(generator->id), part);
	return part;
}

void lane_builder_follow(struct lane_builder *builder, const struct scene *scene,
			 const struct chain *chain, GHashTable *nodes, int64_t frame, bool jumped)
{
	struct lane *lane = builder->lane;
	if (!chain || !chain->open) {
		end_span(builder);
		end_parts(builder, NULL, frame);
		return;
	}
	bool was_fed = g_hash_table_size(builder->parts) > 0;
	g_autoptr(GHashTable) generators = g_hash_table_new(NULL, NULL);
	g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
	g_autoptr(GArray) upstream = find_upstream(scene, lane->id, seen);
	for (size_t i = 0; i < upstream->len; i++) {
		void *id = GINT_TO_POINTER(g_array_index(upstream, int32_t, i));
		const struct tangible *member = scene_find(scene, GPOINTER_TO_INT(id));
		enum role role = member ? tangible_spec(member)->role : ROLE_NONE;
		g_hash_table_add(lane->members, id);
		lane->through_effects |= role == ROLE_EFFECT;
		if (!member)
			lane->needs_stem = "it does not play notes";
		if (role != ROLE_GENERATOR || !g_hash_table_contains(nodes, id))
			continue;
		g_hash_table_add(generators, id);
		part_follow(find_part(builder, member), scene, nodes, frame, jumped);
	}
	end_parts(builder, generators, frame);
	if (!was_fed && g_hash_table_size(builder->parts) > 0 && builder->span.end < frame)
		end_span(builder);
}

void lane_builder_hear(struct lane_builder *builder, const struct scene *scene,
		       const struct chain *chain, int64_t frame)
{
	GHashTableIter iter;
	g_hash_table_iter_init(&iter, builder->parts);
	for (void *part; g_hash_table_iter_next(&iter, NULL, &part);)
		part_hear(part, scene, frame);
	/* An effect's tail belongs to the span, although its generator has gone. */
	bool audible = signal_is_audible(&chain->signal);
	if (!chain->open || !(audible || g_hash_table_size(builder->parts) > 0))
		return;
	if (!builder->in_span) {
		builder->span.start = frame;
		builder->span_sounded = false;
	}
	builder->in_span = true;
	builder->span_sounded |= audible;
	builder->span.end = frame + BLOCK_FRAMES;
}

void lane_builder_play(struct lane_builder *builder, const struct scene *scene,
		       const struct timed_event *event, int64_t frame)
{
	struct part *part = g_hash_table_lookup(builder->parts, GINT_TO_POINTER(event->id));
	if (part)
		part_play(part, scene, &event->event, frame);
}
