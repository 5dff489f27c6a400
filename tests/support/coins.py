"""Hits, measurements of their sound, and a listener for the OSC that the particles send."""

import socket
import struct
import threading
import time

import numpy as np

from . import sound
from .patches import tangible


def cascade(id=60, x=0.0, y=-0.6, *children, **attributes):
    return tangible("Cascade", id, x, y, *children, **attributes)


def hit(seconds, id=0, x=0.5, y=0.0, energy=0.8, surface=-1):
    """A line of an events file."""
    return f"{seconds:.9f} /hit {id} {x} {y} {energy} {surface}"


def centroid(signal):
    power = np.abs(np.fft.rfft(signal)) ** 2
    return float(np.sum(np.fft.rfftfreq(len(signal), 1 / sound.RATE) * power) / power.sum())


def partials(signal, within_db=40, apart_hz=80):
    """The frequencies of the peaks of a strike's first 80 ms. Beating twins count as one."""
    from scipy.signal import find_peaks
    hz, levels = sound.spectrum(signal[:3840], padding=4)
    return hz[find_peaks(sound.db(levels / levels.max()), height=-within_db, distance=apart_hz / hz[1])[0]]


def decay_seconds(signal):
    """The time to fall by 60 dB, from the slope of the energy that is left, between -10 and -40 dB."""
    left = sound.db(np.cumsum(signal[::-1] ** 2)[::-1] / np.sum(signal ** 2)) / 2
    return 2 * (np.argmax(left < -40) - np.argmax(left < -10)) / sound.RATE


def decode(packet):
    """An OSC message as (address, type tags, arguments)."""
    def text(at):
        end = packet.index(b"\0", at)
        return packet[at:end].decode(), end // 4 * 4 + 4

    address, at = text(0)
    tags, at = text(at)
    arguments = []
    for tag in tags[1:]:
        value, at = text(at) if tag == "s" else (struct.unpack_from(">" + tag, packet, at)[0], at + 4)
        arguments.append(value)
    return address, tags[1:], arguments


class Listener:
    """Collects the OSC messages that come to a port of its own on loopback."""

    def __init__(self):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.received = []
        threading.Thread(target=self._receive, daemon=True).start()

    def _receive(self):
        while packet := self.socket.recv(2048):
            self.received.append((time.monotonic(), *decode(packet)))

    def messages(self, address, tags):
        """Each as (time, arguments...), after checking that the types are the expected ones."""
        found = [each for each in list(self.received) if each[1] == address]
        assert all(each[2] == tags for each in found)
        return [(each[0], *each[3]) for each in found]
