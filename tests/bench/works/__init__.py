"""The same work for Tactus and for its peers.

A work has a TITLE, a count of VOICES and a TARGET ratio. Its commands(world, seconds) gives, by name and with
Tactus first, commands that write out.wav; its check(stereo) fails unless that holds the sound."""
