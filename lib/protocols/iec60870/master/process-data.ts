// Takes a station's process data to the flow, and to the read that is waiting for it.
import type { TimeZone } from '../../../base/time-zone';
import type { Asdu } from '../asdu/asdu';
import type { Iec101Map } from '../map';
import type { Kind } from '../section';
import type { Gathering } from './gathering';
import { copyValue, noValues, ProcessImage, type Report } from './process-image';
import type { Selection } from './selection';

export interface Arrival {
  asdu: Asdu;
  kind: Kind;
  /** A request of this node asked for it. */
  isAnswer: boolean;
  isInterrogated: boolean;
}

/** Past these, the oldest is passed on or forgotten. */
const MAX_HELD = 1000;
const MAX_STATIONS = 1000;

export class ProcessData {
  private readonly images = new Map<number, ProcessImage>();
  /** ASDUs of an interrogation that wait for the status, unit or other input that it has yet to bring. */
  private held: Arrival[] = [];
  private timer: NodeJS.Timeout | undefined;
  private reader: { gathering: Gathering; keepsAnswers: boolean } | undefined;

  constructor(
    private readonly map: Iec101Map,
    private readonly options: { zone: TimeZone; commandTimeoutMs: number },
    private readonly usual: Selection,
    private readonly publish: (report: Report) => void,
  ) {}

  take(arrival: Arrival): void {
    const { asdu, kind, isInterrogated } = arrival;
    const image = this.imageOf(asdu);
    const parts = image.partsOf(asdu, kind);
    for (const part of parts) {
      image.store(part, kind);
      this.dropOutdated(part, kind);
      if (isInterrogated) this.held.push({ ...arrival, asdu: part });
      else this.report({ ...arrival, asdu: part });
    }
    if (!isInterrogated) return;
    const overflow = this.held.length - MAX_HELD;
    this.release((each, index) => index < overflow || this.imageOf(each.asdu).hasInputsFor(each.asdu, each.kind));
    clearTimeout(this.timer);
    if (this.held.length > 0) this.timer = setTimeout(() => this.endRound(), this.options.commandTimeoutMs);
  }

  /** An interrogation begins or ends. What it did not bring is judged by what was known before. */
  endRound(commonAddress?: number): void {
    const matches = (each: number): boolean => each === (commonAddress ?? each);
    this.release(({ asdu }) => matches(asdu.commonAddress));
    for (const [each, image] of this.images) if (matches(each)) image.beginRound();
  }

  /** After an outage nothing that was known can be trusted. */
  clear(): void {
    clearTimeout(this.timer);
    this.held = [];
    this.images.clear();
  }

  /** Gathers what comes during the steps. With `keepsAnswers`, what they ask for is not published as well. */
  async gather<T>(gathering: Gathering, keepsAnswers: boolean, steps: () => Promise<T>): Promise<T> {
    this.reader = { gathering, keepsAnswers };
    try {
      return await steps();
    } finally {
      this.reader = undefined;
    }
  }

  private imageOf({ commonAddress }: Asdu): ProcessImage {
    let image = this.images.get(commonAddress);
    if (!image) {
      if (this.images.size >= MAX_STATIONS) this.clear();
      this.images.set(commonAddress, (image = new ProcessImage(this.map, this.options.zone)));
    }
    return image;
  }

  /** A held object must not follow a newer value of its address. */
  private dropOutdated({ commonAddress, objects }: Asdu, kind: Kind): void {
    if (this.held.length === 0) return;
    const addresses = new Set(objects.map(({ address }) => address));
    for (const { asdu } of this.held.filter(
      (each) => each.kind === kind && each.asdu.commonAddress === commonAddress,
    )) {
      asdu.objects = asdu.objects.filter(({ address }) => !addresses.has(address));
    }
  }

  private release(isReady: (arrival: Arrival, index: number) => boolean): void {
    const { held } = this;
    this.held = [];
    held.forEach((each, index) => (isReady(each, index) ? this.report(each) : this.held.push(each)));
  }

  private report({ asdu, kind, isAnswer }: Arrival): void {
    const report = this.imageOf(asdu).report(asdu, kind);
    this.reader?.gathering.add(report, kind);
    if (isAnswer && this.reader?.keepsAnswers) return;
    const names = Object.keys(report.payload);
    const wanted = names.filter((name) => this.usual.has(name));
    if (wanted.length === 0) return;
    if (wanted.length === names.length) return this.publish(report);
    const values = noValues();
    for (const name of wanted) copyValue(report, name, values);
    this.publish({ ...values, asdu: report.asdu });
  }
}
