name: Backed
engine: sfz
file: tone.sfz
instruments:
- {key: kick, note: 36}
- {key: snare, note: 38, layers: [{key: top, note: 40}]}
