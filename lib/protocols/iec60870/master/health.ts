// Why a station that answers may still not be giving the flow what it asks for.
import type { FieldError } from '../../../base/errors';
import type { DeviceEvent } from '../../../operations/actions';

export type Trouble = 'fieldSizes' | 'procedureFailed' | 'pointsMissing';

export interface HealthObserver {
  event(event: DeviceEvent): void;
  /** Called at each change, with nothing once all is well. */
  trouble?(trouble: { kind: Trouble; message: string } | undefined): void;
}

const NAMES_SHOWN = 10;

export class Health {
  private sizes: FieldError | undefined;
  private readonly failures = new Map<string, FieldError>();
  private missing = new Set<string>();
  private hasData = false;
  private shown: Trouble | undefined;

  constructor(private readonly observer: HealthObserver) {}

  get wrongSizes(): FieldError | undefined {
    return this.sizes;
  }

  setSizes(error: FieldError | undefined): void {
    this.sizes = error;
    this.update();
  }

  /** One of the node's own procedures has failed, or with no error has worked. */
  taskSettled(action: string, error: FieldError | undefined): void {
    if (error && !this.failures.has(action)) {
      this.observer.event({ event: 'procedureFailed', payload: { action, code: error.code, message: error.message } });
    }
    if (error) this.failures.set(action, error);
    else this.failures.delete(action);
    this.update();
  }

  /** The node's named points that the station has not sent, though it was asked. */
  setMissing(points: string[]): void {
    const isNews = points.some((name) => !this.missing.has(name));
    this.missing = new Set(points);
    if (isNews) this.observer.event({ event: 'pointsMissing', payload: { points, message: this.missingInWords() } });
    this.update();
  }

  heard(names: string[]): void {
    this.hasData = true;
    if (this.shown === undefined) return;
    for (const name of names) this.missing.delete(name);
    this.update();
  }

  private missingInWords(): string {
    const names = [...this.missing].slice(0, NAMES_SHOWN).join(', ') + (this.missing.size > NAMES_SHOWN ? ' …' : '');
    return `The station does not send ${names}. Check their addresses and types against its own list.`;
  }

  private current(): { kind: Trouble; message: string } | undefined {
    if (this.sizes) return { kind: 'fieldSizes', message: this.sizes.message };
    // Some stations take no interrogation, and send all their values unasked.
    const [, failure] = [...this.failures].find(([action]) => action !== 'interrogate' || !this.hasData) ?? [];
    if (failure) return { kind: 'procedureFailed', message: failure.message };
    return this.missing.size > 0 ? { kind: 'pointsMissing', message: this.missingInWords() } : undefined;
  }

  private update(): void {
    const trouble = this.current();
    if (trouble?.kind === this.shown) return;
    this.shown = trouble?.kind;
    this.observer.trouble?.(trouble);
  }
}
