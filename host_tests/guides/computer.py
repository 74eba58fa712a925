"""The reader's computer: a shell in which `gpsbox` is this checkout's, or one installed as the guide says."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from host_tests.guides.guide import read_steps
from host_tests.needs import ROOT, program

INSTALLING = "Install gpsbox on your computer"
# The guide offers one `pip install` for each of these, and its remark says which.
SOURCES = ("clone", "wheel", "git")


class Computer:
    def __init__(self, environment):
        self.environment = environment

    def run(self, command, folder, timeout=120):
        """What the command printed. It has to succeed."""
        done = subprocess.run(
            ["sh", "-ec", command],
            cwd=folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=timeout,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        return done.stdout


def with_this_checkout():
    return Computer(os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"})


def with_a_clone(folder):
    """A computer that has no gpsbox but a clone of the last commit, in `folder`/gpsbox."""
    ours = Path(sys.executable).parent
    paths = [path for path in os.environ["PATH"].split(os.pathsep) if Path(path) != ours]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([program("git", "git"), "clone", "--quiet", ROOT, folder / "gpsbox"], check=True)
    return Computer(environment | {"PATH": os.pathsep.join(paths)})


def installed_from(source, folder):
    """Runs the guide's own lines, with the clone's file:// address for URL. The clone is then deleted."""
    computer = with_a_clone(folder)
    lines = [step.command for step in read_steps("guide-first-track.md") if step.heading == INSTALLING]
    choices = [line for line in lines if line.startswith("pip install")]
    assert len(choices) == len(SOURCES)
    (chosen,) = [line for line in choices if re.search(rf"# .*\b{source}\b", line)]
    if source == "wheel":
        computer.run("python3 -m pip wheel --no-deps ./gpsbox", folder, timeout=600)
    script = "\n".join(line for line in lines if line == chosen or line not in choices)
    url = (folder / "gpsbox").as_uri().replace("file://", "file://localhost")  # older pips need a host
    script = script.replace("git+URL", "git+" + url)
    path = computer.run(script + "\necho $PATH", folder, timeout=900).splitlines()[-1]
    shutil.rmtree(folder / "gpsbox")
    return Computer(computer.environment | {"PATH": path})
