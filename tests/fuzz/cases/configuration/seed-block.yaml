version: 1
patch: ~/a.rtp
library:
  - &first a
  - *first
audio:
  sink: "b\tc"
  channels: 4
  standby: no
ui:
  on_close: reopen
