"""Prints the rows of a trace: replay.py TOOLS_FOLDER TRACE."""

import sys

sys.path.insert(0, sys.argv[1] + "/gpsbox_tools/timing")
replay = __import__("replay").replay


def entries(lines):
    for line in lines:
        time, kind, *sentence = line.split()
        yield int(time.replace(".", "")), kind, "".join(sentence).encode()


with open(sys.argv[2]) as file:
    kind = file.readline().strip().split("=")[1]
    for row in replay(kind, 1, entries(file), None, lambda text: None):
        print(row)
