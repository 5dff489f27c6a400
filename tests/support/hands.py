"""One finger on a running table, as the mouse of its window or as a TUIO cursor. Table units."""

import math

from .osc import Tracker
from .screen import Screen
from .table import Table

TRAY_RADIUS = 1.085
ARC_RADIUS = 0.088
ARC_DEGREES = 140.4


def polar(radius, degrees, centre=(0, 0)):
    return centre[0] + radius * math.cos(math.radians(degrees)), centre[1] + radius * math.sin(math.radians(degrees))


def windowed_table(world, patch, *options, size=(800, 600), ui=""):
    """A table whose window covers a private screen. `ui` is more of that section of tactus.yaml."""
    screen = Screen(world, "%dx%d" % size)
    table = Table(world, patch, *options, env=screen.env, wait=False,
                  config="ui: {width: %d, height: %d, %s}" % (*size, ui))
    table.screen, table.size = screen, size
    table.wait_running("ui", "scene", "loader", "tracking")
    return table


class Mouse:
    def __init__(self, table):
        self.table = table

    def xdotool(self, *words):
        return self.table.world.run("xdotool", *words, env=self.table.screen.env).stdout

    def to(self, point):
        width, height = self.table.size
        radius = 0.475 * min(width, height)
        return "mousemove", int(width / 2 + point[0] * radius), int(height / 2 + point[1] * radius)

    def press(self, point):
        self.xdotool(*self.to(point), "mousedown", 1)

    def drag(self, first, *points):
        self.xdotool(*self.to(first), "mousedown", 1, *[word for point in points for word in self.to(point)], "mouseup", 1)

    def turn(self, centre, notches):
        self.xdotool(*self.to(centre), "click", "--repeat", notches, "--delay", 20, 4)

    def undo(self):
        self.xdotool("key", "ctrl+z")


class Cursor:
    def __init__(self, table):
        self.tracker = Tracker(table.tuio_port)
        self.session = 0

    def drag(self, *points):
        self.session += 2
        for point in points:
            self.tracker.fingers({self.session: point})
        self.tracker.fingers({})

    def turn(self, centre, notches):
        self.session += 2
        self.tracker.fingers({self.session: centre})
        for notch in range(notches + 1):
            self.tracker.fingers({self.session: centre, self.session + 1: polar(0.15, 15 * notch, centre)})
        self.tracker.fingers({})

    def undo(self):
        self.drag(polar(1.19, 52.8))
