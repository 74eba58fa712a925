"""Logs for 3 s to the card in the image argv[1], and prints the card's status and the sectors written."""

import json
import sys

from host_tests.storage.scripts.ramcard import RamCard, Slot
from host_tests.track.scripts.bench import Bench

from gpsbox.shell.status.log import card_entry  # isort: skip

card = RamCard(image=sys.argv[1])
bench = Bench(Slot(card))
bench.run(3)
entry = card_entry(bench.card)
bench.close()
with open(sys.argv[1], "r+b") as image:
    for sector, data in card.written.items():
        image.seek(sector * 512)
        image.write(data)
print(json.dumps([entry, list(card.written)]))
