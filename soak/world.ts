// What all parts of the soak share, and what each kind of device gives it.
import type { SimulatorFactory } from '../lib/line/streams/simulator';
import type { Chance } from './chance';
import type { Ledger } from './ledger';
import type { Tickets } from './tickets';

export interface World {
  chance: Chance;
  ledger: Ledger;
  tickets: Tickets;
  /** How long a request may take from its node to the device, by the running clock. */
  transitMs: number;
}

export type Properties = Record<string, unknown>;

/** A node with its far end, what to ask of it, and how to judge what it says. */
export interface Device {
  /** Absent for a further node of another's far end. */
  farEnd?: SimulatorFactory;
  node: Properties;
  /** The nodes around it, such as its profile. Their ids are `:name`. */
  companions?: Properties[];
  input(ticket: number): Properties;
  /** Its chance of an input in each step, beside those that any device may get. */
  eagerness?: number;
  /** Judges a message on output 1. */
  judge(msg): void;
  /** Judges a message on output 3. */
  judgeEvent?(msg): void;
  judgeCompanion?(name: string, msg): void;
  judgeEnd?(input, error: (Error & { code: string }) | undefined): void;
  /** What it does by itself in each step of the troubles. */
  step?(): void;
  /** What is still amiss. Once the troubles have stopped, that must come to nothing. */
  amiss?(): string | false;
  /** Makes it deaf and dumb for some seconds. */
  fallSilent?(): void;
  /** Changes its companions, for the next deploy. */
  renew?(): void;
}
