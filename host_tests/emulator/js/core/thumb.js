// The common Thumb instructions as JavaScript, with the cycle counts of rp2040js, which runs the rest.
// The code works on r0 to r14 as signed words and the flags n, z, c and v; a, b and t are scratch.
// Each entry is a bit pattern and a function of its lettered fields that writes to a Trace.

const CONDITIONS = [
  'z',
  '!z',
  'c',
  '!c',
  'n',
  '!n',
  'v',
  '!v',
  'c && !z',
  '!c || z',
  'n === v',
  'n !== v',
  '!z && n === v',
  'z || n !== v',
];
const [SP, LR, PC] = [13, 14, 15];

const signed = (value, bits) => (value << (32 - bits)) >> (32 - bits);
const listed = (mask) => [0, 1, 2, 3, 4, 5, 6, 7].filter((i) => (mask >> i) & 1).map((i) => `r${i}`);
const logic = (target, value) => `${target} = t = ${value}; n = t < 0; z = t === 0;`;
const add = (target, a, b, carry = 0) =>
  `a = ${a}; b = ${b}; ${logic(target, `(a + b + ${carry}) | 0`)} c = ((a & b) | ((a | b) & ~t)) < 0; v = ((a ^ t) & (b ^ t)) < 0;`;
const subtract = (target, a, b, carry = 1) => add(target, a, `~${b}`, carry);
const carryOut = (value, bit) => `c = ((${value} >> ${bit}) & 1) === 1;`;
const shiftBy = (d, m, operator, lastOut) =>
  `b = r${m} & 255; if (b) c = b <= 32 && ((r${d} >> (${lastOut})) & 1) === 1; ${logic(`r${d}`, `b < 32 ? (r${d} ${operator} b) | 0 : 0`)}`;

// A register from r0 to r15 as a source.
const source = (trace, m) => (m === PC ? trace.pc + 4 : `r${m}`);
const assign = (trace, d, value) =>
  d === PC ? trace.leave(`(${value}) & ~1`, 2) : trace.emit(`r${d} = (${value}) & ${d === SP ? ~3 : ~0};`);
const transfer = (trace, load, type, target, address) => trace[load ? 'load' : 'store'](type, `r${target}`, address);

const INSTRUCTIONS = {
  '00000iiiiimmmddd': (x, { i, m, d }) =>
    x.emit((i ? carryOut(`r${m}`, 32 - i) : '') + logic(`r${d}`, `r${m} << ${i}`)),
  '00001iiiiimmmddd': (x, { i, m, d }) =>
    x.emit(carryOut(`r${m}`, (i || 32) - 1) + logic(`r${d}`, i ? `r${m} >>> ${i}` : 0)),
  '00010iiiiimmmddd': (x, { i, m, d }) =>
    x.emit(carryOut(`r${m}`, (i || 32) - 1) + logic(`r${d}`, `r${m} >> ${i || 31}`)),
  '00011ismmmnnnddd': (x, { i, s, m, n, d }) => x.emit((s ? subtract : add)(`r${d}`, `r${n}`, i ? m : `r${m}`)),
  '00100dddiiiiiiii': (x, { d, i }) => x.emit(logic(`r${d}`, i)),
  '00101dddiiiiiiii': (x, { d, i }) => x.emit(subtract('t', `r${d}`, i)),
  '0011sdddiiiiiiii': (x, { s, d, i }) => x.emit((s ? subtract : add)(`r${d}`, `r${d}`, i)),
  '0100000000mmmddd': (x, { m, d }) => x.emit(logic(`r${d}`, `r${d} & r${m}`)),
  '0100000001mmmddd': (x, { m, d }) => x.emit(logic(`r${d}`, `r${d} ^ r${m}`)),
  '0100000010mmmddd': (x, { m, d }) => x.emit(shiftBy(d, m, '<<', '32 - b')),
  '0100000011mmmddd': (x, { m, d }) => x.emit(shiftBy(d, m, '>>>', 'b - 1')),
  '0100000101mmmddd': (x, { m, d }) => x.emit(add(`r${d}`, `r${d}`, `r${m}`, '(c ? 1 : 0)')),
  '0100000110mmmddd': (x, { m, d }) => x.emit(subtract(`r${d}`, `r${d}`, `r${m}`, '(c ? 1 : 0)')),
  '0100001000mmmddd': (x, { m, d }) => x.emit(logic('t', `r${d} & r${m}`)),
  '0100001001mmmddd': (x, { m, d }) => x.emit(subtract(`r${d}`, 0, `r${m}`)),
  '010000101ammmddd': (x, { a, m, d }) => x.emit((a ? add : subtract)('t', `r${d}`, `r${m}`)),
  '0100001100mmmddd': (x, { m, d }) => x.emit(logic(`r${d}`, `r${d} | r${m}`)),
  '0100001101mmmddd': (x, { m, d }) => x.emit(logic(`r${d}`, `Math.imul(r${d}, r${m})`)),
  '0100001110mmmddd': (x, { m, d }) => x.emit(logic(`r${d}`, `r${d} & ~r${m}`)),
  '0100001111mmmddd': (x, { m, d }) => x.emit(logic(`r${d}`, `~r${m}`)),
  '01000100dmmmmddd': (x, { m, d }) => assign(x, d, `${source(x, d)} + ${source(x, m)}`),
  '01000101dmmmmddd': (x, { m, d }) => (m === PC || d === PC ? x.giveUp() : x.emit(subtract('t', `r${d}`, `r${m}`))),
  '01000110dmmmmddd': (x, { m, d }) => assign(x, d, source(x, m)),
  '01000111lmmmm000': (x, { l, m }) => {
    if (m === PC || (l && m === LR)) return x.giveUp();
    x.unlessExceptionReturn(`r${m}`);
    if (l) x.emit(`r${LR} = ${x.pc + 3};`, 0);
    x.leave(`r${m} & ~1`, 2);
  },
  '01001dddiiiiiiii': (x, { d, i }) => x.load('Int32', `r${d}`, ((x.pc + 4) & ~3) + 4 * i),
  '0101ooommmnnnddd': (x, { o, m, n, d }) => {
    const type = ['Int32', 'Uint16', 'Uint8', 'Int8', 'Int32', 'Uint16', 'Uint8', 'Int16'][o];
    transfer(x, o >= 3, type, d, `r${n} + r${m}`);
  },
  '0110liiiiinnnddd': (x, { l, i, n, d }) => transfer(x, l, 'Int32', d, `r${n} + ${4 * i}`),
  '0111liiiiinnnddd': (x, { l, i, n, d }) => transfer(x, l, 'Uint8', d, `r${n} + ${i}`),
  '1000liiiiinnnddd': (x, { l, i, n, d }) => transfer(x, l, 'Uint16', d, `r${n} + ${2 * i}`),
  '1001ldddiiiiiiii': (x, { l, d, i }) => transfer(x, l, 'Int32', d, `r${SP} + ${4 * i}`),
  '1010sdddiiiiiiii': (x, { s, d, i }) => assign(x, d, `${s ? `r${SP}` : (x.pc + 4) & ~3} + ${4 * i}`),
  '10110000siiiiiii': (x, { s, i }) => assign(x, SP, `r${SP} + ${s ? -4 * i : 4 * i}`),
  '10110010oommmddd': (x, { o, m, d }) =>
    assign(x, d, `r${m} ${['<< 16 >> 16', '<< 24 >> 24', '& 0xffff', '& 0xff'][o]}`),
  '1011010lrrrrrrrr': (x, { l, r }) => {
    const saved = l ? [...listed(r), `r${LR}`] : listed(r);
    const words = x.ramWords(`r${SP} - ${4 * saved.length}`, saved.length);
    x.emit(
      saved.map((name, i) => `${words[i]} = ${name};`).join('') + `r${SP} = (r${SP} - ${4 * saved.length}) | 0;`,
      1 + listed(r).length,
    );
  },
  '1011110prrrrrrrr': (x, { p, r }) => {
    const words = x.ramWords(`r${SP}`, listed(r).length + p);
    if (p) x.unlessExceptionReturn(words.at(-1));
    x.emit(
      listed(r)
        .map((name, i) => `${name} = ${words[i]};`)
        .join('') + `r${SP} = (r${SP} + ${4 * words.length}) | 0;`,
      1 + listed(r).length,
    );
    if (p) x.leave(`${words.at(-1)} & ~1`, 2);
  },
  '1100lnnnrrrrrrrr': (x, { l, n, r }) => {
    const words = x.ramWords(`r${n}`, listed(r).length);
    const moves = listed(r).map((name, i) => (l ? `${name} = ${words[i]};` : `${words[i]} = ${name};`));
    x.emit(moves.join('') + ((r >> n) & 1 ? '' : `r${n} = (r${n} + ${4 * words.length}) | 0;`), 1 + words.length);
  },
  '1101cccciiiiiiii': (x, { c, i }) =>
    CONDITIONS[c] ? x.branch(CONDITIONS[c], x.pc + 4 + 2 * signed(i, 8)) : x.giveUp(),
  '11100iiiiiiiiiii': (x, { i }) => x.follow(x.pc + 4 + 2 * signed(i, 11), 2),
  '11110iiiiiiiiiii': (x, { i }) => {
    const low = x.fetch(x.pc + 2);
    if (low >> 11 !== 0b11111) return x.giveUp(); // anything but a BL within 4 MB
    x.emit(`r${LR} = ${x.pc + 5};`, 0);
    x.follow(x.pc + 4 + 2 * signed((i << 11) | (low & 0x7ff), 22), 3);
  },
};

const TABLE = Object.entries(INSTRUCTIONS).map(([pattern, write]) => ({
  pattern,
  write,
  mask: parseInt(pattern.replace(/\d/g, '1').replace(/\D/g, '0'), 2),
  bits: parseInt(pattern.replace(/\D/g, '0'), 2),
}));

export function translate(trace, opcode) {
  const entry = TABLE.find(({ mask, bits }) => (opcode & mask) === bits);
  if (!entry) return trace.giveUp();
  const fields = {};
  [...entry.pattern].forEach((letter, i) => (fields[letter] = (fields[letter] << 1) | ((opcode >> (15 - i)) & 1)));
  entry.write(trace, fields);
}
