from gpsbox.shell.status import receiver, receiver_warnings


def ok(rig, line):
    """The report of a command that must succeed."""
    report = rig.report(line)
    assert "error" not in report, f"{line}: {report}"
    return report


def error(rig, line):
    return rig.report(line)["error"]


def status(rig, name="receiver"):
    """An entry of `status`, or None."""
    entries = receiver.report(rig.box) + receiver_warnings.report(rig.box)
    assert all(len(entry["summary"]) <= 68 for entry in entries)
    return next((entry for entry in entries if entry["name"] == name), None)


def sent(rig):
    """The commands that the receiver has heard, without checksums."""
    return [command.partition("*")[0] for command in rig.rx.commands]


def record_fixes(rig):
    """A list that grows by (valid, day, ms, latitude) for each fix that the box's parts are given."""
    fixes = []
    tell = rig.box._tell

    def spy(hook, value, count=-1):
        if hook is rig.box._fixes:
            fixes.append((value.valid, value.day, value.time_ms, value.lat_e7))
        tell(hook, value, count)

    rig.box._tell = spy
    return fixes


def restart_box(rig):
    rig.box.close()
    rig.power_on()
    rig.run_until(lambda: rig.box.receiver.ready)
