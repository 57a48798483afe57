import { fromWords } from '../../base/bytes';
import { badInput, FieldError } from '../../base/errors';
import type { ModbusDevice, Procedure } from '../../protocols/modbus/client/device';
import {
  ACTIVE_GROUP,
  BUFFER,
  BUFFER_COMMAND,
  BUFFER_GROUP,
  LOAD_KEY,
  PASSWORD,
  passwordWords,
  SERVICE,
  START_KEY,
  STOP_KEY,
  STORE_KEY,
} from './registers';

const MEMORY_POLL_MS = 20;
const MEMORY_PATIENCE_MS = 3000;

export interface RelayState {
  activeGroup: number;
  inService: boolean;
}

const stoppedRelays = new WeakSet<ModbusDevice>();

/** Whether the relay was out of service when a procedure last looked. */
export function wasSeenStopped(device: ModbusDevice): boolean {
  return stoppedRelays.has(device);
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** The single steps of the relay's protected procedures. */
export class Relay {
  readonly #password: Buffer;

  constructor(readonly procedure: Procedure) {
    const password = procedure.device.options.password?.trim() ?? '';
    if (!/^\d{8}$/.test(password)) {
      throw badInput(
        'This needs the relay’s password, of eight digits, in the node’s Password field. ' +
          'From the factory it is the serial number, with zeros in front.',
      );
    }
    this.#password = fromWords(passwordWords(password));
  }

  async state(): Promise<RelayState> {
    const { activeGroup, inService } = await this.procedure.read(['activeGroup', 'inService']);
    if (inService === false) stoppedRelays.add(this.procedure.device);
    else stoppedRelays.delete(this.procedure.device);
    if (typeof activeGroup === 'number' && typeof inService === 'boolean') return { activeGroup, inService };
    throw this.error('BAD_FRAME', 'does not show its active group and whether it is in service. Check the model.');
  }

  setInService(inService: boolean): Promise<void> {
    return this.command(SERVICE, inService ? START_KEY : STOP_KEY);
  }

  /** Sends the start whatever becomes of the password's answer: a relay that is not heard may still hear. */
  async startUnheard(): Promise<void> {
    const { client } = this.procedure;
    await client.writeRegisters(PASSWORD, this.#password, { secret: true }).catch(() => undefined);
    await client.writeRegisters(SERVICE, fromWords([START_KEY]));
  }

  /** Only while the relay is stopped. */
  async select(group: number): Promise<void> {
    await this.command(ACTIVE_GROUP, group);
    await this.awaitMemory();
    if ((await this.state()).activeGroup === group) return;
    throw this.error('REJECTED', `did not make group ${group} active. Check that group’s settings with readGroup.`);
  }

  /** Brings a group into the buffer and gives its registers, or nothing if they fail the relay's own check. */
  async load(group: number): Promise<Buffer | undefined> {
    await this.awaitMemory();
    await this.command(BUFFER_COMMAND, LOAD_KEY + group);
    if (!(await this.awaitMemory())) return undefined;
    const registers = await this.procedure.client.read('holding', BUFFER_GROUP, 1 + BUFFER.length);
    if (registers.readUInt16BE() === group) return Buffer.from(registers.subarray(2));
    throw this.error('REJECTED', `did not load group ${group}. Check that no other master is talking to it.`);
  }

  /** Only while the relay is stopped. */
  async store(group: number, registers: Buffer): Promise<void> {
    await this.awaitMemory();
    await this.procedure.client.writeRegisters(BUFFER.address, registers);
    await this.command(BUFFER_COMMAND, STORE_KEY + group);
    if (await this.awaitMemory()) return;
    throw this.error(
      'REJECTED',
      `found the settings for group ${group} invalid. Check that they agree with each other.`,
    );
  }

  /** Waits until the relay has done with its non-volatile memory. True if its last load or store succeeded. */
  async awaitMemory(): Promise<boolean> {
    for (const deadline = performance.now() + MEMORY_PATIENCE_MS; ; await pause(MEMORY_POLL_MS)) {
      const flags = (await this.procedure.read(['bufferStatus'])).bufferStatus as string[];
      if (!flags.includes('singleAccess') && !flags.includes('batchAccess')) return flags.includes('succeeded');
      if (performance.now() < deadline) continue;
      throw this.error('TIMEOUT', `is still busy with its memory after ${MEMORY_PATIENCE_MS} ms. Try again later.`);
    }
  }

  error(code: FieldError['code'], what: string): FieldError {
    return new FieldError(code, `${this.procedure.device.state.label} ${what}`);
  }

  /** The password opens exactly one protected write. */
  private async command(address: number, word: number): Promise<void> {
    const { client } = this.procedure;
    await client.writeRegisters(PASSWORD, this.#password, { secret: true });
    await client.writeRegisters(address, fromWords([word]));
  }
}
