import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { hex } from '../../lib/base/bytes';
import { describeWith, PYTHON } from '../support/programs';
import { server, VALUES } from './server-rig';

const run = async (command, args) => (await promisify(execFile)(command, args, { timeout: 50_000 })).stdout;

describeWith(['nmap'], 'an IEC 104 server and nmap', function () {
  this.timeout(60_000);

  it('is identified, with its common address and its objects', async () => {
    const { port, feed } = await server({ commonAddress: 4660 });
    feed(VALUES);
    const output = await run('nmap', [
      '-n',
      '-Pn',
      '-sT',
      '-p',
      String(port),
      '--script',
      '+iec-identify',
      '127.0.0.1',
    ]);
    assert.match(output, /ASDU address: 4660\n.*Information objects: 4\n/);
  });
});

describeWith(['scapy'], 'an IEC 104 server and scapy', function () {
  this.timeout(60_000);

  it('gives its values, and takes a set point only with a fresh time tag', async () => {
    const { id, port, feed, node, writes } = await server({ writes: 'forward' });
    node.updateWires([[`${id}-0`, id], [`${id}-1`]]);
    feed({ ...VALUES, hertz: null });
    const objects = JSON.parse(await run(PYTHON, [join(__dirname, 'scapy_client.py'), String(port)]));
    const of = (type) => objects.filter((each) => each.type === type);
    assert.deepEqual(
      [
        of(1)[0].spi_value,
        of(3)[0].dpi_value,
        of(11)[0].scaled_value,
        of(11)[0].iv,
        of(13)[0].iv,
        of(15)[0].counter_value,
      ],
      [1, 2, 2295, 0, 1, 70_000],
    );
    assert.deepEqual(
      of(62).map(({ cause, negative }) => `${cause} ${negative}`),
      ['7 1', '7 0', '10 0'],
    );
    assert.deepEqual(
      writes.map(({ payload }) => payload),
      [{ volts: 123.4 }],
    );
  });
});

describeWith(['tshark'], 'an IEC 104 server’s events as tshark reads them', function () {
  this.timeout(60_000);
  const EVENTS = [
    ['single', true, { typeid: '30', 'siq.spi': '1', 'siq.iv': '0' }],
    ['double', false, { typeid: '31', 'diq.dpi': '1' }],
    ['step', -5, { typeid: '32', 'vti.v': '-5' }],
    // tshark shows a bit string's bytes in their order on the wire.
    ['bits', 0x01020304, { typeid: '33', bitstring: '0x04030201' }],
    ['normalised', -16_384, { typeid: '34', normval: '-0.5' }],
    ['scaled', 40_000, { typeid: '35', 'qds.ov': '1', 'qds.iv': '1' }],
    ['float', 7.63, { typeid: '36', float: '7.63', 'qds.iv': '0' }],
    ['counter', 70_000, { typeid: '37', 'bcr.count': '70000', 'bcr.iv': '0' }],
  ];

  it('have the right value, quality and time in each type', async () => {
    const points = Object.fromEntries(EVENTS.map(([type], index) => [type, { type, address: 70_000 + index }]));
    const text = JSON.stringify({ format: 1, id: 'kinds', iec101: { points } });
    const { feed, connect } = await server({ commonAddress: 513, timeZone: 'Europe/Berlin' }, { text });
    const client = await connect();
    feed(Object.fromEntries(EVENTS));
    await client.next(EVENTS.length);
    const common = { addr: '513', causetx: '3', 'cp56time.ms': '45600', 'cp56time.hour': '5', 'cp56time.su': '1' };
    const expected = EVENTS.map(([, , fields], index) => ({ ...common, ioa: String(70_000 + index), ...fields }));
    const names = [...new Set(expected.flatMap(Object.keys))];

    const input = client.frames.slice(1).map((frame) => `0000 ${hex(frame)}\n`);
    const dissect = 'text2pcap -q -T 2404,40000 - - | tshark -n -r - -T fields "$@"';
    const columns = names.flatMap((name) => ['-e', `iec60870_asdu.${name}`]);
    const output = execFileSync('sh', ['-c', dissect, 'sh', ...columns], { input: input.join(''), stdio: 'pipe' });
    const rows = String(output)
      .split('\n')
      .map((line) => line.split('\t'));
    // Some versions print flags as words.
    const cell = (row, name) => rows[row][names.indexOf(name)].replace('True', '1').replace('False', '0');
    const found = expected.map((fields, row) =>
      Object.fromEntries(Object.keys(fields).map((name) => [name, cell(row, name)])),
    );
    assert.deepEqual(found, expected);
  });
});
