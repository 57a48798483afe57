import type { SimulatorMemory } from '../../protocols/modbus/server/simulator-memory';

/** Levels are in tenths of the unit, as the controller keeps them. `config` is the unit's code and then the gas's. */
const SENSORS = [
  { config: 0x51, range: 1000, usual: 20, thresholds: [100, 200], place: 'Boiler room' },
  { config: 0x09, range: 2000, usual: 40, thresholds: [200, 1000], place: 'Garage' },
  { config: 0x03, range: 500, usual: 8, thresholds: [30, 100], place: 'Pump pit' },
  { config: 0x12, range: 300, usual: 209, thresholds: [190, 180], place: 'Cellar' },
] as const;

const FIRST_LEAK_MS = 30_000;
const LEAK_EVERY_MS = 170_000;
const LEAK_MS = 30_000;
const MASKS = {
  threshold1Active: 'threshold1',
  threshold2Active: 'threshold2',
  failed: 'sensorBreak',
  inService: 'service',
  overRange: 'overRange',
};

/** One sensor of the simulated controller. The first one meets a leak now and then. */
export class SimulatedChannel {
  readonly sensor: (typeof SENSORS)[number];
  /** What a `simulate` action has put in place of the usual readings. */
  staged: { tenths: number; flags: string[]; until: number } | undefined;
  tenths = 0;
  flags: string[] = [];
  private readonly falling: boolean;
  private readonly startedAt = Date.now();

  constructor(
    readonly number: number,
    private readonly memory: SimulatorMemory,
  ) {
    this.sensor = SENSORS[(number - 1) % SENSORS.length] ?? SENSORS[0];
    const { config, range, usual, thresholds } = this.sensor;
    this.falling = thresholds[0] < usual;
    this.set('moduleSettings', config);
    this.set('rangeHigh', range);
    [...thresholds, 0].forEach((level, index) => {
      this.set(`threshold${index + 1}Level`, level);
      this.set(`threshold${index + 1}Direction`, Number(this.falling));
    });
    this.showFlags();
  }

  /** A level beyond both thresholds. */
  get alarming(): number {
    return Math.round(this.sensor.thresholds[1] * (this.falling ? 0.9 : 1.3));
  }

  /** The reading at any moment, so that the archive agrees with what was polled. */
  tenthsAt(time: number): number {
    const { usual } = this.sensor;
    const sinceLeak = (((time - this.startedAt - FIRST_LEAK_MS) % LEAK_EVERY_MS) + LEAK_EVERY_MS) % LEAK_EVERY_MS;
    const leak = this.number === 1 && sinceLeak < LEAK_MS ? Math.sin((Math.PI * sinceLeak) / LEAK_MS) : 0;
    return Math.round(usual + 2 * Math.sin(time / 7000 + this.number) + leak * (this.alarming - usual));
  }

  thresholdsPassed(tenths: number): ('threshold1' | 'threshold2')[] {
    const passes = (level: number): boolean => (this.falling ? tenths <= level : tenths >= level);
    return (['threshold1', 'threshold2'] as const).filter((_, index) => passes(this.sensor.thresholds[index] ?? 0));
  }

  /** Brings the channel's registers up to this moment. */
  update(now: number): void {
    const staged = this.staged && now < this.staged.until ? this.staged : undefined;
    this.tenths = staged?.tenths ?? this.tenthsAt(now);
    const share = Math.min(this.tenths / this.sensor.range, 1.1);
    const flags = [
      ...this.thresholdsPassed(this.tenths),
      ...(share > 1 ? ['overRange'] : []),
      ...(staged?.flags ?? []),
    ];
    this.set('concentration', this.tenths);
    this.set('current', 4000 + 16_000 * share);
    this.set('adcCode', 10_000 + 40_000 * share);
    this.set('outputCurrent', 400 + 1600 * share);
    this.set('outputPwm', 180 + 720 * share);
    if (flags.join() === this.flags.join()) return;
    this.flags = flags;
    this.showFlags();
  }

  private showFlags(): void {
    const { memory, number, flags } = this;
    memory.set(`state${number}`, flags);
    memory.set(`linked${number}`, !flags.includes('noLink'));
    for (const [point, flag] of Object.entries(MASKS)) memory.set(`${point}${number}`, flags.includes(flag));
  }

  private set(point: string, raw: number): void {
    this.memory.setRaw(`${point}${this.number}`, Math.round(raw));
  }
}
