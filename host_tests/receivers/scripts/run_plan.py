"""Runs the box by the plan in a file, with its world at the other end of two pipes."""

import json
import sys

from gpsbox.ports.desktop.job import Job
from gpsbox.ports.desktop.pipe import PipeWorld

with open(sys.argv[3]) as file:
    plan = json.load(file)
Job(PipeWorld(int(sys.argv[1]), int(sys.argv[2]), False), plan).run()
