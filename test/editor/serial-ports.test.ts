import assert from 'node:assert/strict';
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listLinuxPorts } from '../../lib/line/streams/serial-ports';
import { tempDir } from '../support/programs';

describe('the list of serial ports', () => {
  it('has stable names first, and no consoles or spare UARTs', async () => {
    const root = realpathSync(tempDir());
    const at = (path) => {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      return join(root, path);
    };
    for (const name of ['null', 'tty1', 'ttyS0', 'ttyS1', 'ttyUSB10', 'ttyUSB2']) writeFileSync(at(`dev/${name}`), '');
    for (const [name, type] of [
      ['ttyS0', 4],
      ['ttyS1', 0],
    ]) {
      writeFileSync(at(`sys/class/tty/${name}/type`), `${type}\n`);
      mkdirSync(at(`sys/class/tty/${name}/device`));
    }
    symlinkSync('../../ttyUSB10', at('dev/serial/by-id/usb-FTDI'));
    symlinkSync('../../ttyUSB7', at('dev/serial/by-id/usb-unplugged'));
    symlinkSync('../../ttyUSB10', at('dev/serial/by-path/usb-1'));
    symlinkSync('../../ttyUSB2', at('dev/serial/by-path/usb-2'));

    assert.deepEqual(await listLinuxPorts(root), [
      { path: at('dev/serial/by-id/usb-FTDI'), detail: at('dev/ttyUSB10') },
      { path: at('dev/serial/by-path/usb-2'), detail: at('dev/ttyUSB2') },
      { path: at('dev/ttyS0') },
      { path: at('dev/ttyUSB2') },
      { path: at('dev/ttyUSB10') },
    ]);
  });

  it('has a Raspberry Pi’s serial0, which stays with its pins', async () => {
    const dev = join(realpathSync(tempDir()), 'dev');
    mkdirSync(dev);
    writeFileSync(join(dev, 'ttyAMA0'), '');
    symlinkSync('ttyAMA0', join(dev, 'serial0'));
    assert.deepEqual((await listLinuxPorts(dirname(dev)))[0], {
      path: join(dev, 'serial0'),
      detail: join(dev, 'ttyAMA0'),
    });
  });

  it('is empty where there is no /dev', async () => {
    assert.deepEqual(await listLinuxPorts(tempDir()), []);
  });
});
