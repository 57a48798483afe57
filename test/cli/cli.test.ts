import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deploy } from '../support/flow';
import { ROOT } from '../support/node-red';
import { describeWith, serialPair, start, stop, tempDir } from '../support/programs';
import { until } from '../support/scope';

const MAIN = join(ROOT, 'dist', 'lib', 'cli', 'main.js');
const run = (...args) => spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', timeout: 20_000 });

function fileWith(text) {
  const path = join(tempDir(), 'map');
  writeFileSync(path, text);
  return path;
}

async function simulate(...args) {
  const { child, output } = start(process.execPath, [MAIN, 'simulate', ...args]);
  await until(() => output().includes('\n'));
  assert.match(output(), /listening on/);
  return { child, port: /127\.0\.0\.1:(\d+)/.exec(output())?.[1] };
}

describe('the command line', () => {
  it('prints a register map as a profile, and what it assumed apart from it', () => {
    const { status, stdout, stderr } = run('check', join(ROOT, 'test', 'fixtures', 'maps', 'modicon.csv'));
    assert.equal(status, 0);
    assert.deepEqual(JSON.parse(stdout).modbus.points.voltageL1, {
      title: 'Voltage, L1',
      table: 'input',
      address: 0,
      type: 'uint16',
      scale: 0.1,
      unit: 'V',
    });
    assert.match(stderr, /addressing=modicon/);
  });

  it('exits 1 with each fault and its line', () => {
    const { status, stdout, stderr } = run('check', fileWith('name,address,type\na,0,QUAD\nb,x\x1b[2J,INT\n'));
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /line 2: "QUAD"[^]*line 3: "x\ufffd/);
  });

  const NODES = [
    [['cp8501', '--protocol', 'electropribor'], { type: 'electropribor-device' }],
    [['cp8501', '--protocol', 'iec101'], { type: 'iec101-slave-poll' }],
    [['cp8501', '--protocol', 'iec101-balanced'], { type: 'iec101-slave-poll', balanced: true }],
    [['cp8501', '--protocol', 'iec104'], { type: 'field-iec104-client' }],
    [['dingo'], { type: 'dingo-alcotester' }],
    [['alcobarrier'], { type: 'alcobarrier' }],
  ];
  for (const [args, node] of NODES) {
    it(`serves ${args.join(' ')} to its node`, async () => {
      const { port } = await simulate(...args, '--listen', '0');
      const connection =
        node.type === 'alcobarrier'
          ? { type: 'alcobarrier-connection', url: `http://127.0.0.1:${port}` }
          : { type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port };
      const { device } = await deploy([
        { id: 'line', ...connection },
        { id: 'device', connection: 'line', ...node },
      ]);
      assert.equal((await until(() => device.events[0])).event, 'online');
    });
  }

  it('explains itself, and refuses what it does not know', () => {
    assert.match(run('simulate', '--help').stdout, /--listen PORT/);
    assert.match(run('simulate', 'reference-plc').stderr, /either --listen or --serial/);
    const { status, stderr } = run('simulate', 'reference-plc', '--listen', '0', '--protocol', 'iec101');
    assert.equal(status, 1);
    assert.match(stderr, /must be one of modbus/);
  });
});

describeWith(['mbpoll', 'socat'], 'mbpoll against our simulator', () => {
  const mbpoll = (...args) => spawnSync('mbpoll', ['-0', '-1', '-o', '5', ...args], { encoding: 'utf8' });

  it('reads and writes over TCP, and is refused what the device lacks', async () => {
    const { port, child } = await simulate('reference-plc', '--listen', '0');
    const tcp = (...args) => mbpoll('-p', port, ...args);
    assert.match(
      tcp('-t', '3', '-r', '20', '-c', '3', '127.0.0.1').stdout,
      /\[20\]:\s+3\n\[21\]:\s+11\n\[22\]:\s+2021/,
    );
    assert.equal(tcp('-t', '4:float', '-r', '200', '127.0.0.1', '7.5').status, 0);
    assert.match(tcp('-t', '4:float', '-r', '200', '127.0.0.1').stdout, /\[200\]:\s+7.5/);
    assert.match(tcp('-t', '4:float', '-r', '200', '127.0.0.1', '11').stderr, /Illegal data value/);
    assert.match(tcp('-t', '3', '-r', '23', '127.0.0.1').stderr, /Illegal data address/);
    await stop(child);
    assert.equal(child.exitCode, 0);
  });

  it('opens its port with the two stop bits that a CP8501 has in IEC 101', async () => {
    const { far } = await serialPair();
    await simulate('cp8501', '--protocol', 'iec101', '--serial', far);
    assert.match(spawnSync('stty', ['-a', '-F', far], { encoding: 'utf8' }).stdout, /\scstopb/);
  });

  it('reads a user’s own map over a serial port', async () => {
    const { near, far } = await serialPair();
    const profile =
      'format: 1\nid: own\nmodbus: {points: {level: {table: input, address: 7, type: int16, scale: 0.1, simulate: 12.3}}}';
    await simulate(fileWith(profile), '--serial', far, '--address', '5');
    assert.match(
      mbpoll('-m', 'rtu', '-b', '9600', '-P', 'none', '-a', '5', '-t', '3', '-r', '7', near).stdout,
      /\[7\]:\s+123/,
    );
  });
});
