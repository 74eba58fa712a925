"""What the shell asks of a topic's commands, and of a part's lines in `status`."""

from collections.abc import Callable, Iterator, Mapping
from typing import Protocol, TypeAlias

from gpsbox.box import Box
from gpsbox.jobs import Steps

# Named figures. `render.fields` makes one that keeps its order on a board.
Report: TypeAlias = Mapping[str, object]

# A long report with its own text, which is made a line at a time as the console takes it. A list in
# the report may be a generator too. These lines are shown as they are; all other text is wrapped to fit.
Screen: TypeAlias = tuple[Report, Iterator[str]]

# A line of text, a report, a report with its own text, or None to let the box run. A memoryview is
# a whole line with its CR LF, which goes out as it is, before the command's next step.
Item: TypeAlias = str | Report | tuple[Report, str] | Screen | memoryview | None

# A command returns one item, or yields any number. It fails by raising ValueError with one clear line.
Handler: TypeAlias = Callable[[Box, list[str]], Item | Steps[None]]

class Topic(Protocol):
    """A module in commands/. tables/commands.txt has each command's usage and help."""

    @property
    def COMMANDS(self) -> Mapping[str, Handler]: ...

# A line of `status`: a "name", "ok", a one-line "summary", "advice" (what to do, or None), and any
# further figures, for --json. Each module in status/ has `report(box) -> list[Entry]`.
Entry: TypeAlias = dict[str, object]
