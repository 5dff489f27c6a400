/* The effects of a kit's mixer: for each type, how it is designed and how it is run. */
#include <stdlib.h>

#include "audio/engine/dsp/compressor.h"
#include "audio/engine/dsp/drive.h"
#include "audio/engine/dsp/line.h"
#include "audio/engine/dsp/reverb.h"
#include "audio/engine/modules/sampler.h"
#include "audio/engine/plugin.h"
#include "audio/engine/prepared.h"
#include "model/mix.h"

#define LEAST_COMPRESSOR_MS 0.05

struct eq {
	bool started;
	struct section section;
	struct svf_state states[2];
};

struct echo_design {
	uint32_t frames;
	float feedback;
	float mix;
	float fade_step;
};

struct echo {
	uint32_t position;
	uint32_t frames; /* 0 at first */
	uint32_t old_frames;
	float fade;
	struct smooth feedback;
	struct smooth mix;
};

struct effect_design {
	float smoothing;
	union {
		struct section eq;
		struct compressor_settings compressor;
		struct reverb_settings reverb;
		struct echo_design echo;
		struct drive_settings drive;
		float controls[MIX_MAX_PARAMS];
	};
};

struct effect {
	const struct effect_kind *kind; /* NULL if it is bypassed */
	float *memory;
	size_t memory_size;
	struct plugin *plugin;
	union {
		struct eq eq;
		struct compressor compressor;
		struct reverb reverb;
		struct echo echo;
		struct drive drive;
	} state;
};

struct effect_kind {
	void (*design)(struct effect_design *design, const double *values,
		       const struct preparation *preparation);
	void (*process)(struct effect *effect, const struct effect_design *design,
			struct signal *signal);
	size_t (*memory_size)(double rate); /* may be NULL */
};

struct rack {
	size_t count;
	struct effect *effects;
};

static void design_eq(struct effect_design *design, const double *values,
		      const struct preparation *preparation)
{
	float frequency = (float)(values[EQ_FREQ] / preparation->rate);
	float q = (float)values[EQ_Q];
	float gain_db = (float)values[EQ_GAIN];
	long shape = lround(values[EQ_SHAPE]);
	if (shape == EQ_BELL)
		design->eq = section_bell(frequency, q, gain_db);
	else if (shape <= EQ_HIGH_SHELF)
		design->eq = section_shelf(shape == EQ_HIGH_SHELF, frequency, q, gain_db);
	else
		design->eq = section_filter(
			shape == EQ_LOW_PASS ? BANK_FILTER_LOW : BANK_FILTER_HIGH, frequency, q);
}

/* The coefficients glide frame by frame, which this filter stands. */
static void process_eq(struct effect *effect, const struct effect_design *design,
		       struct signal *signal)
{
	struct eq *eq = &effect->state.eq;
	const struct section *goal = &design->eq;
	struct section now = eq->started ? eq->section : *goal;
	float share = design->smoothing / BLOCK_FRAMES;
	signal_widen(signal, 2);
	for (size_t i = 0; i < BLOCK_FRAMES; i++) {
		now.svf.keep += share * (goal->svf.keep - now.svf.keep);
		now.svf.cross += share * (goal->svf.cross - now.svf.cross);
		now.svf.pull += share * (goal->svf.pull - now.svf.pull);
		now.from_input += share * (goal->from_input - now.from_input);
		now.from_band += share * (goal->from_band - now.from_band);
		now.from_low += share * (goal->from_low - now.from_low);
		for (int channel = 0; channel < 2; channel++) {
			float *sample = &signal->samples[channel][i];
			float band = eq->states[channel].band;
			float low = svf_lowpass(&now.svf, &eq->states[channel], *sample);
			*sample = now.from_input * *sample + now.from_low * low +
				  now.from_band * 0.5F * (band + eq->states[channel].band);
		}
	}
	eq->section = now;
	eq->started = true;
}

static void design_compressor(struct effect_design *design, const double *values,
			      const struct preparation *preparation)
{
	compressor_design(&design->compressor, values[SQUEEZE_THRESHOLD], values[SQUEEZE_RATIO],
			  fmax(values[SQUEEZE_ATTACK], LEAST_COMPRESSOR_MS) / 1000,
			  fmax(values[SQUEEZE_RELEASE], LEAST_COMPRESSOR_MS) / 1000,
			  values[SQUEEZE_MAKEUP], preparation->rate);
}

static void process_compressor(struct effect *effect, const struct effect_design *design,
			       struct signal *signal)
{
	compressor_process(&effect->state.compressor, &design->compressor, signal, signal);
}

static void design_reverb(struct effect_design *design, const double *values,
			  const struct preparation *preparation)
{
	reverb_design(&design->reverb, values[ROOM_SIZE], values[ROOM_DECAY], 1 - values[ROOM_MIX],
		      values[ROOM_MIX], preparation->rate);
}

static void process_reverb(struct effect *effect, const struct effect_design *design,
			   struct signal *signal)
{
	reverb_process(&effect->state.reverb, &design->reverb, effect->memory, signal, signal);
}

static size_t echo_memory_size(double rate)
{
	double longest_frames = mix_effects[MIX_DELAY].params[ECHO_TIME].max * rate;
	size_t capacity = (size_t)1 << g_bit_storage((gulong)longest_frames + LINE_SPARE_FRAMES);
	return 2 * (capacity + LINE_GUARD_FRAMES) * sizeof(float);
}

static void design_echo(struct effect_design *design, const double *values,
			const struct preparation *preparation)
{
	double seconds = values[ECHO_BEATS] > 0 ? values[ECHO_BEATS] * 60 / preparation->globals.bpm
						: values[ECHO_TIME];
	seconds = fmin(seconds, mix_effects[MIX_DELAY].params[ECHO_TIME].max);
	design->echo = (struct echo_design){
		.frames = (uint32_t)fmax(round(seconds * preparation->rate), LINE_LEAST_FRAMES),
		.feedback = (float)values[ECHO_FEEDBACK],
		.mix = (float)values[ECHO_MIX],
		.fade_step = fade_step_size(CROSSFADE_SECONDS, preparation->rate),
	};
}

/* A new time is crossfaded to, so that the repeats keep their pitch. */
static void retime_echo(struct echo *echo, const struct echo_design *design)
{
	if (echo->frames == 0) {
		*echo = (struct echo){
			.frames = design->frames, .old_frames = design->frames, .fade = 1};
		smooth_jump(&echo->feedback, design->feedback);
		smooth_jump(&echo->mix, design->mix);
	} else if (echo->fade == 1 && echo->frames != design->frames) {
		echo->old_frames = echo->frames;
		echo->frames = design->frames;
		echo->fade = 0;
	}
}

static void process_echo(struct effect *effect, const struct effect_design *design,
			 struct signal *signal)
{
	struct echo *echo = &effect->state.echo;
	retime_echo(echo, &design->echo);
	uint32_t capacity = (uint32_t)(effect->memory_size / sizeof(float) / 2 - LINE_GUARD_FRAMES);
	struct line line = {{effect->memory, capacity}, echo->position};
	struct ramp fade = fade_step(&echo->fade, true, design->echo.fade_step);
	struct ramp feedback =
		smooth_step(&echo->feedback, design->echo.feedback, design->smoothing);
	struct ramp mix = smooth_step(&echo->mix, design->echo.mix, design->smoothing);
	signal_widen(signal, 2);
	for (int channel = 0; channel < 2; channel++) {
		FOR_EACH_VEC(i) {
			vec dry = vec_load(&signal->samples[channel][i]);
			vec old = line_read(&line, channel, i, echo->old_frames);
			vec wet = old + (line_read(&line, channel, i, echo->frames) - old) *
						vec_smoothstep(ramp_at(fade, i));
			line_write(&line, channel, i, vec_bound(dry + wet * ramp_at(feedback, i)));
			vec_store(&signal->samples[channel][i],
				  dry + (wet - dry) * ramp_at(mix, i));
		}
	}
	line_advance(&line);
	echo->position = line.position;
}

static void design_drive(struct effect_design *design, const double *values,
			 const struct preparation *preparation)
{
	drive_design(&design->drive, values[SATURATE_GAIN], values[SATURATE_MIX],
		     preparation->rate);
}

static void process_drive(struct effect *effect, const struct effect_design *design,
			  struct signal *signal)
{
	drive_process(&effect->state.drive, &design->drive, signal, signal);
}

static void design_plugin(struct effect_design *design, const double *values,
			  const struct preparation *preparation)
{
	for (size_t i = 0; i < MIX_MAX_PARAMS; i++)
		design->controls[i] = (float)values[i];
}

/* A plugin cannot be reset from here, so what is not a number is never taken from it. */
static void process_plugin(struct effect *effect, const struct effect_design *design,
			   struct signal *signal)
{
	signal_widen(signal, 2);
	struct signal wet = *signal;
	effect->plugin->process(effect->plugin, design->controls, &wet);
	if (isfinite(buffer_peak(wet.samples[0], (size_t)2 * BLOCK_FRAMES)))
		*signal = wet;
}

static const struct effect_kind kinds[MIX_EFFECT_COUNT] = {
	[MIX_EQ] = {design_eq, process_eq},
	[MIX_COMPRESSOR] = {design_compressor, process_compressor},
	[MIX_REVERB] = {design_reverb, process_reverb, reverb_memory_size},
	[MIX_DELAY] = {design_echo, process_echo, echo_memory_size},
	[MIX_DRIVE] = {design_drive, process_drive},
	[MIX_LADSPA] = {design_plugin, process_plugin},
};

static struct plugin *open_plugin(const struct bank *bank, const struct bank_effect *described,
				  const struct preparation *preparation)
{
	const char *names[MIX_MAX_PARAMS];
	size_t count = MIN(described->controls.count, MIX_MAX_PARAMS);
	for (size_t i = 0; i < count; i++)
		names[i] = bank_text(bank, bank->controls[described->controls.first + i].name);
	struct plugin_host *host = preparation->plugins;
	return host ? host->open(host, bank_text(bank, described->plugin), names, count,
				 preparation->rate)
		    : NULL;
}

struct rack *rack_create(const struct bank *bank, const struct preparation *preparation)
{
	struct rack *rack = g_rc_box_new(struct rack);
	rack->count = bank->counts[BANK_EFFECTS];
	rack->effects = resident_alloc(rack->count * sizeof(struct effect));
	for (size_t i = 0; i < rack->count; i++) {
		struct effect *effect = &rack->effects[i];
		uint32_t type = bank->effects[i].type;
		if (type == MIX_LADSPA)
			effect->plugin = open_plugin(bank, &bank->effects[i], preparation);
		if (type >= MIX_EFFECT_COUNT || (type == MIX_LADSPA && !effect->plugin))
			continue;
		effect->kind = &kinds[type];
		if (effect->kind->memory_size) {
			effect->memory_size = effect->kind->memory_size(preparation->rate);
			effect->memory = resident_alloc(effect->memory_size);
		}
	}
	return rack;
}

static void finish_rack(void *data)
{
	struct rack *rack = data;
	for (size_t i = 0; i < rack->count; i++) {
		if (rack->effects[i].plugin)
			rack->effects[i].plugin->close(rack->effects[i].plugin);
		free(rack->effects[i].memory);
	}
	free(rack->effects);
}

void rack_release(void *rack)
{
	g_rc_box_release_full(rack, finish_rack);
}

void rack_clear(struct rack *rack)
{
	for (struct effect *effect = rack->effects; effect < rack->effects + rack->count;
	     effect++) {
		memset(&effect->state, 0, sizeof(effect->state));
		if (effect->memory)
			memset(effect->memory, 0, effect->memory_size);
	}
}

size_t effect_design_size(void)
{
	return sizeof(struct effect_design);
}

void effects_design(void *designs, const struct bank *bank, const struct bank_strip *strip,
		    GHashTable *changes, const struct preparation *preparation)
{
	for (size_t i = 0; i < strip->effects.count; i++) {
		const struct bank_effect *described = &bank->effects[strip->effects.first + i];
		struct effect_design *design =
			(struct effect_design *)designs + strip->effects.first + i;
		if (described->type >= MIX_EFFECT_COUNT)
			continue;
		const struct mix_effect *spec = &mix_effects[described->type];
		g_autofree char *path = mix_effect_path(bank_text(bank, strip->path), i);
		double values[MIX_MAX_PARAMS] = {0};
		for (int p = 0; p < spec->param_count; p++)
			values[p] = spec->params[p].initial;
		for (uint32_t p = 0; p < MIN(described->controls.count, MIX_MAX_PARAMS); p++) {
			const struct bank_control *control =
				&bank->controls[described->controls.first + p];
			struct mix_param param =
				mix_effect_param(spec, p, bank_text(bank, control->name));
			values[p] = mix_changed(changes, path, &param,
						CLAMP(control->value, param.min, param.max));
		}
		design->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
		kinds[described->type].design(design, values, preparation);
	}
}

void effects_process(struct rack *rack, const void *designs, struct bank_span chain,
		     struct signal *signal)
{
	for (size_t i = chain.first; i < (size_t)chain.first + chain.count; i++) {
		struct effect *effect = &rack->effects[i];
		if (effect->kind)
			effect->kind->process(effect, (const struct effect_design *)designs + i,
					      signal);
	}
}
