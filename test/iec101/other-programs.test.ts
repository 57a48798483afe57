import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { hex } from '../../lib/base/bytes';
import { decodeAsdu } from '../../lib/protocols/iec60870/asdu/asdu';
import { TYPES } from '../../lib/protocols/iec60870/asdu/types';
import { describeWith, PYTHON } from '../support/programs';
import { bytes } from '../support/scope';
import { iecRig } from './rig';

const WIDE = { linkAddressSize: 2, commonAddressSize: 2, causeSize: 2, objectAddressSize: 3 };

describeWith(['scapy'], 'IEC 101 ASDUs that scapy builds', function () {
  this.timeout(60_000);
  let asdus;
  before(() => (asdus = JSON.parse(execFileSync(PYTHON, [join(__dirname, 'scapy_asdus.py')], { stdio: 'pipe' }))));

  it('gives the value, quality and time of each type of process data', async () => {
    const rig = await iecRig(undefined, WIDE).ready();
    const values = [
      [[1, 2, 30], true],
      [[3, 4, 31], 'on'],
      [[5, 6, 32], 37],
      // Scapy orders the bytes of bit strings and packed points otherwise, so these read the same both ways.
      [[7, 8, 33], 0x12343412],
      [[20], 0],
      [[9, 10, 34, 21], -0.5],
      [[11, 12, 35, 13, 14, 36], -123],
      [[15, 16, 37], 70_000],
      [[17, 38], 'off'],
      [
        [18, 39],
        ['general', 'phase2'],
      ],
      [[19, 40], ['phase3']],
    ];
    for (const [types, expected] of values) {
      for (const type of types) {
        const [report] = await rig.receive(asdus[type]);
        const [{ address, value, quality, timestamp }] = report.asdu.objects;
        const hasNoTopicalBit = [15, 16, 37, 21].includes(type);
        assert.deepEqual(
          [type, address, value, quality],
          [type, 0x030201, expected, hasNoTopicalBit ? 'good' : 'notTopical'],
        );
        const time = timestamp === null ? '' : new Date(timestamp).toISOString();
        const isShort = [2, 4, 6, 8, 10, 12, 14, 16, 17, 18, 19].includes(type);
        assert.equal(time, type >= 30 ? '2018-05-31T03:51:45.600Z' : isShort ? '2026-01-15T11:51:45.600Z' : '');
      }
    }
  });

  it('reads each command, parameter and system type', () => {
    const raws = { 45: 1, 46: 2, 47: 1, 48: -16_384, 49: -123, 50: -123, 51: 0x12343412 };
    Object.assign(raws, { 70: 2, 100: 21, 101: 5, 102: 0, 103: 0, 104: 0x55aa, 105: 1, 106: 45_600, 107: 7 });
    Object.assign(raws, { 110: -16_384, 111: -123, 112: -123, 113: 3 });
    for (const { id } of [...TYPES.values()].filter(({ role }) => role !== 'monitor')) {
      assert.equal(decodeAsdu(bytes(asdus[id]), WIDE).objects[0].raw, raws[id] ?? raws[id - 13], `type ${id}`);
    }
  });
});

/** What tshark finds in each frame, as objects with the fields that it has. */
function dissect(frames, sizes, fields) {
  const octets = (size) => `${size} octet`;
  const options = Object.entries({
    linkaddr_len: sizes.linkAddressSize,
    cot_len: sizes.causeSize,
    asdu_addr_len: sizes.commonAddressSize,
    asdu_ioa_len: sizes.objectAddressSize,
  }).flatMap(([name, size]) => ['-o', `iec60870_101.${name}:${octets(size)}`]);
  const input = frames.map((frame) => `0000 ${hex(frame)}\n`).join('');
  const capture = execFileSync('text2pcap', ['-q', '-T', '2405,2405', '-', '-'], { input, stdio: 'pipe' });
  const columns = fields.flatMap((field) => [
    '-e',
    field.startsWith('101.') ? `iec60870_${field}` : `iec60870_asdu.${field}`,
  ]);
  const command = ['-n', '-r', '-', '-d', 'tcp.port==2405,iec60870_101', '-T', 'fields', ...options, ...columns];
  // tshark reads its input only from a real pipe.
  const output = execFileSync('sh', ['-c', 'cat | tshark "$@"', 'sh', ...command], { input: capture, stdio: 'pipe' });
  return String(output)
    .split('\n')
    .slice(0, -1)
    .map((line) =>
      Object.fromEntries(line.split('\t').flatMap((cell, index) => (cell ? [[fields[index], cell]] : []))),
    );
}

describeWith(['tshark'], 'IEC 101 requests as tshark reads them', function () {
  this.timeout(60_000);
  const TIME = { 'cp56time.year': '26', 'cp56time.month': '1', 'cp56time.day': '15', 'cp56time.hour': '12' };
  const COMMANDS = [
    [45, { value: true, pulse: 'long' }, { 'sco.on': '1', 'sco.qu': '2', 'sco.se': '0' }],
    [46, { value: 'off', select: true }, { 'dco.on': '1', 'dco.se': '1' }],
    [47, { value: 'higher' }, { 'rco.up': '2' }],
    [48, { value: -0.5 }, { normval: '-0.5' }],
    [49, { value: -1, select: true }, { scalval: '-1', 'qos.se': '1' }],
    [50, { value: 7.63 }, { float: '7.63' }],
    // tshark shows a bit string's bytes in their order on the wire.
    [51, { value: 0x01020304 }, { bitstring: '0x04030201' }],
  ];
  const command = (type, payload, fields) => [
    'command',
    { type, address: 200, ...payload },
    { typeid: `${type}`, ioa: '200', ...fields },
  ];
  const REQUESTS = [
    ...COMMANDS.map(([type, payload, fields]) => command(type, payload, fields)),
    ...COMMANDS.map(([type, payload, fields]) => command(type + 13, payload, { ...fields, ...TIME })),
    command(110, { value: 0.25 }, { normval: '0.25', 'qpm.kpa': '1' }),
    command(111, { value: -7, qualifier: 3 }, { scalval: '-7', 'qpm.kpa': '3' }),
    command(112, { value: 1.5 }, { float: '1.5' }),
    // tshark misreads the address in types whose content it does not know.
    ['command', { type: 113, address: 200, value: 3 }, { typeid: '113' }],
    ['interrogate', { group: 2 }, { typeid: '100', ioa: '0', qoi: '22' }],
    ['interrogateCounters', { group: 1, mode: 'freeze' }, { typeid: '101', rqt: '1', frz: '1' }],
    ['syncClock', {}, { typeid: '103', 'cp56time.dow': '4', ...TIME }],
    ['syncClock', { measureDelay: true }, { typeid: '106' }],
    ['test', {}, { typeid: '104' }],
    ['test', { type: 107 }, { typeid: '107' }],
    ['resetProcess', {}, { typeid: '105', qrp: '1' }],
  ];

  for (const sizes of [{ linkAddressSize: 1, commonAddressSize: 1, causeSize: 1, objectAddressSize: 2 }, WIDE]) {
    it(`has the right fields in each type, with object addresses of ${sizes.objectAddressSize} bytes`, async () => {
      const rig = await iecRig(undefined, { ...sizes, linkAddress: 7, commonAddress: 9 }).ready();
      const frames = [];
      const record = async (run) => {
        rig.wire.sent.length = 0;
        // The simulated station has no object 200.
        await run().catch((error) => assert.equal(error.code, 'REJECTED'));
        frames.push(rig.wire.sent.find(({ request }) => request[0] === 0x68).request);
      };
      await record(() => rig.read(['200']));
      for (const [action, payload] of REQUESTS) await record(() => rig.act(action, payload));
      const common = { '101.linkaddr': '7', '101.ctrl_func_pri_to_sec': '3', addr: '9', causetx: '6', numix: '1' };
      const expected = [{ typeid: '102', causetx: '5' }, ...REQUESTS.map(([, , fields]) => fields)].map((fields) => ({
        ...common,
        ...fields,
      }));
      const found = dissect(frames, sizes, [...new Set(expected.flatMap(Object.keys))]);
      // Some versions print flags as words.
      const plain = (cell) => ({ True: '1', False: '0' })[cell] ?? cell;
      const shown = expected.map((fields, index) =>
        Object.fromEntries(Object.keys(fields).map((name) => [name, plain(found[index][name])])),
      );
      assert.deepEqual(shown, expected);
    });
  }
});
