// Programs that others wrote, and the child processes that tests start.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cleanUp, until } from './scope';

/** Debian's own, which sees the python3-* packages. */
export const PYTHON = '/usr/bin/python3';

/** The headless shell takes a third less CPU than the whole browser. */
export const FIND_CHROMIUM = 'command -v chromium-headless-shell || command -v chromium';

const PROGRAMS = {
  socat: { check: ['socat', '-V'], packages: 'socat' },
  pymodbus: {
    check: [PYTHON, '-c', 'import pymodbus, serial_asyncio'],
    packages: 'python3-pymodbus python3-serial-asyncio',
  },
  scapy: { check: [PYTHON, '-c', 'import scapy'], packages: 'python3-scapy' },
  mbpoll: { check: ['sh', '-c', 'command -v mbpoll'], packages: 'mbpoll' },
  tshark: { check: ['sh', '-c', 'command -v tshark && command -v text2pcap'], packages: 'tshark' },
  mosquitto: { check: ['sh', '-c', 'PATH=$PATH:/usr/sbin command -v mosquitto'], packages: 'mosquitto' },
  influxdb: { check: ['sh', '-c', 'command -v influxd'], packages: 'influxdb' },
  chromium: { check: ['sh', '-c', FIND_CHROMIUM], packages: 'chromium-headless-shell' },
  nmap: { check: ['nmap', '--version'], packages: 'nmap' },
  openssl: { check: ['openssl', 'version'], packages: 'openssl' },
};

/** A suite that is skipped when a program is missing, except in CI, where it fails. */
export function describeWith(programs: (keyof typeof PROGRAMS)[], title: string, suite: (this) => void) {
  describe(title, function () {
    before(function () {
      const absent = programs
        .map((name) => PROGRAMS[name])
        .filter(({ check }) => spawnSync(check[0], check.slice(1)).status !== 0);
      if (absent.length === 0) return;
      const message = `"${title}" needs: sudo apt-get install ${absent.map(({ packages }) => packages).join(' ')}`;
      if (process.env.CI === 'true') throw new Error(message);
      console.log(`\n  Skipped ${message}`);
      this.skip();
    });
    suite.call(this);
  });
}

export async function stop(child: ChildProcess) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  const exited = once(child, 'exit');
  child.kill();
  const timer = setTimeout(() => child.kill('SIGKILL'), 5000);
  await exited;
  clearTimeout(timer);
}

/** Starts a program that ends with the test. `output()` is all that it has printed. */
export function start(command: string, args: string[], options = {}) {
  const child = spawn(command, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  cleanUp(() => stop(child));
  return { child, output: () => output };
}

export function tempDir() {
  const path = mkdtempSync(join(tmpdir(), 'fieldline-'));
  cleanUp(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** Two serial ports joined by a cable. Given the folder of an unplugged pair, it comes back at the same paths. */
export async function serialPair(folder = tempDir()) {
  const [near, far] = [join(folder, 'near'), join(folder, 'far')];
  const { child } = start('socat', [`pty,raw,echo=0,link=${near}`, `pty,raw,echo=0,link=${far}`]);
  await until(() => existsSync(near) && existsSync(far));
  return { near, far, folder, unplug: () => stop(child) };
}
