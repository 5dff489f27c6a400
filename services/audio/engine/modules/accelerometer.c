/* The Accelerometer: a weight on a spring. A tilted phone holds it aside; a jolt, or a move of the
 * object itself, sets it wobbling. At rest it changes nothing. */
#include "audio/engine/dsp/svf.h"
#include "audio/engine/modules/modules.h"

/* After this much silence a phone gives way to the object's own motion; after more, it is gone. */
#define PHONE_YIELDS_SECONDS 1.0F
#define PHONE_GONE_SECONDS 10.0F
#define GRAVITY_LEARNING 0.02F /* for each reading */
#define MOTION_FADE_SECONDS 0.1
#define HARDEST_PUSH 2

struct accelerometer_settings {
	struct svf spring; /* at one step a block */
	float depth;
	float smoothing;
	float motion_fade;
	double x;
	double y;
};

struct accelerometer_state {
	struct svf_state spring;
	uint64_t readings;
	float gravity;
	float tilt;
	float motion;
	float deflection;
	struct smooth depth;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct accelerometer_settings *settings = memory;
	const double *params = preparation->tangible->params;
	double block_rate = preparation->rate / BLOCK_FRAMES;
	double hz = mapping_spring_hz(params[ACCELEROMETER_FREQ], params[ACCELEROMETER_FREQ_MULT]);
	/* The wobble falls by 60 dB in `duration`; at the shortest the spring is critically damped.
	 */
	double damping = 3 * M_LN10 / (M_PI * hz * fmax(params[ACCELEROMETER_DURATION], 1e-3));
	settings->spring = svf_design((float)(hz / block_rate), (float)fmin(damping, 2));
	settings->depth = (float)params[ACCELEROMETER_AMP_MULT];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->motion_fade = (float)exp(-1 / (MOTION_FADE_SECONDS * block_rate));
	settings->x = preparation->tangible->x;
	settings->y = preparation->tangible->y;
}

static float phone_silence_seconds(const struct block *block)
{
	return block->sensor.count ? (float)(block->frame - block->sensor.frame) / block->rate
				   : INFINITY;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct accelerometer_settings *settings = node->settings;
	const struct accelerometer_settings *old = previous;
	struct accelerometer_state *state = node->state;
	if (!old) {
		smooth_jump(&state->depth, settings->depth);
		return;
	}
	double push = mapping_motion_push(settings->x - old->x, settings->y - old->y);
	if (push == 0 || phone_silence_seconds(block) < PHONE_YIELDS_SECONDS)
		return;
	state->tilt = 0;
	state->motion = (float)CLAMP(state->motion + push, -HARDEST_PUSH, HARDEST_PUSH);
}

/* Some phones count in g and some in m/s², so the size of gravity is learnt from the readings. */
static void follow_phone(struct accelerometer_state *state, const struct block *block)
{
	if (phone_silence_seconds(block) > PHONE_GONE_SECONDS) {
		state->tilt = state->gravity = 0;
		return;
	}
	if (state->readings == block->sensor.count)
		return;
	state->readings = block->sensor.count;
	const float *axes = block->sensor.acceleration;
	float size = fmaxf(hypotf(hypotf(axes[0], axes[1]), axes[2]), 1);
	state->gravity += (size - state->gravity) * (state->gravity > 0 ? GRAVITY_LEARNING : 1);
	double push = mapping_sensor_push(axes, state->gravity);
	state->tilt = (float)CLAMP(push, -HARDEST_PUSH, HARDEST_PUSH);
}

static void process_node(struct node *node, const struct block *block)
{
	const struct accelerometer_settings *settings = node->settings;
	struct accelerometer_state *state = node->state;
	follow_phone(state, block);
	float push = state->tilt + state->motion;
	state->motion *= settings->motion_fade;
	struct ramp deflection = {state->deflection,
				  svf_lowpass(&settings->spring, &state->spring, push)};
	struct ramp depth = smooth_step(&state->depth, settings->depth, settings->smoothing);
	state->deflection = deflection.to;
	node->progress = 0.5F + 0.5F * CLAMP(deflection.to, -1, 1);
	node->out.channels = fabsf(deflection.from) + fabsf(deflection.to) < SILENCE ? 0 : 2;
	if (node->out.channels == 0)
		return;
	FOR_EACH_VEC(i) {
		vec value = vec_clamp(ramp_at(deflection, i), -1, 1);
		vec_store(&node->out.samples[CONTROL_SWING][i], value * ramp_at(depth, i));
		vec_store(&node->out.samples[CONTROL_DIP][i],
			  -vec_smoothstep(vec_abs(value)) * ramp_at(depth, i));
	}
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module accelerometer_module = {
	.settings_size = sizeof(struct accelerometer_settings),
	.state_size = sizeof(struct accelerometer_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
