// IEC 60870 stations that raise numbered events, and take tickets as set-points.
import { profileFromText } from '../../lib/loading/load';
import { simulateBalanced } from '../../lib/protocols/iec60870/link101/balanced-link';
import { simulateIec104, station104 } from '../../lib/protocols/iec60870/link104/link';
import { USUAL_104 } from '../../lib/protocols/iec60870/link104/session';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { SimulatedStation } from '../../lib/protocols/iec60870/station/simulator';
import { cleanUp } from '../../test/support/scope';
import { Inbox } from '../inbox';
import type { Device, World } from '../world';
import { POLLED } from './modbus';

const EVENT_ADDRESS = 60_000;
const BIT_STRING_EVENT = 33;
const SET_FLOAT = 50;
const RESET_LINK = Buffer.of(0x10, 0x40, 1, 0x41, 0x16);
const profile = profileFromText(`
format: 1
id: station
iec101:
  points:
    ticket: {address: 1, command: ${SET_FLOAT}, writable: true, role: command}
    voltage: {address: 2, type: float, simulate: {min: 220, max: 240}}
    closed: {address: 3, type: single}
`);
const NODE_101 = { type: 'iec101-slave-poll', ...POLLED, profile: '' };
export const NODE_104 = { type: 'field-iec104-client', t1: 1000, t2: 100, t3: 500 };

export function onCommand({ controls }: SimulatedStation, hear: (object: { address: number; raw: number }) => void) {
  const take = controls.take.bind(controls);
  controls.take = (type, object) => (hear(object), take(type, object));
}

/** `mayRepeat` is how many of its last events the protocol lets it send again. */
function watched(world: World, name: string, station: SimulatedStation, mayRepeat: number) {
  const { ledger } = world;
  const inbox = new Inbox(world, `the ${name} station`);
  onCommand(station, ({ raw }) => inbox.arrive(raw));
  let [queued, last, mayLose] = [0, 0, 0];
  const timer = setInterval(
    () => station.waiting < 20 && station.queueEvent({ type: BIT_STRING_EVENT, address: EVENT_ADDRESS, raw: ++queued }),
    20,
  );
  cleanUp(() => clearInterval(timer));
  return {
    inbox,
    mayLoseOne: () => mayLose++,
    input: (ticket: number) => ({
      action: 'command',
      payload: { address: 1, type: SET_FLOAT, value: ticket },
      ...inbox.ask(ticket),
    }),
    judge({ payload }) {
      const event = payload[EVENT_ADDRESS];
      if (event === undefined) return;
      ledger.count(`${name} events${event > last ? '' : ' sent again'}`);
      ledger.expect(
        event <= last + 1 + mayLose && event > last - mayRepeat,
        () => `${name} gave event ${event} after ${last}`,
      );
      if (event > last) [last, mayLose] = [event, 0];
    },
  };
}

export function iec104(world: World): Device {
  const station = station104({ profile });
  // After a broken connection a station sends again what it has no acknowledgement for, which is k at most.
  const { inbox, ...checks } = watched(world, 'IEC 104', station, USUAL_104.k);
  return { ...inbox.mortal(simulateIec104(new Set([station]))), node: NODE_104, ...checks };
}

export function balanced101(world: World): Device {
  const station = new SimulatedStation({ profile });
  // On a new connection it sends again the one ASDU that it has no acknowledgement for.
  const { inbox, mayLoseOne, ...checks } = watched(world, 'balanced IEC 101', station, 1);
  const simulate = simulateBalanced(new Set([station]), { linkAddress: 1, linkAddressSize: 1 });
  const farEnd = (send) => {
    let resets = 0;
    return simulate((frame) => {
      // When its repeats have run out, it discards that ASDU and resets the link anew.
      if (frame.equals(RESET_LINK) && ++resets > 1) mayLoseOne();
      send(frame);
    });
  };
  return { ...inbox.mortal(farEnd), node: { ...NODE_101, balanced: true }, ...checks };
}

export function iec101(world: World, linkAddress: number, { isAlone = false } = {}): Device {
  const farEnd = simulateIec101({ profile, linkAddress });
  const { inbox, ...checks } = watched(world, 'IEC 101', farEnd(() => undefined).device, 0);
  return { ...(isAlone ? inbox.mortal(farEnd) : { farEnd }), node: { ...NODE_101, linkAddress }, ...checks };
}
