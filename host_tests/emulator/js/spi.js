// Gives each SPI frame its true time on the wire. `exchange(byte, nanos)` is whatever hangs on the bus.

export function paceSpi(spi, exchange) {
  let [sent, nanos] = [0, 0];
  const done = spi.rp2040.clock.createAlarm(() => spi.completeTransmit(exchange(sent, nanos)));
  spi.onTransmit = (byte) => {
    [sent, nanos] = [byte, (spi.dataBits * 1e9) / spi.clockFrequency];
    done.schedule(nanos);
  };
}
