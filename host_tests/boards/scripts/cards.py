"""The card in an ESP32's slot, as ESP-IDF's driver and as a software SPI bus meet it."""

from world import world

from host_tests.sdcard.scripts.model import Card, Slot

_SOFT_SPI_HZ = 500000  # about its most
_LOW_MISO_MS = 40  # IDF waits so long for MISO to rise before each command (sdspi_host.c)
_GO_IDLE_MS = 20  # and rests so long after CMD0 (sdmmc_cmd.c)
_START_MS = 3000  # 300 tries of ACMD41


class Image:
    """The model's sectors, kept in a disk image."""

    def __init__(self, data):
        self.data = data

    def get(self, sector, default):
        return bytes(self.data[sector * 512 : sector * 512 + 512])

    def __setitem__(self, sector, block):
        self.data[sector * 512 : sector * 512 + 512] = block


class Socket(Slot):
    def __init__(self):
        super().__init__()
        self.image = None
        self.looks_ms = []  # when a bus was set up to look for a card

    def put_in(self, habits):
        card = Card(sectors=len(self.image) // 512, **habits)
        card.data = Image(self.image)
        self.insert(card)

    def transfer(self, action, *args):
        self.us, self.hz = world.now_us, min(self.hz, _SOFT_SPI_HZ)
        action(*args)
        world.wait(self.us - world.now_us)

    def start_by_idf(self, pulled_up):
        """`sdmmc_card_init`, with its delays and its complaints. Return whether the card started."""
        card, ms, complaint = self.card, 2 * _GO_IDLE_MS, None
        if not card and pulled_up:
            ms, complaint = _GO_IDLE_MS, "sdmmc_card_init: send_cmd_go_idle_state returned 0x107"
        elif not card:  # a low line reads as an answer without errors, until CMD8 wants its echo
            ms, complaint = ms + 4 * _LOW_MISO_MS, "sdmmc_init_sd_if_cond: send_if_cond (1) returned 0x108"
        elif card.checks and world.plan["old_idf"]:
            ms, complaint = 0, "sdmmc_io_reset: unexpected return: 0x109"
        elif card.echo != Card.echo:
            complaint = "sdmmc_init_sd_if_cond: send_if_cond (1) returned 0x108"
        elif 59 in card.refuses:
            complaint = "sdmmc_init_spi_crc: sdmmc_send_cmd_crc_on_off returned 0x106"
        elif card.start_ms > _START_MS:
            ms, complaint = ms + _START_MS, "sdmmc_init_ocr: send_op_cond (1) returned 0x107"
        else:
            ms += card.start_ms
            card.spi_mode, card.checks, card.starting = True, True, False
        world.wait(ms * 1000)
        if complaint:
            world.log_error(complaint)
        return not complaint


socket = Socket()
