engine_deps = [model, shm]
engine_args = ['-O3', '-ffp-contract=fast', '-fno-math-errno', '-fno-trapping-math']

isas = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  isas += {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mfma'],
  }
endif

module_sources = files(
  'dsp/compressor.c',
  'dsp/drive.c',
  'dsp/echo.c',
  'dsp/reel.c',
  'dsp/resonators.c',
  'dsp/reverb.c',
  'modules/accelerometer.c',
  'modules/cascade.c',
  'modules/coins.c',
  'modules/delay.c',
  'modules/filter.c',
  'modules/input.c',
  'modules/lfo.c',
  'modules/loop.c',
  'modules/master.c',
  'modules/modulator.c',
  'modules/oneshot.c',
  'modules/oscillator.c',
  'modules/oscillator_voice.c',
  'modules/room.c',
  'modules/run.c',
  'modules/sampler.c',
  'modules/sampler_effects.c',
  'modules/sampler_mixer.c',
  'modules/sampler_voices.c',
  'modules/sequencer.c',
  'modules/table.c',
  'modules/waveshaper.c',
)

module_libs = []
foreach isa, flags : isas
  module_libs += static_library(
    'modules-' + isa,
    module_sources,
    c_args: engine_args + flags + ['-DISA=' + isa],
    dependencies: engine_deps,
  )
endforeach

engine_lib = static_library(
  'engine',
  files(
    'deliver.c',
    'dsp/coin.c',
    'dsp/contour.c',
    'dsp/keying.c',
    'dsp/limiter.c',
    'engine.c',
    'graph.c',
    'kernels.c',
    'planner.c',
    'prepared.c',
    'process.c',
    'sampler/choir.c',
    'sampler/envelope.c',
    'sampler/keyboard.c',
    'sampler/modulate.c',
    'sampler/rig.c',
    'sampler/section.c',
    'sampler/voice.c',
    'sampler/voice_setup.c',
    'schedule.c',
    'standing.c',
    'traces.c',
  ),
  c_args: engine_args,
  link_whole: module_libs,
  dependencies: engine_deps,
)
engine = declare_dependency(link_with: engine_lib, dependencies: engine_deps)
