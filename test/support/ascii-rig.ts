// For rigs in ASCII framing.
import { fromWords, hex } from '../../lib/base/bytes';
import { bytes } from './scope';

/** The requests so far, without their unit and checksum. */
export const asciiRequests = (rig) => rig.wire.sent.map(({ request }) => hex(bytes(String(request).slice(3, -4))));

/** Puts bytes, as they lie on the wire, into the simulator's registers; a bit is a whole register. */
export const poke = (rig, table, address, wire: string | number[]) =>
  rig.memory.write(table, address, typeof wire === 'string' ? bytes(wire) : fromWords(wire));

export const peek = (rig, address, length = 1) => hex(rig.memory.read({ table: 'holding', address, length }));

/** Loses the requests or the answers with these numbers, counted from now. */
export function lose(rig, what: 'request' | 'answer', isLost: (index: number) => boolean) {
  const start = rig.wire.sent.length;
  rig.loseRequest = (_request, index) => what === 'request' && isLost(index - start);
  rig.tamper = (_request, answer, index) => (what === 'answer' && isLost(index - start) ? undefined : answer);
}
