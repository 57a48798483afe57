import { randomBytes } from 'node:crypto';

/** The counter keeps to eight hex digits. */
const FIRST = 0x1000_0000;
const LAST = 0x3fff_ffff;

let head = '';
let count = LAST;

/** Sixteen hex digits, as Node-RED gives a message that has no `_msgid`. Its way takes a twentieth of a whole poll. */
export function nextMessageId(): string {
  if (count === LAST) [head, count] = [randomBytes(4).toString('hex'), FIRST];
  return head + (count++).toString(16);
}
