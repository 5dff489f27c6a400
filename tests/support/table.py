"""A running `tactus play`."""

import json
import os

from .world import TACTUS, free_port, wait_for


class Table:
    def __init__(self, world, patch=None, *options, config=None, env=None, wait=True):
        """It has a window only if `env` names a DISPLAY. `config` is the text of tactus.yaml."""
        self.world = world
        self.tuio_port = free_port()
        self.osc_port = wait_for(lambda: (port := free_port()) != self.tuio_port and port, "a second port")
        if config is not None:
            options += ("--config", world.write("tactus.yaml", config))
        self.process = world.start(TACTUS, "play", *([patch] if patch else []), "--tuio-port", self.tuio_port,
                                   "--osc-port", self.osc_port, *options, env=env)
        if wait:
            self.wait_running()

    def log(self):
        return self.process.log.read_text(errors="replace")

    def status(self):
        assert self.process.poll() is None, self.log()
        return json.loads(self.world.tactus("status", "--json", status=None).stdout or '{"services": []}')

    def service(self, name):
        return next((each for each in self.status()["services"] if each["name"] == name), {})

    def wait_running(self, *names):
        """Waits for the named services, or for all."""
        def running():
            states = {each["name"]: each["state"] for each in self.status()["services"]}
            return states and all(states.get(name) == "running" for name in names or states)

        wait_for(running, f"{names or 'every service'} to run")

    def signal(self, name, number):
        """Signals a service, and waits until another process has taken its place."""
        pid = wait_for(lambda: self.service(name).get("pid"), name)
        os.kill(pid, number)
        wait_for(lambda: (now := self.service(name))["pid"] not in (0, pid) and now["state"] == "running", f"a new {name}")

    def scene(self):
        return json.loads(self.world.tactus("scene", "--json").stdout)

    def tangible(self, id):
        return next((each for each in self.scene()["tangibles"] if each["id"] == id), None)

    def connections(self):
        return {(each["from"], each["to"]) for each in self.scene()["connections"]}

    def send(self, *words, **options):
        return self.world.tactus("send", *words, **options)

    def stop(self):
        self.world.tactus("stop")
        assert self.process.wait(30) == 0, self.log()
