import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { exceptionBitFor, simulateAddress } from '../teplopribor';
import { MOVES, RECORD_REGISTERS } from './pointer';
import { CAPACITY, timeLayout } from './record';

const RECORDS_AT_START = 360;
const RELAY_BYTE = { table: 'input', address: 2, length: 1 } as const;

export function simulate(simulator: ModbusSimulator): void {
  const { memory } = simulator;
  const archive = new SimulatedArchive(simulator);
  simulator.exceptionFor = exceptionBitFor;
  simulateAddress(simulator, 127);

  const switchRelays = (): void => {
    const value = Number(memory.get('value'));
    for (let n = 1; n <= 4; n++) {
      const beyond =
        (value - Number(memory.get(`setpoint${n}`))) * (memory.get(`setpointDirection${n}`) === 'above' ? 1 : -1);
      const tripped = memory.get(`setpointEnabled${n}`) === true && beyond > 0;
      const operated = memory.get('remoteRelays') ? memory.get(`relayCommand${n}`) : tripped;
      memory.set(`relay${n}`, operated);
      memory.set(`relayCommand${n}`, operated);
    }
  };
  simulator.beforeRead = ({ table, address, length }) => {
    switchRelays();
    if (table !== 'input') return;
    for (const [move, at] of Object.entries(MOVES)) {
      if (at >= address && at < address + length) memory.write(table, at, archive.move(move));
    }
  };
}

/** A ring that is filled on the device's clock. The pointer stops at its ends. */
class SimulatedArchive {
  private readonly ring: Buffer[] = [];
  private at = 0;
  private filledUntil: number;

  constructor(private readonly simulator: ModbusSimulator) {
    this.filledUntil = Date.now() - RECORDS_AT_START * this.periodMs;
  }

  move(to: string): Buffer {
    this.fill();
    const last = this.ring.length - 1;
    const wanted = { oldest: 0, previous: this.at - 1, next: this.at + 1 }[to] ?? last;
    this.at = Math.max(0, Math.min(last, wanted));
    return this.ring[this.at] ?? Buffer.alloc(RECORD_REGISTERS * 2, 0xff);
  }

  private get periodMs(): number {
    return Number(this.simulator.memory.get('archivePeriod')) * 1000;
  }

  /** Records depend only on their times, so a cursor outlives the simulator that gave it. */
  private fill(): void {
    const { periodMs } = this;
    const { memory, profile, zone } = this.simulator;
    const now = Date.now();
    const leadMs = Math.round((Number(memory.get('clock')) - now) / 2000) * 2000;
    const since = Math.max(this.filledUntil, now - CAPACITY * periodMs);
    this.filledUntil = now;
    for (let time = (Math.floor(since / periodMs) + 1) * periodMs; time <= now; time += periodMs) {
      const record = Buffer.alloc(RECORD_REGISTERS * 2);
      record.set(timeLayout(profile).encode(time + leadMs, zone));
      record.writeFloatLE(Math.round(1500 + 100 * Math.sin(time / 600_000)) / 10, 6);
      record.writeUInt8(memory.read(RELAY_BYTE).readUInt8(1), 10);
      if (this.ring.push(record) <= CAPACITY) continue;
      this.ring.shift();
      this.at--;
    }
  }
}
