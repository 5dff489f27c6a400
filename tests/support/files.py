"""Archives and sound files as other programs write them."""

import ctypes
import ctypes.util
import io
import zipfile

import numpy as np

from . import patches, sound

# libsndfile's container and encoding, by a name that ends in the file's extension.
FORMATS = {"16.wav": 0x010002, "24.wav": 0x010003, "8.wav": 0x010005, "float.wav": 0x010006, "flac": 0x170003,
           "ogg": 0x200060, "opus": 0x200064, "aiff": 0x020002, "mp3": 0x230082}


class Info(ctypes.Structure):
    _fields_ = [("frames", ctypes.c_int64)] + [
        (name, ctypes.c_int) for name in ("rate", "channels", "format", "sections", "seekable")]


def write_sound(path, kind, frames, rate):
    """`frames` is frames by channels."""
    library = ctypes.CDLL(ctypes.util.find_library("sndfile"))
    library.sf_open.restype = ctypes.c_void_p
    frames = np.ascontiguousarray(frames, dtype=np.float32)
    info = Info(0, rate, frames.shape[1], FORMATS[kind])
    file = ctypes.c_void_p(library.sf_open(bytes(path), 0x20, ctypes.byref(info)))
    assert file.value, f"libsndfile cannot write {kind} at {rate} Hz"
    for block in np.array_split(frames, len(frames) // 4096 + 1):
        library.sf_writef_float(file, ctypes.c_void_p(block.ctypes.data), ctypes.c_int64(len(block)))
    library.sf_close(file)
    return path


def zipped(entries, compression=zipfile.ZIP_DEFLATED):
    """`entries` maps names, or ZipInfo objects, to contents."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", compression) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return out.getvalue()


def tone(hz):
    """A WAV file that is told from others by its pitch."""
    return sound.wav_bytes(sound.sine(hz, 0.25))


def players(*names):
    """A Loop for each name, playing the file at its own speed."""
    return [patches.loop(20 + index, 0.5, 0.01 * (index % 50), (name, 0)) for index, name in enumerate(names)]


def tones_in(render, among=range(200, 2000, 100)):
    return [hz for hz in among if sound.level_at(render[:, 0], hz) > 0.02]
