"""TUIO piece by piece, for tests of what goes wrong; and a table to send it to. Loopback only."""

import json
import math
import socket

from .osc import bundle, message
from .table import Table
from .world import TACTUS, wait_for

OBJ = "/tuio/2Dobj"
CUR = "/tuio/2Dcur"
FENCE_ID = 9999


def seen(session, fiducial, x, y, angle=0.0, *extra):
    """The `set` of an object, from table units and degrees."""
    return message(OBJ, "set", session, fiducial, (x + 1) / 2, (y + 1) / 2, math.radians(angle % 360), *[0.0] * 5, *extra)


def touched(session, x, y):
    return message(CUR, "set", session, (x + 1) / 2, (y + 1) / 2, 0.0, 0.0, 0.0)


def frame(number, alive, *sets, name=None, profile=OBJ, time_tag=1):
    return bundle(*[message(profile, "source", name)] if name else [], message(profile, "alive", *alive), *sets,
                  message(profile, "fseq", number), time_tag=time_tag)


def token(session, fiducial, x, y, angle=0.0):
    return message("/tuio2/tok", session, 0, fiducial, (x + 1) / 2, (y + 1) / 2, math.radians(angle % 360))


def pointer(session, x, y):
    return message("/tuio2/ptr", session, 0, 0, (x + 1) / 2, (y + 1) / 2, 0.0, 0.0, 0.01, 1.0)


def frame2(number, alive, *components, name="two:0@0x7F000001"):
    """A TUIO 2.0 frame. Its `frm` carries a time tag, which has the size of a double."""
    head = message("/tuio2/frm", number, 0, 0, 0x028001E0, name).replace(b",iiiis\0\0", b",itis\0\0\0")
    return bundle(head, *components, message("/tuio2/alv", *alive))


class TrackedTable(Table):
    """A table that needs no PipeWire: it is ready once tracking and the scene are."""

    def __init__(self, world, *tangibles, config=None):
        super().__init__(world, world.patch(*tangibles), config=config, wait=False)
        self.wait_running("scene", "tracking")
        self.fences = 0
        self.sender = self.connect()

    def connect(self, source="127.0.0.1", host="127.0.0.1", port=None):
        """A new sender, with a port of its own."""
        made = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
        made.bind((source, 0))
        made.connect((host, port or self.tuio_port))
        return made

    def udp(self, *packets, sender=None):
        """Returns once the scene has had all that the packets caused: a later edit has come through."""
        for packet in packets:
            (sender or self.sender).send(packet)
        self.fences += 1
        if self.fences == 1:
            self.send("/tactus/add", FENCE_ID, "Tempo")
        self.sender.send(message("/tactus/set", FENCE_ID, "tempo", 100 + self.fences / 8))
        wait_for(lambda: self.tangible(FENCE_ID)["params"]["tempo"] == 100 + self.fences / 8, "the packets to take effect")

    def outlast_grace(self):
        """Returns once any grace time that is running has ended: an object lifted now has been docked."""
        other = self.connect()
        self.udp(frame(1, [1], seen(1, 49, 0.9, 0.9)), frame(2, []), sender=other)
        wait_for(lambda: self.tangible(49)["docked"], "the grace time to pass")

    def on_table(self):
        return {each["id"] for each in self.scene()["tangibles"] if not each["docked"] and each["id"] != -1}

    def place(self, id):
        tangible = self.tangible(id)
        return round(tangible["x"], 4), round(tangible["y"], 4)

    def counted(self, **expected):
        """Waits for the tracking service's counters to have these values."""
        wait_for(lambda: self.status().get("tracking", {}).items() >= expected.items(), f"the counts {expected}")


class Monitor:
    """`tactus monitor`, from the moment it is watching."""

    def __init__(self, world, *options):
        self.path = world.folder / f"monitor-{len(world.processes)}.txt"
        with self.path.open("wb") as out:
            self.process = world.start(TACTUS, "monitor", *options, stdout=out)
        wait_for(lambda: "watching" in self.process.log.read_text(), "the monitor")

    def text(self):
        return self.path.read_text().rpartition("\n")[0]

    def bodies(self, topic):
        return [each["body"] for each in map(json.loads, self.text().splitlines()) if each["topic"] == topic]
