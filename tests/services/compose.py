"""The compose file's own commands and environment, run as local processes on loopback."""

import json
import os
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import psycopg
import yaml

from tests.programs import ROOT, Process, free_port, need, wait_until

DOCKER = ROOT / "docker"


def read_services(**filled_in):
    """The services, given the example environment with some values filled in."""
    values = dict(re.findall(r"^(\w+)=(.*)$", (DOCKER / "example.env").read_text(), re.M)) | filled_in

    def substitute(match):
        name, otherwise, default = match.groups()
        if not values[name] and otherwise == "?":
            raise LookupError(name)
        if otherwise == "+":
            return values[name] and default
        return values[name] or default

    written = json.dumps(yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"])
    return json.loads(re.sub(r"\$\{(\w+):([-?+])(.*?)\}", substitute, written))


class Stack:
    """Stands in for the Docker engine. Only addresses and folders differ from a real deployment."""

    def __init__(self, services, folder, postgres):
        self.services, self.folder, self.postgres, self.running = services, folder, postgres, {}
        self.redis_port, web = free_port(), f"127.0.0.1:{free_port()}"
        self.url = f"http://{web}"
        self.addresses = {
            "postgres:5432": f"127.0.0.1:{postgres.port}",
            "redis:6379": f"127.0.0.1:{self.redis_port}",
            "0.0.0.0:8000": web,
            "127.0.0.1:8000": web,
        }
        # The checkout's own code, whether or not it is installed.
        (folder / "fairslot").write_text('#!/bin/sh\nexec python -m scheduler "$@"\n')
        (folder / "fairslot").chmod(0o700)

    def _local(self, text):
        return re.sub("|".join(map(re.escape, self.addresses)), lambda found: self.addresses[found[0]], text)

    def _options(self, name):
        programs = [self.folder, Path(sys.executable).parent, self.postgres.bin, os.environ["PATH"]]
        image = {"PATH": os.pathsep.join(map(str, programs)), "PYTHONPATH": ROOT, "PYTHONUNBUFFERED": "1"}
        image |= {"HOME": self.folder, "FAIRSLOT_DATA": self.folder}
        own = {key: self._local(value) for key, value in self.services[name].get("environment", {}).items()}
        mounts = dict(reversed(volume.split(":")) for volume in self.services[name].get("volumes", []))
        own = {key: mounts.get(value, value) for key, value in own.items()}
        return {"env": image | own, "cwd": self.folder}

    def attempt(self, name, *command):
        words = [self._local(str(word)) for word in command]
        return subprocess.run(words, capture_output=True, text=True, timeout=180, **self._options(name))

    def run(self, name, *command):
        done = self.attempt(name, *command)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def healthy(self, name):
        kind, *command = self.services[name]["healthcheck"]["test"]
        assert kind == "CMD"
        return self.attempt(name, *command).returncode == 0

    def up(self):
        needs = {name: service.get("depends_on", {}) for name, service in self.services.items()}
        for name in TopologicalSorter(needs).static_order():
            for other, wanted in needs[name].items():
                self._wait_for(other, wanted["condition"])
            self._start(name)
        for name, service in self.services.items():
            if "healthcheck" in service:
                self._wait_for(name, "service_healthy")

    def _wait_for(self, name, condition):
        if condition == "service_healthy":
            # Each check starts a program, which takes the processor from the service.
            wait_until(lambda: self.healthy(name), pause=1)
        else:
            assert condition == "service_completed_successfully"
            assert self.running[name].popen.wait(120) == 0, self.running[name].output

    def _start(self, name):
        service = self.services[name]
        if name == "postgres":  # the server is running; this is what its image adds on a first start
            with psycopg.connect(self.postgres.url(), autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {service['environment']['POSTGRES_DB']}")
            return
        default = re.search(r"^CMD (.*)", (DOCKER / "Dockerfile").read_text(), re.M)[1]
        command = [self._local(word) for word in service.get("command") or json.loads(default)]
        if name == "redis":
            need(command[0])
            command += ["--bind", "127.0.0.1", "--port", str(self.redis_port)]
        assert "0.0.0.0" not in " ".join(command)
        self.running[name] = Process(command, self.folder / f"{name}.log", **self._options(name))

    def down(self):
        for process in self.running.values():
            process.kill()
