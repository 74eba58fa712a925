// The two checksums of the SD protocol.

function crc(bytes, width, polynomial) {
  let sum = 0;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) {
      const feedback = ((sum >> (width - 1)) ^ (byte >> bit)) & 1;
      sum = ((sum << 1) ^ (feedback ? polynomial : 0)) & ((1 << width) - 1);
    }
  }
  return sum;
}

// As the last byte of a command or register, with its end bit.
export const crc7 = (bytes) => (crc(bytes, 7, 0x09) << 1) | 1;
export const crc16 = (bytes) => crc(bytes, 16, 0x1021);
