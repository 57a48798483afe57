// Three nodes that write to the same units: one with a list, one that also has `latestWrite`, and in RTU a broadcaster.
import { together } from '../bad-wire';
import { MARK } from '../tickets';
import type { Device, World } from '../world';
import { POLLED, signedUnit } from './modbus';

const NAMES = { 1: '1', 2: '2', 3: '3', 7: 'garage' };

export function unitList(world: World, framing: string): Device[] {
  const { chance, ledger, tickets } = world;
  const ids = Object.keys(NAMES).map(Number);
  const units = new Map(ids.map((id) => [id, signedUnit(world, id, framing)]));
  const node = { type: 'modbus-device', ...POLLED, name: 'list', unitId: '1-3, 7=garage', framing };
  const judge = (msg) => {
    ledger.count('values from a list of units');
    ledger.expect(msg.topic === `list/${NAMES[msg.unitId]}`, () => `unit ${msg.unitId} had the topic ${msg.topic}`);
    units.get(msg.unitId)?.judge(msg);
  };

  const list: Device = {
    farEnd: together([...units.values()]),
    node: { ...node, interval: 50 },
    eagerness: 0.1,
    input(ticket) {
      const id = chance.pick(ids);
      // An input that names no unit reads them all.
      return chance.next() < 0.1 ? {} : { unitId: chance.pick([id, NAMES[id]]), ...units.get(id).input(ticket) };
    },
    judge,
  };

  const lastMoves = new Map<number, number>();
  const slider: Device = {
    node: { ...node, interval: 0, latestWrite: true, onInput: 'write', writePoint: 'ticket' },
    eagerness: 0.3,
    input(ticket) {
      const unitId = chance.pick(ids);
      lastMoves.set(unitId, ticket);
      return { unitId, payload: ticket, ...units.get(unitId).inbox.ask(ticket) };
    },
    judge,
    judgeEnd({ ticket, unitId }, error) {
      if (error || tickets.has(ticket, MARK.answered)) return;
      ledger.count('writes that a newer one replaced');
      ledger.expect(lastMoves.get(unitId) > ticket, () => `write ${ticket} was dropped, and its unit has no newer one`);
    },
  };

  const broadcaster: Device = {
    node: { ...node, interval: 0, unitId: 1 },
    eagerness: 0.02,
    input(ticket) {
      // A flood of broadcasts would keep the line silent for a minute.
      if (chance.next() < 0.7) return units.get(1).input(ticket);
      tickets.mark(ticket, MARK.broadcast);
      return { unitId: 0, action: 'write', payload: { ticket }, writes: true };
    },
    judge: units.get(1).judge,
  };
  return framing === 'rtu' ? [list, slider, broadcaster] : [list, slider];
}
