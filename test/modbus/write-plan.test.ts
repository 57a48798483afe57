// Writes to generated profiles, against a model of the device's memory that shares no code with the planner.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TimeZone } from '../../lib/base/time-zone';
import { ModbusClient } from '../../lib/protocols/modbus/client/client';
import { Writer } from '../../lib/protocols/modbus/client/writer';
import { rtu } from '../../lib/protocols/modbus/frames/rtu';
import { ModbusMap } from '../../lib/protocols/modbus/map';

const MIRROR = 1000;
const bitsFrom = (first, count, word = 0) => Array.from({ length: count }, (_, index) => [word, first + index]);
const field = (bit, width) => ({ spec: { bit, width }, bits: bitsFrom(bit, width) });
const flag = (bit, spec = {}) => ({ spec: { bit, ...spec }, bits: [[0, bit]], boolean: true });
const byte = (half) => ({ spec: { type: 'uint8', byte: half }, bits: bitsFrom(half === 'high' ? 8 : 0, 8) });
const wide = (order, low, high) => ({ spec: { type: 'uint32', order }, bits: [...low, ...high] });
const swapped = (word) => [...bitsFrom(8, 8, word), ...bitsFrom(0, 8, word)];

/** What may lie at one address. A point's `bits` are [register, bit] pairs, from its value's lowest bit. */
const CELLS = {
  coil: [{ spec: {}, bits: [[0, 0]], boolean: true }],
  word: [{ spec: {}, bits: bitsFrom(0, 16) }],
  bytes: [byte('high'), byte('low')],
  fields: [flag(0), field(3, 4), flag(9), field(12, 3)],
  commands: [flag(0), flag(1, { role: 'command' }), flag(15, { role: 'command' })],
  abcd: [wide('ABCD', bitsFrom(0, 16, 1), bitsFrom(0, 16))],
  cdab: [wide('CDAB', bitsFrom(0, 16), bitsFrom(0, 16, 1))],
  dcba: [wide('DCBA', swapped(0), swapped(1))],
  wideBits: [
    { ...flag(20, { type: 'uint32' }), bits: [[0, 4]], size: 2 },
    { ...flag(2, { type: 'uint32' }), bits: [[1, 2]], size: 2 },
  ],
};
const sizeOf = ({ bits, size }) => size ?? Math.max(...bits.map(([word]) => word)) + 1;

const cases = fc.record({
  cells: fc.array(
    fc.record({
      kind: fc.constantFrom('coil', 'coil', ...Object.keys(CELLS)),
      gap: fc.constantFrom(0, 0, 0, 1),
      block: fc.constantFrom('none', 'none', 'begins', 'goesOn', 'goesOn'),
      mirrored: fc.constantFrom(false, false, false, true),
    }),
    { minLength: 1, maxLength: 12, size: 'max' },
  ),
  section: fc.record({
    functions: fc.constantFrom(undefined, [1, 3, 5, 6], [1, 3, 15, 16], [1, 3, 5, 6, 15, 16, 22]),
    maxWrite: fc.constantFrom(undefined, 2, 3),
    merge: fc.constantFrom(true, true, false, 'sameSize'),
  }),
  picks: fc.array(fc.nat(), { minLength: 1, maxLength: 14, size: 'max' }),
  inProfileOrder: fc.boolean(),
  memory: fc.array(fc.integer({ min: 0, max: 0xffff }), { minLength: 40, maxLength: 40 }),
});

function layOut(cells) {
  const [points, blocks] = [[], []];
  const next = { coil: 0, holding: 0 };
  const open = {};
  for (const { kind, gap, block, mirrored } of cells) {
    const table = kind === 'coil' ? 'coil' : 'holding';
    const address = next[table] + gap;
    next[table] = address + sizeOf(CELLS[kind][0]);
    if (block === 'none') open[table] = undefined;
    else if (block === 'begins' || !open[table]) blocks.push((open[table] = { table, address, length: 0 }));
    if (open[table]) open[table].length = next[table] - open[table].address;
    // Every second mirrored point has a mirror of its own, though it shares its register.
    for (const [index, cell] of CELLS[kind].entries()) {
      const shift = mirrored ? MIRROR * (1 + (index % 2)) : 0;
      const spec = { ...cell.spec, table, address, writable: true, ...(mirrored && { writeAddress: address + shift }) };
      points.push({ ...cell, spec, name: `p${points.length}`, table, address, shift, block: open[table] });
    }
  }
  return { points, blocks };
}

/** It stores a request register by register, and tells of each. A mirror stands for the register that it mirrors. */
function deviceOver(memory, { functions, maxWrite = 123 }, stored) {
  const store = (table, address, values) =>
    values.forEach((value, index) => {
      memory[table][(address + index) % MIRROR] = value;
      stored(table, address + index, index === values.length - 1);
    });
  return (pdu) => {
    const [code, address, word] = [pdu[0], pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
    const counted = (valueAt) => Array.from({ length: word }, (_, index) => valueAt(index));
    assert.ok(functions?.includes(code) ?? code !== 22, `function ${code}`);
    if (code === 1) {
      const bytes = Buffer.alloc(Math.ceil(word / 8));
      counted((index) => (bytes[index >> 3] |= memory.coil[address + index] << (index & 7)));
      return Buffer.of(1, bytes.length, ...bytes);
    }
    if (code === 3) {
      const words = counted((index) => memory.holding[address + index]);
      return Buffer.of(3, word * 2, ...words.flatMap((value) => [value >> 8, value & 0xff]));
    }
    if (code === 5) store('coil', address, [Number(word === 0xff00)]);
    if (code === 6) store('holding', address, [word]);
    if (code === 15)
      store(
        'coil',
        address,
        counted((index) => (pdu[6 + (index >> 3)] >> (index & 7)) & 1),
      );
    if (code === 16) assert.ok(word <= maxWrite);
    if (code === 16)
      store(
        'holding',
        address,
        counted((index) => pdu.readUInt16BE(6 + index * 2)),
      );
    if (code === 22)
      store('holding', address, [(memory.holding[address % MIRROR] & word) | (pdu.readUInt16BE(5) & ~word)]);
    return pdu;
  };
}

function clientOf(map, answer) {
  const session = {
    device: { restFor() {} },
    line: { options: { timing: { silenceMs: 0 } } },
    exchange: async ({ request }) => ({ pdu: answer(request.subarray(1, -2)) }),
  };
  return new ModbusClient(session, { unitId: 1, framing: rtu, map, isSecret: () => false });
}

async function check({ cells, section, picks, inProfileOrder, memory: words }) {
  const { points, blocks } = layOut(cells);
  const specs = Object.fromEntries(points.map(({ name, spec }) => [name, spec]));
  const map = new ModbusMap({ ...section, blocks, points: specs }, new Map(), (_, fault) => assert.fail(fault));
  const indexes = [...new Set(picks.map((pick) => pick % points.length))];
  const chosen = (inProfileOrder ? indexes.sort((a, b) => a - b) : indexes).map((index) => points[index]);
  const memory = { holding: [...words], coil: words.map((word) => word & 1) };
  const expected = structuredClone(memory);
  const values = {};
  // Each value turns over all of its bits, so the moment at which it arrives can be seen.
  for (const { name, table, address, bits, boolean } of chosen) {
    for (const [word, bit] of bits) expected[table][address + word] ^= 1 << bit;
    const value = bits.reduce(
      (sum, [word, bit], at) => sum + ((expected[table][address + word] >> bit) & 1) * 2 ** at,
      0,
    );
    values[name] = boolean ? value === 1 : value;
  }
  const arrived = ({ table, address, bits }) =>
    bits.map(([word, bit]) => (((memory[table][address + word] ^ expected[table][address + word]) >> bit) & 1) === 0);
  const mayTouch = (point, table, at) => {
    const { address, length } = point.block ?? { address: point.address, length: sizeOf(point) };
    return point.table === table && at - point.shift >= address && at - point.shift < address + length;
  };

  const seen = new Set();
  const answer = deviceOver(memory, section, (table, address, isLast) => {
    assert.ok(
      chosen.some((point) => mayTouch(point, table, address)),
      `${table} ${address} belongs to no named point`,
    );
    for (const point of chosen.filter((each) => !seen.has(each) && arrived(each).some(Boolean))) {
      assert.equal(address - (address % MIRROR), point.shift, `${point.name} went to another point's writeAddress`);
      seen.add(point);
    }
    const waiting = chosen.findIndex((point) => !arrived(point).every(Boolean));
    // What a block holds, or one wide value's registers, goes as a whole.
    const goesWith = (a, b) => (a.block && a.block === b.block) || (a.table === b.table && a.address === b.address);
    const early = chosen.filter((point, index) => waiting >= 0 && index > waiting && arrived(point).some(Boolean));
    const overtaking = early.filter(
      (point) => !goesWith(point, chosen[waiting]) || (isLast && section.functions?.includes(16) && !section.maxWrite),
    );
    assert.deepEqual(
      overtaking.map(({ name }) => name),
      [],
    );
  });
  const writer = new Writer(map, new TimeZone('UTC'));
  await writer.send(clientOf(map, answer), writer.prepare(values, false));
  assert.deepEqual(memory, expected);
}

describe('a Modbus write to a generated profile', () => {
  it('changes exactly the named bits, in the order given, and sends nothing outside their registers', async () => {
    await fc.assert(fc.asyncProperty(cases, check), { seed: 12, numRuns: 4000 });
  });
});
