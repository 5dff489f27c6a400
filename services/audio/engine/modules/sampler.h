/* The parts of the Sampleplay that are built for each instruction set. What happens at control rate
 * is in sampler/. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "audio/engine/sampler/keyboard.h"

#define sampler_render_voices ISA_NAME(sampler_render_voices)
#define rack_create ISA_NAME(rack_create)
#define rack_release ISA_NAME(rack_release)
#define rack_clear ISA_NAME(rack_clear)
#define effect_design_size ISA_NAME(effect_design_size)
#define effects_design ISA_NAME(effects_design)
#define effects_process ISA_NAME(effects_process)
#define mixer_prepare ISA_NAME(mixer_prepare)
#define mixer_reset ISA_NAME(mixer_reset)
#define mixer_adopt ISA_NAME(mixer_adopt)
#define mixer_process ISA_NAME(mixer_process)

/* Audio thread: adds each voice to its bus. */
void sampler_render_voices(struct choir *choir, const struct block *block);

/* The state and memory of all of a bank's effects. It is a GRcBox that lasts as long as the rig. */
struct rack;

struct rack *rack_create(const struct bank *bank, const struct preparation *preparation);
void rack_release(void *rack);

/* Audio thread: silences every effect. */
void rack_clear(struct rack *rack);

/* Control thread: fills in the designs of one strip's effects. `designs` is zeroed, and has
 * effect_design_size() bytes for each effect of the bank. */
size_t effect_design_size(void);
void effects_design(void *designs, const struct bank *bank, const struct bank_strip *strip,
		    GHashTable *changes, const struct preparation *preparation);

/* Audio thread: runs a chain in place. */
void effects_process(struct rack *rack, const void *designs, struct bank_span chain,
		     struct signal *signal);

struct fader_setting {
	float gains[2];
	float pitch_cents;
};

/* A rig as the preset and the live changes set it. Its `rig` is NULL while there is no bank. */
struct mixer {
	struct rig *rig;
	struct rack *rack;
	GBytes *owner; /* of the next two */
	const struct fader_setting *faders; /* one for each strip */
	const void *designs;
	float smoothing;
	uint32_t tail_frames;
};

/* Control thread. Shares whatever has not changed with `previous`, which may be NULL. */
void mixer_prepare(struct mixer *mixer, const struct mixer *previous,
		   struct preparation *preparation);

/* Audio thread. */
void mixer_reset(const struct mixer *mixer);
void mixer_adopt(const struct mixer *mixer);

/* Empties the buses into `pairs`, of which there are `pair_count`; a pair that the sound card lacks
 * plays on the first. `trace` may be NULL. Returns whether an effect or a meter is still falling.
 */
bool mixer_process(const struct mixer *mixer, struct ramp gain, struct signal *pairs,
		   int pair_count, struct trace *trace);
