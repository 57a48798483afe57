// A Modbus device whose values the servers hand up, and how to judge what their clients get.
import { fromWords } from '../../lib/base/bytes';
import { profileFromText } from '../../lib/loading/load';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { deviceOptions } from '../../test/support/modbus';
import { TIMEOUT_MS } from '../bad-wire';
import { runningNow } from '../clocks';
import { Inbox } from '../inbox';
import type { Device, World } from '../world';

export const SOURCE_PROFILE = `
format: 1
id: source
modbus:
  points:
    reading: {table: holding, address: 0, type: uint32}
    ticket: {table: holding, address: 100, type: uint32, writable: true, poll: false}
`;
const profile = profileFromText(SOURCE_PROFILE);

/** By then its node has long found a silent device offline. */
const OLDEST_GOOD_MS = 2000;
const DEAD_MS = 4000;
/** A mortal one dies each time that this many of its values have been served. */
const LIFE_VALUES = 60;

/** Each reading has its number in one register, and that mixed with the device's signature in the other. */
export class Source implements Device {
  readonly node: Record<string, unknown>;
  readonly farEnd: Device['farEnd'];
  private readonly readAt = new Float64Array(0x10000).fill(-Infinity);
  private diedAt = -Infinity;
  private served = 0;

  constructor(
    private readonly world: World,
    readonly name: string,
    private readonly signature: number,
    private readonly isMortal: boolean,
    servers: string[],
  ) {
    const simulate = simulateModbus(deviceOptions(profile, { unitId: 1, framing: 'tcp' }));
    const { device } = simulate(() => undefined);
    let number = 0;
    device.beforeRead = () => {
      number = (number + 1) & 0xffff;
      this.readAt[number] = runningNow();
      device.memory.write('holding', 0, fromWords([number, number ^ signature]));
    };
    const inbox = new Inbox(world, name);
    device.beforeWrite = (_, data) => inbox.arrive(data.readUInt32BE());
    this.farEnd = (send) => {
      const stream = simulate(send);
      return { receive: (chunk) => void (this.isDead || stream.receive(chunk)), close: () => stream.close() };
    };
    const polled = { profile: 'source-profile', interval: 20, timeout: TIMEOUT_MS, unitId: 1, framing: 'tcp' };
    this.node = { type: 'modbus-device', name, ...polled, wires: [servers, servers, []] };
  }

  input = () => ({});

  judge({ payload }): void {
    this.judgeValue('its node', payload.reading);
  }

  /** A value that a server gave as good, to a request of that time. */
  judgeServed(server: string, value: number, askedAt: number): void {
    const { ledger } = this.world;
    const ageMs = Math.round(askedAt - this.readAt[value >>> 16]);
    ledger.count(`${server}: good values`);
    this.judgeValue(server, value);
    ledger.expect(ageMs <= OLDEST_GOOD_MS, () => `${server} gave a value of ${this.name} as good after ${ageMs} ms`);
    if (this.isMortal && !this.isDead && ++this.served % LIFE_VALUES === 0) this.diedAt = runningNow();
  }

  noteWithheld(server: string): void {
    this.world.ledger.count(`${server}: values ${this.isDead ? 'of a dead device ' : ''}withheld`);
  }

  judgeValue(from: string, value: number): void {
    const isWhole = ((value >>> 16) ^ (value & 0xffff)) === this.signature;
    this.world.ledger.expect(isWhole, () => `${from} gave ${value?.toString(16)} for ${this.name}`);
  }

  private get isDead(): boolean {
    return runningNow() - this.diedAt < DEAD_MS;
  }
}
