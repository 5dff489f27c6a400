#include "particles/field.h"

#include <math.h>

#define GOLDEN_ANGLE 2.399963229728653
#define OUTERMOST_HOME 0.96

/* A push drives particles outward, and carries them along with it. */
#define OUTWARD_PUSH 0.4
#define CARRY 0.8
/* Beyond this many times sigma a push is not felt. */
#define REACH_SIGMAS 4

/* Nearer to its home than this, and slower, a particle is at rest. */
#define REST 0.001

struct field_config field_config_read(const struct settings *settings)
{
	return (struct field_config){
		.count = settings_int(settings, "particles.count"),
		.vel_ref = settings_number(settings, "particles.vel_ref"),
		.dist_ref = settings_number(settings, "particles.dist_ref"),
		.speed_weight = settings_number(settings, "particles.speed_weight"),
		.distance_weight = settings_number(settings, "particles.distance_weight"),
		.hits_per_second = settings_number(settings, "particles.hits_per_second"),
		.burst = settings_int(settings, "particles.burst"),
	};
}

/* Homes lie as a sunflower's seeds do: evenly over the table, whatever their number. */
void field_init(struct field *field, const struct field_config *config)
{
	*field = (struct field){.config = *config, .tokens = config->burst, .resting = true};
	field->particles = g_new0(struct particle, (size_t)config->count);
	for (int i = 0; i < config->count; i++) {
		double radius = OUTERMOST_HOME * sqrt((i + 0.5) / config->count);
		struct place home = place_in_field((struct place){radius * cos(i * GOLDEN_ANGLE),
								  radius * sin(i * GOLDEN_ANGLE)});
		field->particles[i] =
			(struct particle){.home = home, .at = home, .hit_seconds = -INFINITY};
	}
	field_tune(field, NULL);
}

void field_finish(struct field *field)
{
	g_free(field->particles);
}

void field_tune(struct field *field, const struct tangible *cascade)
{
	const struct type_spec *spec = catalog_type(TYPE_CASCADE);
	for (int i = 0; i < spec->param_count; i++)
		field->params[i] = cascade ? cascade->params[i] : spec->params[i].initial;
}

static struct place force_of(const struct field *field, const struct push *push, struct place at)
{
	double sigma = field->params[CASCADE_SIGMA];
	struct place away = {(at.x - push->at.x) / sigma, (at.y - push->at.y) / sigma};
	double squared = away.x * away.x + away.y * away.y;
	if (squared > REACH_SIGMAS * REACH_SIGMAS)
		return (struct place){0};
	double strength = field->params[CASCADE_K_GESTURE] * exp(-squared / 2);
	double outward = OUTWARD_PUSH * push->pressure;
	return (struct place){strength * (outward * away.x + CARRY * push->velocity.x),
			      strength * (outward * away.y + CARRY * push->velocity.y)};
}

/* Semi-implicit Euler, which keeps a spring's energy. */
static void move(const struct field *field, struct particle *particle, const struct push *pushes,
		 size_t push_count)
{
	double spring = field->params[CASCADE_K_HOME];
	double drag = field->params[CASCADE_K_DRAG];
	struct place *at = &particle->at;
	struct place *velocity = &particle->velocity;
	struct place force = {spring * (particle->home.x - at->x) - drag * velocity->x,
			      spring * (particle->home.y - at->y) - drag * velocity->y};
	for (size_t i = 0; i < push_count; i++) {
		struct place pushed = force_of(field, &pushes[i], *at);
		force.x += pushed.x;
		force.y += pushed.y;
	}
	velocity->x += force.x * FIELD_STEP_SECONDS;
	velocity->y += force.y * FIELD_STEP_SECONDS;
	at->x += velocity->x * FIELD_STEP_SECONDS;
	at->y += velocity->y * FIELD_STEP_SECONDS;
}

/* Returns `low` or the surface after it if it has met one of this axis's two. */
static enum border bounce(double *at, double *velocity, double restitution, enum border low)
{
	if (*at >= 0 && *at <= 1)
		return SURFACE_UNKNOWN;
	enum border surface = *at < 0 ? low : low + 1;
	*at = CLAMP(*at, 0, 1);
	*velocity *= -restitution;
	return surface;
}

/* A collision that is not reported leaves `travelled` to grow, so a particle that scrapes along a
 * border is heard now and then, faintly. */
static void report(struct field *field, struct particle *particle, double speed,
		   enum border surface, GArray *hits)
{
	const struct field_config *config = &field->config;
	double energy =
		FIELD_PIXELS * (config->speed_weight * speed / config->vel_ref +
				config->distance_weight * particle->travelled / config->dist_ref);
	double waited_ms = (field->seconds - particle->hit_seconds) * 1000;
	particle->has_collided = true;
	if (energy < field->params[CASCADE_HIT_THRESHOLD] ||
	    waited_ms < field->params[CASCADE_HIT_COOLDOWN_MS] || field->tokens < 1)
		return;
	field->tokens--;
	particle->hit_seconds = field->seconds;
	particle->travelled = 0;
	struct hit hit = {(int32_t)(particle - field->particles), (float)particle->at.x,
			  (float)particle->at.y, (float)fmin(energy, 1), surface};
	g_array_append_val(hits, hit);
}

static double distance(struct place a, struct place b)
{
	return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* Returns whether it is at rest. */
static bool step(struct field *field, struct particle *particle, const struct push *pushes,
		 size_t push_count, GArray *hits)
{
	double restitution = field->params[CASCADE_RESTITUTION];
	struct place before = particle->at;
	move(field, particle, pushes, push_count);
	double speed = distance(particle->velocity, (struct place){0});
	enum border side =
		bounce(&particle->at.x, &particle->velocity.x, restitution, SURFACE_LEFT);
	enum border end = bounce(&particle->at.y, &particle->velocity.y, restitution, SURFACE_TOP);
	particle->travelled =
		(particle->has_collided ? particle->travelled : 0) + distance(before, particle->at);
	if (side != SURFACE_UNKNOWN || end != SURFACE_UNKNOWN)
		report(field, particle, speed, side != SURFACE_UNKNOWN ? side : end, hits);
	bool resting = speed < REST && distance(particle->at, particle->home) < REST;
	particle->has_collided &= !resting;
	return resting;
}

void field_step(struct field *field, const struct push *pushes, size_t push_count, GArray *hits)
{
	field->seconds += FIELD_STEP_SECONDS;
	field->tokens = fmin(field->tokens + field->config.hits_per_second * FIELD_STEP_SECONDS,
			     field->config.burst);
	field->resting = true;
	for (int i = 0; i < field->config.count; i++)
		field->resting &= step(field, &field->particles[i], pushes, push_count, hits);
}

void field_picture(const struct field *field, GArray *sparks)
{
	g_array_set_size(sparks, 0);
	for (int i = 0; i < field->config.count; i++) {
		const struct particle *particle = &field->particles[i];
		struct place head = place_on_table(particle->at);
		struct place tail = place_on_table((struct place){
			CLAMP(particle->at.x - particle->velocity.x * STREAK_SECONDS, 0, 1),
			CLAMP(particle->at.y - particle->velocity.y * STREAK_SECONDS, 0, 1)});
		struct spark spark = {(float)head.x, (float)head.y, (float)(head.x - tail.x),
				      (float)(head.y - tail.y)};
		g_array_append_val(sparks, spark);
	}
}
