import { realpath } from 'node:fs/promises';
import type { NodeAPI } from 'node-red';
import { readChoice, readText } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import { mayBeSerialPort } from '../../lib/line/streams/serial-ports';
import { createLine, TRANSPORTS } from '../field-connection/create-line';
import type { Provider } from '../common/config';
import type { Properties } from '../common/editor-api';
import { deployedProperties, runningNode, withEnv } from './deployed';
import { RouteRefusal } from './route';

const MAX_JOBS = 8;
const LINE_PROPERTIES = [
  'transport',
  'path',
  'baudRate',
  'dataBits',
  'parity',
  'stopBits',
  'host',
  'port',
  'echo',
  'connectDelay',
  'requestGap',
];

/** Equal for two connections that reach the same line in the same way. */
function keyOf(connection: Properties): string {
  return JSON.stringify(LINE_PROPERTIES.map((name) => connection[name] ?? ''));
}

/** Lends the line that a connection's form describes: the deployed one, or one opened for as long as it is needed. */
export class FormLines {
  private readonly temporary = new Map<string, { line: Line; users: number }>();
  private closing: Promise<unknown> = Promise.resolve();
  private jobs = 0;

  async use<T>(RED: NodeAPI, connection: Properties, job: (line: Line) => Promise<T>): Promise<T> {
    if (this.jobs >= MAX_JOBS) throw new RouteRefusal('busy');
    this.jobs++;
    try {
      const deployed = deployedProperties(RED, { ...connection, type: 'field-connection' });
      const running: Provider<Line> | undefined = runningNode(RED, connection);
      const line = deployed && running?.provided;
      if (line && keyOf(deployed) === keyOf(connection)) return await job(line);
      const settings = withEnv(RED, connection);
      await checkPort(settings, line);
      return await this.useTemporary(settings, job);
    } finally {
      this.jobs--;
    }
  }

  private async useTemporary<T>(settings: Properties, job: (line: Line) => Promise<T>): Promise<T> {
    await this.closing;
    const key = keyOf(settings);
    const loan = this.temporary.get(key) ?? { line: createLine(settings, 'opened from the editor'), users: 0 };
    this.temporary.set(key, loan);
    loan.users++;
    try {
      return await job(loan.line);
    } finally {
      if (--loan.users === 0) {
        this.temporary.delete(key);
        await (this.closing = loan.line.close());
      }
    }
  }
}

async function checkPort(settings: Properties, deployed: Line | undefined): Promise<void> {
  if (readChoice('transport', settings.transport, TRANSPORTS, 'serial') !== 'serial') return;
  const path = readText('path', settings.path).trim();
  if (!(await mayBeSerialPort(path))) throw new RouteRefusal('notAPort', path);
  if (!deployed?.transport.capabilities.drivesWire || deployed.state !== 'open') return;
  const [wanted, held] = await Promise.all(
    [path, deployed.transport.name].map((name) => realpath(name).catch(() => name)),
  );
  if (wanted === held) throw new RouteRefusal('portHeld');
}
