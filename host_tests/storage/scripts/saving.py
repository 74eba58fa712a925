"""The power goes at each write of saving gpsbox.ini, wherever in the folder's sectors its names fall."""

import os

from gpsbox.settings import Settings, ini, keys
from host_tests.storage.scripts.ramcard import RamCard, Slot

card = RamCard(sectors=16384).format()
disk = Slot(card).disk()
settings = Settings({})
KEY = keys.find("log_name")


def save(name):
    settings.folder = disk.mount()
    keys.assign(settings, KEY, name)
    settings.unsaved = ["log_name"]
    ini.save(settings)


def saved():
    card.revive()
    keys.restore(settings, "log_name")
    ini.read(settings, disk.mount())
    with open("/sd/other%d" % card.writes, "w") as file:  # takes any cluster that was wrongly freed
        file.write("log_name = overwritten\n")
    ini.read(settings, "/sd")
    return settings["log_name"]


blank = card.written
for others in range(17):
    card.written = dict(blank)
    root = disk.mount()
    for number in range(others):
        open("%s/F%d" % (root, number), "w").close()
    save("old")
    before = card.written
    for writes in range(1, 100):
        card.written = dict(before)
        card.die_in(writes)
        try:
            save("new")
        except OSError:
            pass
        else:
            card.revive()
            break
        after_the_cut = saved()
        save("newer")
        print(
            others, writes, after_the_cut, saved(), len([name for name in os.listdir(root) if "gps" in name])
        )
