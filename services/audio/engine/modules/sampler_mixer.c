/* A kit's mixer. Voices play into the buses of the innermost strips; each strip runs its effects,
 * applies its level and adds itself to its parent, so levels multiply. Pans are combined instead,
 * and applied once, in the innermost strip: two in a row would cancel each other's sound. */
#include "audio/engine/modules/sampler.h"
#include "model/mix.h"
#include "model/sampleplay.h"

/* Longer than the longest silence between two echoes. */
#define TAIL_SECONDS 4.5
#define METER_FALL 0.993F
#define METER_FLOOR 1e-4F

static void release_bytes(void *bytes)
{
	g_bytes_unref(bytes);
}

static double knob(const struct bank *bank, const struct bank_strip *strip, GHashTable *changes,
		   enum mix_knob which, double preset)
{
	return strip->knobs & 1U << which ? mix_changed(changes, bank_text(bank, strip->path),
							&mix_knobs[which], preset)
					  : preset;
}

static void set_faders(struct fader_setting *faders, const struct bank *bank, GHashTable *changes)
{
	size_t count = bank->counts[BANK_STRIPS];
	g_autofree double *pans = g_new0(double, count);
	g_autofree bool *has_children = g_new0(bool, count);
	for (size_t i = 0; i < count; i++) {
		if (bank->strips[i].kind != STRIP_OUTPUT)
			has_children[bank->strips[i].parent] = true;
	}
	for (size_t i = 0; i < count; i++) {
		const struct bank_strip *strip = &bank->strips[i];
		double level = knob(bank, strip, changes, MIX_LEVEL, strip->level);
		double cents = 100 * knob(bank, strip, changes, MIX_PITCH, strip->semitones);
		pans[i] = knob(bank, strip, changes, MIX_PAN, strip->pan);
		if (strip->kind != STRIP_OUTPUT) {
			pans[i] = pans[strip->parent] + pans[i] * (1 - fabs(pans[strip->parent]));
			cents += faders[strip->parent].pitch_cents;
		}
		faders[i].pitch_cents = (float)cents;
		pan_gains(has_children[i] ? 0 : (float)pans[i], faders[i].gains);
		faders[i].gains[0] *= (float)level;
		faders[i].gains[1] *= (float)level;
	}
}

/* The effects' designs, then the faders. */
static GBytes *design(const struct bank *bank, const struct preparation *preparation)
{
	g_autoptr(GHashTable) changes = mix_changes_parse(*sampleplay_mix(preparation->tangible));
	size_t designs_size = bank->counts[BANK_EFFECTS] * effect_design_size();
	size_t size = designs_size + bank->counts[BANK_STRIPS] * sizeof(struct fader_setting);
	char *data = g_malloc(size);
	explicit_bzero(data, size);
	for (size_t i = 0; i < bank->counts[BANK_STRIPS]; i++)
		effects_design(data, bank, &bank->strips[i], changes, preparation);
	set_faders((struct fader_setting *)(data + designs_size), bank, changes);
	return g_bytes_new_take(data, size);
}

void mixer_prepare(struct mixer *mixer, const struct mixer *previous,
		   struct preparation *preparation)
{
	const GPtrArray *segments = prepare_asset(preparation, 0);
	if (!segments)
		return;
	bool same = previous && previous->rig && rig_plays(previous->rig, segments);
	mixer->rig = same ? rig_ref(previous->rig) : rig_create(segments);
	if (!mixer->rig)
		return;
	const struct bank *bank = &mixer->rig->bank;
	mixer->rack = same ? g_rc_box_acquire(previous->rack) : rack_create(bank, preparation);
	g_autoptr(GBytes) fresh = design(bank, preparation);
	mixer->owner = g_bytes_ref(same && g_bytes_equal(fresh, previous->owner) ? previous->owner
										 : fresh);
	mixer->designs = g_bytes_get_data(mixer->owner, NULL);
	mixer->faders = (const void *)((const char *)mixer->designs +
				       bank->counts[BANK_EFFECTS] * effect_design_size());
	mixer->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	mixer->tail_frames = (uint32_t)(TAIL_SECONDS * preparation->rate);
	prepare_hold(preparation, mixer->rack, rack_release);
	prepare_hold(preparation, mixer->rig, rig_unref);
	prepare_hold(preparation, mixer->owner, release_bytes);
}

void mixer_reset(const struct mixer *mixer)
{
	if (!mixer->rig)
		return;
	memset(mixer->rig->buses, 0, mixer->rig->bank.counts[BANK_STRIPS] * sizeof(struct bus));
	rack_clear(mixer->rack);
}

void mixer_adopt(const struct mixer *mixer)
{
	for (size_t i = 0; mixer->rig && i < mixer->rig->bank.counts[BANK_STRIPS]; i++) {
		if (!mixer->rig->buses[i].sounded)
			smooth_jump(&mixer->rig->buses[i].pitch_cents,
				    mixer->faders[i].pitch_cents);
	}
}

static void run_effects(const struct mixer *mixer, struct bank_span chain, struct bus *bus)
{
	bool fed = bus->signal.channels;
	if (!fed && !bus->tail_frames)
		return;
	effects_process(mixer->rack, mixer->designs, chain, &bus->signal);
	if (fed || !(signal_peak(&bus->signal) < SILENCE)) {
		bus->tail_frames = mixer->tail_frames;
	} else {
		bus->tail_frames -= MIN(bus->tail_frames, BLOCK_FRAMES);
		bus->signal.channels = 0;
	}
}

/* A bus that has been silent takes its level at once. */
static void pass_on(struct bus *bus, const struct fader_setting *fader, float smoothing,
		    struct ramp gain, struct signal *to)
{
	signal_widen(&bus->signal, 2);
	signal_widen(to, 2);
	for (int side = 0; side < 2; side++) {
		if (!bus->sounded)
			smooth_jump(&bus->gains[side], fader->gains[side]);
		struct ramp own = smooth_step(&bus->gains[side], fader->gains[side], smoothing);
		float *samples = bus->signal.samples[side];
		FOR_EACH_VEC(i) {
			vec value = vec_load(samples + i) * ramp_at(own, i);
			vec_store(samples + i, value);
			vec_store(&to->samples[side][i],
				  vec_load(&to->samples[side][i]) +
					  value * vec_smoothstep(ramp_at(gain, i)));
		}
	}
}

static void show_meter(struct bus *bus, _Atomic float *meter)
{
	bus->meter = fmaxf(bus->meter > METER_FLOOR ? bus->meter * METER_FALL : 0,
			   signal_peak(&bus->signal));
	atomic_store_explicit(meter, bus->meter, memory_order_relaxed);
}

bool mixer_process(const struct mixer *mixer, struct ramp gain, struct signal *pairs,
		   int pair_count, struct trace *trace)
{
	const struct rig *rig = mixer->rig;
	bool falling = false;
	for (size_t i = rig->bank.counts[BANK_STRIPS]; i-- > 0;) {
		const struct bank_strip *strip = &rig->bank.strips[i];
		struct bus *bus = &rig->buses[i];
		if (strip->effects.count)
			run_effects(mixer, strip->effects, bus);
		if (bus->signal.channels && strip->kind == STRIP_OUTPUT)
			pass_on(bus, &mixer->faders[i], mixer->smoothing, gain,
				&pairs[(int)strip->parent < pair_count ? strip->parent : 0]);
		else if (bus->signal.channels)
			pass_on(bus, &mixer->faders[i], mixer->smoothing, (struct ramp){1, 1},
				&rig->buses[strip->parent].signal);
		if (trace && i < TRACE_METERS)
			show_meter(bus, &trace->meters[i]);
		smooth_step(&bus->pitch_cents, mixer->faders[i].pitch_cents,
			    bus->signal.channels ? mixer->smoothing : 1);
		bus->sounded = bus->signal.channels;
		bus->signal.channels = 0;
		falling |= bus->tail_frames || bus->sounded || (trace && bus->meter > 0);
	}
	return falling;
}
