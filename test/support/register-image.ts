// A simulator that is built from a profile agrees with a wrong address. This device knows nothing of the profile: it
// holds only the registers that a test lists from the device's sources, and refuses every other address.
import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { FRAMING_BY_NAME } from '../../lib/protocols/modbus/frames/framings';
import { actionContext, deviceOn } from './modbus';
import { fakeClock, scriptedLine, settle } from './wire';

const wordsOf = (bytes: Buffer) => Array.from({ length: bytes.length / 2 }, (_, at) => bytes.readUInt16BE(at * 2));
const integer = (bits) => (value) => {
  const digits = BigInt.asUintN(bits, BigInt(value)).toString(16);
  return wordsOf(Buffer.from(digits.padStart(bits / 4, '0'), 'hex'));
};

/** Registers with the high word first. The integers take signed and unsigned values. */
export const [int16, int32, int64] = [16, 32, 64].map(integer);

export function float32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return wordsOf(bytes);
}

export const lowFirst = (words: number[]) => words.toReversed();

/** Two characters to a register, padded with NULs. */
export const ascii = (text: string, registers: number) => wordsOf(Buffer.from(text.padEnd(registers * 2, '\0')));

/** In place of a row's value: the point must be `null`, with this quality. */
export const noReading = (quality: string) => ({ noReading: quality });

/** The words from an address on, and the point that they must give, if any. A coil or discrete input is 0 or 1. */
type Row = [address: number, words: number | number[], point?: string, value?: unknown, unit?: string];

export interface Image {
  coil?: Row[];
  discrete?: Row[];
  input?: Row[];
  holding?: Row[];
  /** What the profile must give beside the rows' points. */
  computed?: [point: string, value: unknown, unit?: string][];
  /** A read of more registers is refused. */
  maxRead?: number;
  /** Any other function is refused. */
  functions?: number[];
  /** Other units are silent. 1 unless given. */
  unitId?: number;
}

const TABLES = ['coil', 'discrete', 'input', 'holding'];
const READS = { 1: 'coil', 2: 'discrete', 3: 'holding', 4: 'input' };
const WRITES = { 5: 'coil', 6: 'holding', 15: 'coil', 16: 'holding' };

function cellsOf(rows: Row[] = []) {
  const cells = new Map<number, number>();
  for (const [address, words] of rows) {
    for (const [index, word] of [words].flat().entries()) {
      assert.equal(cells.get(address + index) ?? word, word, `The image has two values at ${address + index}`);
      cells.set(address + index, word);
    }
  }
  return cells;
}

function writtenValues(pdu: Buffer) {
  const [code, count, data] = [pdu[0], pdu.readUInt16BE(3), pdu.subarray(6)];
  if (code === 5) return [{ 0xff00: 1, 0: 0 }[count]];
  if (code === 6) return [count];
  return code === 16 ? wordsOf(data) : Array.from({ length: count }, (_, at) => (data[at >> 3] >> (at & 7)) & 1);
}

function packed(values: number[], areBits: boolean) {
  if (!areBits) return values.flatMap((word) => [word >> 8, word & 0xff]);
  const bytes = new Array(Math.ceil(values.length / 8)).fill(0);
  values.forEach((bit, at) => (bytes[at >> 3] |= bit << (at & 7)));
  return bytes;
}

/** `cells` has a Map for each table. `refused` lists the requests that got an exception, in hex. */
export function imageDevice(image: Image) {
  const cells = Object.fromEntries(TABLES.map((table) => [table, cellsOf(image[table])]));
  const device = { cells, refused: [], answer };
  function answer(pdu: Buffer): Buffer {
    const [code] = pdu;
    const refuse = (exception) => (device.refused.push(pdu.toString('hex')), Buffer.of(code | 0x80, exception));
    const table = cells[READS[code] ?? WRITES[code]];
    if (!table || image.functions?.includes(code) === false) return refuse(1);
    const count = code === 5 || code === 6 ? 1 : pdu.readUInt16BE(3);
    if ((code === 3 || code === 4) && count > (image.maxRead ?? 125)) return refuse(3);
    const addresses = Array.from({ length: count }, (_, index) => pdu.readUInt16BE(1) + index);
    if (!addresses.every((address) => table.has(address))) return refuse(2);
    if (code in READS) {
      const values = addresses.map((address) => table.get(address));
      const data = packed(values, code <= 2);
      return Buffer.of(code, data.length, ...data);
    }
    const values = writtenValues(pdu);
    if (values.includes(undefined)) return refuse(3);
    addresses.forEach((address, index) => table.set(address, values[index]));
    return pdu.subarray(0, 5);
  }
  return device;
}

/**
 * A built-in model, or a profile, that talks to an image on a fake clock. `requests` has each PDU, in hex.
 * Set `rig.answer = (pdu) => …` for a device that does more than hold values.
 */
export function imageRig(model, image: Image, { settings = {}, clock = fakeClock(), ...options } = {}) {
  const profile = typeof model === 'string' ? builtinProfile(model, settings) : model;
  const { unitId = 1 } = image;
  const wire = scriptedLine((request, send) => {
    const framing = FRAMING_BY_NAME[device.options.framing];
    const frame = framing.decode(request);
    rig.requests.push(frame.pdu.toString('hex'));
    const pdu = frame.unitId === unitId ? rig.answer(frame.pdu) : undefined;
    if (pdu) send(framing.encode({ ...frame, pdu }));
  });
  const device = deviceOn(wire.line, profile, { unitId, ...options });
  const rig = {
    ...imageDevice(image),
    clock,
    wire,
    device,
    requests: [],
    read: (names?) => settle(clock, device.read(device.select(names))),
    write: (values, confirmed = false) => settle(clock, device.write(values, confirmed)),
    act: (name, payload?, context = actionContext({ confirm: true })) =>
      settle(clock, actionsOf(device)[name].run(payload, context)),
  };
  return rig;
}

/**
 * Asserts that the model gives the image's values and units, has no other visible point, and asks for nothing that
 * the image lacks. With `partial`, only the image's points are read.
 */
export async function assertGives(model, image: Image, { partial = false, ...options } = {}) {
  const rig = imageRig(model, image, options);
  const rows = [
    ...TABLES.flatMap((table) => image[table] ?? []).map((row) => row.slice(2)),
    ...(image.computed ?? []),
  ].filter(([point]) => point !== undefined);
  const expected = rows.map(([point, value, unit]) => [
    point,
    value?.noReading ? [null, value.noReading, unit] : [value, 'good', unit],
  ]);
  const polled = partial ? undefined : await rig.read();
  const visible = rig.device.map.points.all.filter(({ spec, offLimits }) => !spec.hidden && !offLimits);
  const named = await rig.read(partial ? rows.map(([point]) => point) : visible.map(({ name }) => name));
  const given = ({ payload, quality, units }) =>
    Object.fromEntries(Object.keys(payload).map((name) => [name, [payload[name], quality[name], units[name]]]));
  assert.deepEqual(rig.refused, [], 'It asked for what the device does not have');
  assert.deepEqual(given(named), Object.fromEntries(expected));
  if (polled) assert.deepEqual(given(polled), Object.fromEntries(expected.filter(([name]) => name in polled.payload)));
  return rig;
}
