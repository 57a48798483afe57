import { fromWords, toWords } from '../../base/bytes';
import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';
import {
  ACTIVE_GROUP,
  BUFFER,
  BUFFER_COMMAND,
  BUFFER_GROUP,
  BUFFER_STATUS,
  CLOCK,
  CLOCK_EPOCH_MS,
  GROUPS,
  limitsOf,
  LOAD_KEY,
  NOT_A_NUMBER,
  PASSWORD,
  passwordWords,
  SERVICE,
  settingsOf,
  START_KEY,
  STOP_KEY,
  STORE_KEY,
  valueIn,
} from './registers';
import { MEASUREMENTS, SHEDDING_FUNCTIONS, SimulatedShedding } from './simulated-shedding';

/** The simulated relay's serial number, as on a new one. */
export const FACTORY_PASSWORD = '00112345';

const ACCESS_BLOCKED = 4;
const MEMORY_ACCESS_MS = 30;
const WRITABLE = [
  [CLOCK, CLOCK + 2],
  [PASSWORD, SERVICE],
  [BUFFER_GROUP, BUFFER_STATUS],
] as const;

const relays = new WeakMap<ModbusSimulator, SimulatedRelay>();

/** Carries out the `simulate` action. */
export function stageTrip(simulator: ModbusSimulator, options: Record<string, unknown>): void {
  relays.get(simulator)?.shedding.stage(options);
}

export function simulateRelay(simulator: ModbusSimulator): void {
  const relay = new SimulatedRelay(simulator);
  relays.set(simulator, relay);
  simulator.beforeRead = () => relay.advance();
  // The buffer takes any value, and is checked only when it is stored, so the usual checks of a write don't apply.
  simulator.write = (_table, address, data) => relay.write(address, toWords(data));
}

class SimulatedRelay {
  readonly shedding = new SimulatedShedding(
    () => this.simulator.memory.get('inService') === true,
    () => this.showShedding(),
  );
  private readonly groups: Buffer[];
  private readonly entered = [0, 0];
  private unlocked = false;
  private clockLowWord = 0;
  /** What the clock shows, less the real time. */
  private clockLeadMs: number;
  private access: { endsAt: number; finish: () => boolean } | undefined;

  constructor(private readonly simulator: ModbusSimulator) {
    this.groups = Array.from({ length: GROUPS.max + 1 }, () => simulator.memory.read(BUFFER));
    this.clockLeadMs = simulator.zone.offsetMs(Date.now()) - CLOCK_EPOCH_MS;
  }

  advance(): void {
    const { memory } = this.simulator;
    const shown = Date.now() + this.clockLeadMs;
    memory.set('clockSeconds', Math.floor(shown / 1000));
    memory.set('clockMilliseconds', shown % 1000);
    if (!this.access || performance.now() < this.access.endsAt) return;
    memory.set('bufferStatus', this.access.finish() ? ['succeeded'] : []);
    this.access = undefined;
  }

  write(address: number, words: number[]): void {
    if (words.length === 0) throw new ExceptionAnswer(ILLEGAL_VALUE);
    if (!WRITABLE.some(([first, last]) => address >= first && address + words.length - 1 <= last)) {
      throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    }
    this.advance();
    words.forEach((word, index) => this.writeWord(address + index, word));
  }

  private showShedding(): void {
    const { memory } = this.simulator;
    const { tripped, closed, measurements } = this.shedding;
    for (const name of SHEDDING_FUNCTIONS) {
      memory.set(`${name}Started`, name === tripped);
      memory.set(`${name}Tripped`, name === tripped);
    }
    memory.set('loadOffRelay', closed === 'loadOff');
    for (const name of MEASUREMENTS) {
      const raw = measurements[name];
      if (raw === undefined) memory.release(name);
      else memory.setRaw(name, raw);
    }
    const atRest = ['allFunctionsReset', 'reclosingAwaitsTrip'];
    const others = (memory.get('interlocks') as string[]).filter((flag) => !atRest.includes(flag));
    memory.set('interlocks', tripped ? others : [...others, ...atRest]);
  }

  private writeWord(address: number, word: number): void {
    const { memory, map } = this.simulator;
    if (address === CLOCK) {
      this.clockLowWord = word;
    } else if (address === CLOCK + 1) {
      this.clockLeadMs = (word * 0x10000 + this.clockLowWord) * 1000 - Date.now();
    } else if (address === PASSWORD || address === PASSWORD + 1) {
      this.entered[address - PASSWORD] = word;
      this.unlocked = this.entered.join() === passwordWords(FACTORY_PASSWORD).join();
    } else if (address >= BUFFER_COMMAND && address <= SERVICE) {
      if (!this.unlocked) throw new ExceptionAnswer(ACCESS_BLOCKED);
      this.unlocked = false;
      if (address === SERVICE) this.setService(word);
      else if (address === ACTIVE_GROUP) this.select(word);
      else this.transfer(word & 0xff00, word & 0xff);
    } else if (word !== NOT_A_NUMBER && settingsOf(map).some(({ place }) => place.address === address)) {
      memory.write('holding', address, fromWords([word]));
    }
  }

  private setService(key: number): void {
    const { memory } = this.simulator;
    if (key !== START_KEY && key !== STOP_KEY) throw new ExceptionAnswer(ILLEGAL_VALUE);
    if (key === STOP_KEY && (memory.get('startWord') || memory.get('tripWord')))
      throw new ExceptionAnswer(ACCESS_BLOCKED);
    const others = (memory.get('interlocks') as string[]).filter((flag) => flag !== 'inService');
    memory.set('inService', key === START_KEY);
    memory.set('interlocks', key === START_KEY ? [...others, 'inService'] : others);
  }

  private select(group: number): void {
    const { memory } = this.simulator;
    if (group > GROUPS.max) throw new ExceptionAnswer(ILLEGAL_VALUE);
    if (memory.get('inService')) throw new ExceptionAnswer(ACCESS_BLOCKED);
    memory.set('activeGroup', group);
  }

  private transfer(key: number, group: number): void {
    const { memory } = this.simulator;
    const stored = this.groups[group];
    if (!stored || (key !== LOAD_KEY && key !== STORE_KEY)) throw new ExceptionAnswer(ILLEGAL_VALUE);
    if (this.access || (key === STORE_KEY && memory.get('inService'))) throw new ExceptionAnswer(ACCESS_BLOCKED);
    const finish = (): boolean => {
      const registers = key === LOAD_KEY ? stored : memory.read(BUFFER);
      if (!this.isValid(registers)) return false;
      this.groups[group] = registers;
      memory.write('holding', BUFFER.address, registers);
      memory.set('bufferGroup', group);
      return true;
    };
    memory.set('bufferStatus', ['batchAccess']);
    this.access = { endsAt: performance.now() + MEMORY_ACCESS_MS, finish };
  }

  private isValid(registers: Buffer): boolean {
    const { memory, map } = this.simulator;
    return settingsOf(map).every((point) => {
      const value = valueIn(registers, point);
      const { min, max } = limitsOf(point, Number(memory.get('nominalVoltage')));
      return Number(value) >= min && Number(value) <= max;
    });
  }
}
