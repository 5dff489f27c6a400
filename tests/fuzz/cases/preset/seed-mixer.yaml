name: Mix
kit: kit.yaml
channels:
- key: 1
  level: 0.5
  fxs: [{type: eq, shape: lowshelf, freq: 700, gain: -12, q: 2}, {type: compressor, threshold: -32, ratio: 4, makeup: 2}]
  instruments: [{key: kick, pan: 0.5, tunes: [{type: pitch, value: 2}]}]
- key: 2
  output: 2
  fxs: [{type: delay, time: 0.01, mix: 0.5, feedback: 0.5}]
  instruments: [{key: snare, layers: [{key: top, level: 0.5, fxs: [{type: drive, gain: 30}]}]}]
outputs:
- {key: 2, level: 0.5, fxs: [{type: reverb, mix: 0.5, decay: 2}]}
