/* The modules of this instruction set's build. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "audio/engine/plan.h"

#define master_module ISA_NAME(master_module)
#define oscillator_module ISA_NAME(oscillator_module)
#define loop_module ISA_NAME(loop_module)
#define input_module ISA_NAME(input_module)
#define filter_module ISA_NAME(filter_module)
#define delay_module ISA_NAME(delay_module)
#define modulator_module ISA_NAME(modulator_module)
#define waveshaper_module ISA_NAME(waveshaper_module)
#define sampler_module ISA_NAME(sampler_module)
#define sequencer_module ISA_NAME(sequencer_module)
#define lfo_module ISA_NAME(lfo_module)
#define accelerometer_module ISA_NAME(accelerometer_module)
#define cascade_module ISA_NAME(cascade_module)
#define coins_module ISA_NAME(coins_module)
#define room_module ISA_NAME(room_module)
#define schedule_run ISA_NAME(schedule_run)

extern const struct module master_module;
extern const struct module oscillator_module;
extern const struct module loop_module;
extern const struct module input_module;
extern const struct module filter_module;
extern const struct module delay_module;
extern const struct module modulator_module;
extern const struct module waveshaper_module;
extern const struct module sampler_module;
extern const struct module sequencer_module;
extern const struct module lfo_module;
extern const struct module accelerometer_module;
extern const struct module cascade_module;
extern const struct module coins_module;
extern const struct module room_module;

void schedule_run(struct schedule *schedule, struct block *block);
