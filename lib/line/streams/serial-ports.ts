import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { serialPortLibrary } from './serialport';

export interface ListedPort {
  path: string;
  /** The device behind a stable name, or the adapter's maker. */
  detail?: string;
}

/** Names that are serial ports even where /sys does not say so, as in some containers. */
const PORT_NAME = /^(tty(USB|ACM|AMA|XRUSB|mxc|SC|O)|rfcomm)\d+$/;

const namesIn = async (folder: string): Promise<string[]> =>
  (await readdir(folder).catch(() => [])).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));

export async function listSerialPorts(): Promise<ListedPort[]> {
  if (process.platform === 'linux') return listLinuxPorts('/');
  return (await serialPortLibrary().list()).map(({ path, manufacturer }) => ({ path, detail: manufacturer }));
}

/** Stable names come first. serialport's own list needs udevadm, which containers lack. */
export async function listLinuxPorts(root: string): Promise<ListedPort[]> {
  const ports: ListedPort[] = [];
  for (const folder of ['dev/serial/by-id', 'dev/serial/by-path']) {
    for (const name of await namesIn(join(root, folder))) {
      const path = join(root, folder, name);
      const device = await realpath(path).catch(() => undefined);
      // Cheap adapters have no serial number, so only one of a kind gets a by-id name.
      if (device && !ports.some(({ detail }) => detail === device)) ports.push({ path, detail: device });
    }
  }
  const names = await namesIn(join(root, 'dev'));
  // A Raspberry Pi links these to whichever UARTs its pins and its Bluetooth have.
  for (const path of names.filter((name) => /^serial\d+$/.test(name)).map((name) => join(root, 'dev', name))) {
    const device = await realpath(path).catch(() => undefined);
    if (device) ports.push({ path, detail: device });
  }
  for (const name of names) {
    if (PORT_NAME.test(name) || (await hasHardware(join(root, 'sys/class/tty', name))))
      ports.push({ path: join(root, 'dev', name) });
  }
  return ports;
}

/** Consoles have no device, and the kernel's spare ttyS ports have UART type 0. */
async function hasHardware(sysFolder: string): Promise<boolean> {
  if (!(await stat(join(sysFolder, 'device')).catch(() => undefined))) return false;
  return (await readFile(join(sysFolder, 'type'), 'utf8').catch(() => '')).trim() !== '0';
}

/** False for a plain file or a pipe, which opening as a port could disturb. */
export async function mayBeSerialPort(path: string): Promise<boolean> {
  if (process.platform === 'win32') return /^(\\\\\.\\)?(COM|CNC[AB])\d+$/i.test(path);
  return (await stat(path).catch(() => undefined))?.isCharacterDevice() ?? false;
}
