"""A private X server."""

import os


class Screen:
    def __init__(self, world, size="800x600"):
        read, write = os.pipe()
        self.process = world.start("Xvfb", "-displayfd", write, "-screen", 0, f"{size}x24", "-nolisten", "tcp", "-noreset",
                                   pass_fds=[write])
        os.close(write)
        with os.fdopen(read) as announced:
            self.env = {"DISPLAY": f":{int(announced.readline())}"}
