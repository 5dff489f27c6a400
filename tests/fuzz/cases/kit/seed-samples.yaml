version: 1
name: Two
instruments:
- {key: kick, name: Kick, note: 36, choke: 1, level: 0.5, pan: -0.5, samples: [tone.wav, tone.wav]}
- key: snare
  note: 38
  group: drums
  layers:
  - {key: top, name: Top, level: 0.8, samples: [tone.wav]}
  - {key: bottom, pan: 1, samples: [tone.wav]}
