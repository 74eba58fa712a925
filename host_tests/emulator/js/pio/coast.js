// Fast-forwarding. While a machine is stalled, or circles in jumps that only count x or y down or compare them,
// nothing outside can tell, so whole laps are skipped by arithmetic.
import { CONDITIONS, field, JMP, X_DECREMENT, X_NOT_Y, Y_DECREMENT } from './instructions.js';

const NOPS = [0xa021, 0xa042]; // mov(x, x) and mov(y, y)
const WITHOUT_DELAY = 0xe0ff;

// The laps that leave a counter above zero, so that each takes the same way as the first.
const lapsLeft = (value, step) => (step ? Math.max(0, Math.floor((value - 1) / step)) : Infinity);

// Follows the program from the present instruction back to it, with the pins as they are.
function traceLap(sm) {
  let { pc } = sm;
  let ticks = 0;
  let xStep = 0;
  let yStep = 0;
  let compares = false;
  for (let length = 0; length < 32; length++) {
    const word = sm.pio.program[pc];
    const isJump = word >> 13 === JMP;
    if (sm.hasSideSet(word) || !(isJump || NOPS.includes(word & WITHOUT_DELAY))) return null;
    const condition = isJump ? field(word, 5, 3) : null;
    pc = isJump && CONDITIONS[condition](sm, sm.x - xStep, sm.y - yStep) ? word & 31 : sm.after(pc);
    ticks += 1 + sm.delay(word);
    xStep += condition === X_DECREMENT;
    yStep += condition === Y_DECREMENT;
    compares ||= condition === X_NOT_Y;
    if (pc !== sm.pc) continue;
    let laps = Math.min(lapsLeft(sm.x, xStep), lapsLeft(sm.y, yStep));
    if (compares && xStep + yStep) laps = yStep ? 0 : Math.min(laps, lapsLeft((sm.x - sm.y) >>> 0, xStep));
    return { cycles: ticks * sm.divider, laps, xStep, yStep };
  }
  return null;
}

// The first cycle in which the machine may do something that shows, if nothing disturbs it.
export function quietUntil(sm) {
  if (sm.stalled) return Infinity;
  sm.lap = sm.injected === null && !sm.refills ? traceLap(sm) : null;
  return Math.floor(sm.due + (sm.lap ? sm.lap.laps * sm.lap.cycles : 0));
}

// Runs up to `cycle`, which must not be past what quietUntil has just returned.
export function coast(sm, cycle) {
  if (sm.stalled) return sm.idleTo(cycle);
  if (sm.due >= cycle) return;
  const { cycles, xStep, yStep } = sm.lap;
  const laps = Math.floor((cycle - sm.due) / cycles);
  sm.x -= laps * xStep;
  sm.y -= laps * yStep;
  sm.due += laps * cycles;
  while (sm.due < cycle) sm.tick();
}
