"""OSC and TUIO packets, and a sender that reaches loopback only."""

import socket
import struct
import time


def _padded(data):
    return data + b"\0" * (4 - len(data) % 4)


class Double(float):
    """Sent with the tag d."""


def message(address, *arguments):
    tags, body = ",", b""
    for argument in arguments:
        if isinstance(argument, str):
            tags, body = tags + "s", body + _padded(argument.encode())
        else:
            tag, form = ("d", ">d") if isinstance(argument, Double) else ("f", ">f") if isinstance(argument, float) else ("i", ">i")
            tags, body = tags + tag, body + struct.pack(form, argument)
    return _padded(address.encode()) + _padded(tags.encode()) + body


def bundle(*elements, time_tag=1):
    return b"#bundle\0" + struct.pack(">Q", time_tag) + b"".join(struct.pack(">i", len(each)) + each for each in elements)


class Sender:
    def __init__(self, port):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.port = port

    def send(self, packet):
        self.sent_ns = time.monotonic_ns()
        self.socket.sendto(packet, ("127.0.0.1", self.port))


class Tracker(Sender):
    """A TUIO 1.1 tracker. Positions are in table units, and angles in degrees."""

    frame = 0

    def _frame(self, profile, sets):
        self.frame += 1
        self.send(bundle(message(profile, "alive", *[each[0] for each in sets]),
                         *[message(profile, "set", *each) for each in sets], message(profile, "fseq", self.frame)))

    def objects(self, placed):
        """`placed` maps each fiducial on the table to (x, y, angle)."""
        self._frame("/tuio/2Dobj", [(1000 + id, id, (x + 1) / 2, (y + 1) / 2, angle % 360 / 57.29577951308232, *[0.0] * 5)
                                    for id, (x, y, angle) in placed.items()])

    def fingers(self, down):
        """`down` maps each finger's session id to (x, y)."""
        self._frame("/tuio/2Dcur", [(id, (x + 1) / 2, (y + 1) / 2, *[0.0] * 3) for id, (x, y) in down.items()])
