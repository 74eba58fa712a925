"""Runs a script on MicroPython's unix port, and is its world over two pipes."""

import json
import os
import signal
import struct
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import gpsbox
from gpsbox.ports.desktop import pipe

if TYPE_CHECKING:
    from gpsbox.ports.desktop import World

RUN_JOB = "from gpsbox.ports.desktop.job import main; main()"  # the script that runs the box by a plan


def run_child(command: Sequence[str], plan: dict[str, Any], make_world: Callable[[], "World"]) -> int:
    """The script's last arguments are the pipes, and GPSBOX_PLAN holds the plan. Returns its exit status."""
    path = f"{Path(gpsbox.__file__).parent.parent}:.frozen"
    environment = {"MICROPYPATH": path, "GPSBOX_PLAN": json.dumps(plan, ensure_ascii=False)}
    requests_in, requests_out = os.pipe()
    answers_in, answers_out = os.pipe()
    # The child inherits the block, so Ctrl-C reaches it only as the end of its world, between two turns.
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        child = subprocess.Popen(
            [*command, str(requests_out), str(answers_in)],
            env=os.environ | environment,
            pass_fds=(requests_out, answers_in),
        )
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        os.close(requests_out)
        os.close(answers_in)
    with child, open(requests_in, "rb") as requests, open(answers_out, "wb", buffering=0) as answers:
        try:
            requests.peek()  # the world's time starts when the child is ready for it
            _serve(make_world(), requests, answers)
        except (KeyboardInterrupt, BrokenPipeError):
            answers.close()
            requests.read()
    return child.returncode


def _serve(world: "World", requests: BinaryIO, answers: BinaryIO) -> None:
    while header := requests.read(struct.calcsize(pipe.REQUEST)):
        kind, number, length = struct.unpack(pipe.REQUEST, header)
        data = requests.read(length)
        if kind == pipe.STEP:
            now_ns, received, edges = world.step(number)
            ahead_ns = world.ahead_ns if world.real_time else 0
            answer = struct.pack(pipe.ANSWER, now_ns, ahead_ns, len(received), len(edges)) + received
            answers.write(answer + b"".join(struct.pack(pipe.EDGE, *edge) for edge in edges))
        elif kind == pipe.SEND:
            world.send(data)
        elif kind == pipe.BAUD:
            world.set_baud(number)
        else:
            world.set_pin(data.decode(), number)
