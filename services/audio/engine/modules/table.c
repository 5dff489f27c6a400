#include "audio/engine/kernels.h"
#include "audio/engine/modules/modules.h"

static float peak(const float *samples, size_t count)
{
	return buffer_peak(samples, count);
}

const struct kernels ISA_NAME(kernels) = {
	.isa = G_STRINGIFY(ISA),
	.modules =
		{
			[TYPE_OUTPUT] = &master_module,
			[TYPE_OSCILLATOR] = &oscillator_module,
			[TYPE_SAMPLEPLAY] = &sampler_module,
			[TYPE_LOOP] = &loop_module,
			[TYPE_INPUT] = &input_module,
			[TYPE_FILTER] = &filter_module,
			[TYPE_DELAY] = &delay_module,
			[TYPE_MODULATOR] = &modulator_module,
			[TYPE_WAVESHAPER] = &waveshaper_module,
			[TYPE_SEQUENCER] = &sequencer_module,
			[TYPE_LFO] = &lfo_module,
			[TYPE_ACCELEROMETER] = &accelerometer_module,
			[TYPE_CASCADE] = &cascade_module,
		},
	.coins = &coins_module,
	.room = &room_module,
	.run = schedule_run,
	.peak = peak,
};
