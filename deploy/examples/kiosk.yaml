# A museum table that nobody attends: one machine with the tracker, the sound and the projector.
# Copy it to ~/.config/tactus/tactus.yaml. `man tactus.yaml` describes every key.
version: 1

# Played on the first start. After that the table returns to the scene as it was left.
patch: ~/exhibit/table.rtp
library:
  - ~/exhibit/samples

audio:
  # Name the sound card, or a projector's HDMI output may become the default and take the sound.
  # `pw-link -i` lists the names.
  # sink: alsa_output.usb-Example_Card-00.analog-stereo
  quantum: 256
  standby: true

tracking:
  listen: 127.0.0.1 # the tracker runs here, so nothing on the museum's network is heard

ui:
  fullscreen: true
  kiosk: true # no pointer, no notices, and no way to quit, load or save
  on_close: reopen
