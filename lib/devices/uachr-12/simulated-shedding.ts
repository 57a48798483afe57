// How a simulated relay sheds its load, whichever protocol shows it.
import { FieldError } from '../../base/errors';
import { MAX_DURATION_MS, readArguments, readChoice, readInteger } from '../../base/input';

export const SHEDDING_FUNCTIONS = ['ufls1', 'ufls2', 'rocof', 'uvls'] as const;
export type SheddingFunction = (typeof SHEDDING_FUNCTIONS)[number];

/** Raw values below the simulated settings. The voltage is that of the manual's example of a trip, 264.4 V. */
const LOW_FREQUENCY = { frequency: 4850 };
const LOW_VOLTAGE = { voltageCode: 673, coarseVoltage: 264 };
export const MEASUREMENTS = Object.keys({ ...LOW_FREQUENCY, ...LOW_VOLTAGE });

export class SimulatedShedding {
  tripped: SheddingFunction | undefined;
  /** The load relay whose contact is closed. */
  closed: 'loadOff' | 'loadOn' | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** `show` is called when a trip begins or ends. */
  constructor(
    private readonly isInService: () => boolean,
    private readonly show: () => void,
  ) {}

  /** The raw measurements that have caused the trip. */
  get measurements(): Record<string, number> {
    if (!this.tripped) return {};
    return this.tripped === 'uvls' ? LOW_VOLTAGE : LOW_FREQUENCY;
  }

  /** Carries out the `simulate` action. */
  stage(options: Record<string, unknown>): void {
    const { trip, duration } = readArguments(options, ['trip', 'duration']);
    const tripped = readChoice('trip', trip, SHEDDING_FUNCTIONS, 'ufls1');
    const durationMs = readInteger('duration', duration, { min: 0, max: MAX_DURATION_MS, fallback: 15_000 });
    if (!this.isInService()) throw new FieldError('REJECTED', 'The relay is out of service, so it does not trip.');
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.enter(undefined), durationMs).unref();
    this.enter(tripped);
  }

  /** No command undoes a trip that stands. */
  permits(relay: 'loadOff' | 'loadOn', closes: boolean): boolean {
    return !this.tripped || closes === (relay === 'loadOff');
  }

  command(relay: 'loadOff' | 'loadOn', closes: boolean): void {
    if (closes) this.closed = relay;
    else if (this.closed === relay) this.closed = undefined;
  }

  private enter(tripped: SheddingFunction | undefined): void {
    this.tripped = tripped;
    this.closed = tripped && 'loadOff';
    this.show();
  }
}
