# A musician's laptop: a window, the mouse, and a tracker or controller on the same machine.
# Copy it to ~/.config/tactus/tactus.yaml. `man tactus.yaml` describes every key.
version: 1

library:
  - ~/Music

audio:
  quantum: 256 # 5.3 ms at 48 kHz; try 128 for drumming, and 512 on battery

ui:
  on_close: quit
