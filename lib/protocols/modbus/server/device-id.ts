import { ExceptionAnswer, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from '../frames/exceptions';
import { DEVICE_ID_INTERFACE } from '../frames/pdu';

/** So that six objects fit in one answer. */
const MAX_OBJECT_BYTES = 40;
const BASIC = 1;
const SINGLE = 4;

/** Function 43/14 over these objects, numbered from 0. */
export function deviceIdFunction(texts: (string | Buffer)[]): (request: Buffer) => Buffer {
  const objects = texts.map((text, id) => ({ id, bytes: cut(text) })).filter(({ bytes }) => bytes.length > 0);
  return (request) => {
    const [, type, category = 0, asked = 0] = request;
    if (type !== DEVICE_ID_INTERFACE) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
    if (request.length !== 4 || category < BASIC || category > SINGLE) throw new ExceptionAnswer(ILLEGAL_VALUE);
    const offered = objects.filter(({ id }) => (category === SINGLE ? id === asked : category !== BASIC || id <= 2));
    if (offered.length === 0) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    // The standard has a stream begin again at object 0 when the one asked for is unknown.
    const given = offered.some(({ id }) => id === asked) ? offered.filter(({ id }) => id >= asked) : offered;
    const parts = given.flatMap(({ id, bytes }) => [Buffer.of(id, bytes.length), bytes]);
    return Buffer.concat([Buffer.of(43, type, category, 0x82, 0, 0, given.length), ...parts]);
  };
}

/** Text is not cut within a character. */
function cut(text: string | Buffer): Buffer {
  if (typeof text !== 'string') return text.subarray(0, MAX_OBJECT_BYTES);
  const bytes = Buffer.alloc(MAX_OBJECT_BYTES);
  return bytes.subarray(0, bytes.write(text));
}
