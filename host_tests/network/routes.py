"""Runs a route's content as the web server does, without a socket."""

import json

from gpsbox.jobs import Job


def steps(rig, route, *args):
    """What each turn of the job gave: bytes, or None."""
    job, items = Job(route(rig.box, *args)), []
    while not job.done:
        item = job.step()
        items.append(item.encode() if isinstance(item, str) else item)
    job.result()
    assert all(len(item) < 600 for item in items if item)
    return items


def text(rig, route, *args):
    return b"".join(filter(None, steps(rig, route, *args))).decode()


def report(rig, route, *args):
    return json.loads(text(rig, route, *args))
