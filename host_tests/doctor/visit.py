"""Runs `gpsbox doctor`, and reads what it prints."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout

from gpsbox_tools.cli import main


class Visit:
    """`verdicts` and `said` are by the check's name, in the order of the output."""

    def __init__(self, port=None):
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(out):
            self.status = main(["doctor", *(["--port", str(port)] if port else [])])
        self.text = out.getvalue()
        findings = re.findall(r"^(ok  |note|FAIL|-   )  (.{13})(.*(?:\n .*)*)", self.text, re.M)
        self.verdicts = {check.strip(): verdict.strip() for verdict, check, _ in findings}
        self.said = {check.strip(): " ".join(words.split()) for _, check, words in findings}
        self.failed = [check for check, verdict in self.verdicts.items() if verdict == "FAIL"]
        assert self.status == (1 if self.failed else 0), self.text
        assert max(map(len, self.text.splitlines())) <= 80, self.text
