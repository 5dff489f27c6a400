"""A reader of Standard MIDI Files, for what `tactus export` writes."""

import struct
from collections import namedtuple

Note = namedtuple("Note", "beat beats channel key velocity")
Track = namedtuple("Track", "metas notes")


def _quantity(stream):
    value = 0
    for byte in stream:
        value = value << 7 | byte & 127
        if byte < 128:
            return value


def _track(data, division):
    stream, tick, track, down = iter(data), 0, Track([], []), {}
    while (delta := _quantity(stream)) is not None:
        tick += delta
        status, first = next(stream), next(stream)
        if status == 0xFF:
            track.metas.append((tick / division, first, bytes(next(stream) for _ in range(_quantity(stream)))))
        elif status >> 4 == 9:
            assert (status & 15, first) not in down
            down[status & 15, first] = tick, next(stream)
        else:
            assert status >> 4 == 8 and next(stream) < 128
            start, velocity = down.pop((status & 15, first))
            track.notes.append(Note(start / division, (tick - start) / division, status & 15, first, velocity))
    assert track.metas[-1][1] == 0x2F and not down
    track.notes.sort()
    return track


def read(path):
    data = path.read_bytes()
    head, size, form, count, division = struct.unpack_from(">4sIHHH", data)
    assert (head, size, form) == (b"MThd", 6, 1)
    at, tracks = 14, []
    for _ in range(count):
        head, size = struct.unpack_from(">4sI", data, at)
        assert head == b"MTrk"
        tracks.append(_track(data[at + 8:at + 8 + size], division))
        at += 8 + size
    assert at == len(data)
    return tracks
