// Plain memory behind a generated profile. A write may change only the bits that it names, in the order given.
import { fromWords, toWords } from '../../lib/base/bytes';
import { Inbox } from '../inbox';
import type { Device, World } from '../world';
import { type Bits, CELLS, FIRST_COIL, generateProfile, TICKET_ADDRESS } from './generated-profile';
import { simulatedUnit, withProfile } from './modbus';

interface Write {
  ticket: number;
  /** What each of its points sets. */
  points: Bits[][];
  /** For the report. */
  words: string;
}

export function modelled(world: World, framing: string): Device {
  const { ledger } = world;
  const [chance, profiles] = [world.chance.fork(), world.chance.fork()];
  const { farEnd, simulator } = simulatedUnit(framing);
  const inbox = new Inbox(world, `the modelled ${framing} unit`);
  const memory = new Uint16Array(CELLS);
  const asked = new Map<number, Write>();
  /** Each write begins with its ticket, so the requests that follow are known to be its own. */
  let current: Write | undefined;
  let lastWhole = 0;
  let profile: ReturnType<typeof generateProfile>;

  const cellOf = ({ table, address }) => address + (table === 'coil' ? FIRST_COIL : 0);
  const holds = (sets: Bits[]) => sets.every(({ cell, mask, bits }) => (memory[cell] & mask) === bits);

  const begin = (ticket: number) => {
    inbox.arrive(ticket);
    current = asked.get(ticket);
    // The device changes its own memory too, so bits that are kept from an earlier read show.
    for (let cell = 0; cell < CELLS; cell++) memory[cell] = chance.below(cell < FIRST_COIL ? 0x10000 : 2);
  };

  const judgeChange = (cell: number, changed: number) => {
    const expect = (isSound: boolean, what: string) =>
      ledger.expect(isSound, () => `bits ${changed.toString(2)} of cell ${cell} ${what}, in ${current?.words}`);
    let unasked = changed;
    for (const [index, sets] of (current?.points ?? []).entries()) {
      const own = sets.find((set) => set.cell === cell && set.mask & changed);
      if (!own) continue;
      unasked &= ~own.mask;
      expect(holds([own]), 'got a wrong value');
      expect(current.points.slice(0, index).every(holds), 'overtook an earlier point');
    }
    expect(unasked === 0, 'changed unasked');
  };

  simulator.beforeRead = (range) => {
    const cells = memory.subarray(cellOf(range), cellOf(range) + range.length);
    simulator.memory.write(range.table, range.address, fromWords([...cells]));
  };
  simulator.beforeWrite = (range, data) => {
    const [first, words] = [cellOf(range), toWords(data)];
    const changes = words.map((word, index) => word ^ memory[first + index]);
    memory.set(words, first);
    // Without function 16 the ticket comes in two halves.
    if (first + words.length === TICKET_ADDRESS + 2) return begin(memory[TICKET_ADDRESS] * 0x10000 + words.at(-1));
    if (first === TICKET_ADDRESS) return;
    changes.forEach((changed, index) => judgeChange(first + index, changed));
    if (!current) return;
    inbox.judgeAge(current.ticket);
    if (current.points.every(holds)) lastWhole = current.ticket;
  };

  const device = {
    farEnd,
    eagerness: 0.15,
    renew() {
      profile = generateProfile(profiles);
      Object.assign(device, withProfile(framing, profile.section, { interval: 500 }));
    },
    input(ticket: number) {
      const { writable } = profile;
      const neighbours = writable.slice(chance.below(writable.length)).slice(0, 1 + chance.below(6));
      const chosen = chance.pick([neighbours, chance.shuffled(neighbours), chance.shuffled(writable).slice(0, 3)]);
      const drawn = chosen.map(([name, point]) => ({ name, ...point.draw() }));
      const values = Object.fromEntries(drawn.map(({ name, value }) => [name, value]));
      const words = `write ${ticket} of ${JSON.stringify(drawn.map(({ name, value }) => [value, profile.section.points[name]]))}`;
      asked.set(ticket, { ticket, points: drawn.map(({ sets }) => sets), words });
      return { action: 'write', payload: { ticket, ...values }, ...inbox.ask(ticket) };
    },
    judge() {},
    judgeEnd({ ticket }, error) {
      asked.delete(ticket);
      ledger.expect(error?.code !== 'BAD_INPUT', () => `a sound write was refused: ${error.message}`);
      if (error) return;
      ledger.count('writes through generated profiles');
      ledger.expect(lastWhole === ticket, () => `write ${ticket} was confirmed, and the device does not hold it`);
    },
  } as Device;
  device.renew();
  return device;
}
