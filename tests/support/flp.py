"""A reader of FL Studio projects that shares nothing with the writer, and a mixer that plays one."""

import struct
from collections import namedtuple
from dataclasses import dataclass, field

import numpy as np

from . import sound

Note = namedtuple("Note", "position channel length key cents velocity")
Clip = namedtuple("Clip", "position length track muted pattern channel start end record")
SAMPLER, AUDIO_CLIP = 0, 4


def events(data):
    """Each (id, value): a number, or bytes for ids from 192."""
    at = 0
    while at < len(data):
        id, at = data[at], at + 1
        size = (1, 2, 4, 0)[id // 64]
        for shift in range(0, 35, 7) if id >= 192 else ():
            size, at = size | (data[at] & 127) << shift, at + 1
            if data[at - 1] < 128:
                break
        body, at = data[at:at + size], at + size
        assert len(body) == size, "an event runs past the end"
        yield id, body if id >= 192 else int.from_bytes(body, "little")


def text(body):
    assert body.endswith(b"\0\0")
    return body[:-2].decode("utf-16-le")


@dataclass
class Channel:
    events: list = field(default_factory=list)

    def __getitem__(self, id):
        return dict(self.events)[id]

    type = property(lambda self: self[21])
    name = property(lambda self: text(self[203]))
    path = property(lambda self: text(self[196]))
    insert = property(lambda self: self[22])
    color = property(lambda self: self[128])
    root = property(lambda self: dict(self.events).get(135, 60))

    @property
    def gated(self):
        """Whether its volume envelope, the second of five, is on."""
        return struct.unpack_from("<i", [body for id, body in self.events if id == 218][1], 4)[0] == 1


def _clip(record):
    position, base, item, length, track, _, _, flags = struct.unpack_from("<IHHIHHHH", record)
    is_pattern = item > base
    start, end = struct.unpack_from("<ii" if is_pattern else "<ff", record, 24)
    return Clip(position, length, 500 - track, bool(flags & 0x2000), item - base if is_pattern else None,
                None if is_pattern else item, start, end, record)


def _note(record):
    position, _, channel, length, key, _, fine, _, _, _, _, velocity = struct.unpack_from("<IHHIHH6B", record)
    return Note(position, channel, length, key, 10 * (fine - 120), velocity)


def _records(body, size):
    assert len(body) % size == 0
    return [body[at:at + size] for at in range(0, len(body), size)]


class Project:
    def __init__(self, path):
        self.folder, data = path.parent, path.read_bytes()
        head, six, _, count, self.ppq, body, size = struct.unpack_from("<4sIHHH4sI", data)
        assert (head, six, body, size) == (b"FLhd", 6, b"FLdt", len(data) - 22)
        self.events = list(events(data[22:]))
        first = dict(reversed(self.events))
        self.version, self.bpm, self.meter = first[199][:-1].decode(), first[156] / 1000, (first[17], first[18])
        self.title, self.author = text(first[194]), text(first[207])
        self.clips = [_clip(record) for record in _records(first[233], 32)]
        self.channels, self.patterns, self.tracks, self.inserts = [], {}, {}, []
        channel = pattern = track = None
        insert = {}
        for id, value in self.events:
            if id == 64:
                assert value == len(self.channels)
                self.channels.append(channel := Channel())
            elif id == 99:
                channel = None
            elif id == 65:
                pattern = value
            elif id == 224:
                self.patterns[pattern] = [_note(record) for record in _records(value, 24)]
            elif id == 238:
                track = struct.unpack_from("<II", value)
            elif id == 239:
                self.tracks[track[0]] = (text(value), track[1])
            elif id in (149, 204):
                insert[id] = value
            elif id == 236:
                self.inserts.append((text(insert[204]), insert[149]) if insert else None)
                insert = {}
            if channel:
                channel.events.append((id, value))
        assert count == len(self.channels)

    def notes(self, muted=False):
        """The notes that the playlist plays, at their places in the song."""
        return sorted(note._replace(position=clip.position + note.position - max(clip.start, 0))
                      for clip in self.clips if clip.pattern and clip.muted == muted
                      for note in self.patterns[clip.pattern] if 0 <= note.position - max(clip.start, 0) < clip.length)

    def spans(self, track):
        """Where a track has clips, with those that touch joined."""
        joined = []
        for clip in (each for each in self.clips if each.track == track):
            start = joined.pop()[0] if joined and joined[-1][1] == clip.position else clip.position
            joined.append((start, clip.position + clip.length))
        return joined

    def mix(self, frames, rate=48000):
        """The left channel as FL Studio would play it, but with notes that end at once."""
        per_tick = rate * 60 / self.bpm / self.ppq
        files = [sound.read_wav(self.folder / channel.path)[:, 0] for channel in self.channels]
        out = np.zeros(frames)

        def add(tick, samples):
            room = out[round(tick * per_tick):][:len(samples)]
            room += samples[:len(room)]

        for clip in (each for each in self.clips if each.pattern is None and not each.muted):
            add(clip.position, files[clip.channel][round(clip.start * rate / 1000):round(clip.end * rate / 1000)])
        for note in self.notes():
            channel, file = self.channels[note.channel], files[note.channel]
            speed = 2 ** ((note.key - channel.root + note.cents / 100) / 12)
            played = np.interp(np.arange(0, len(file), speed), np.arange(len(file)), file) * note.velocity / 100
            add(note.position, played[:round(note.length * per_tick)] if channel.gated else played)
        return out
