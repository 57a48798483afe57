import type { Writer } from '../../../operations/client-writes';
import type { Header, InformationObject } from '../asdu/asdu';
import type { AsduType } from '../asdu/types';

/** One client, as one station sees it. */
export interface Requester {
  readonly writer: Writer;
  /** The counters that it has frozen and not yet read. */
  readonly frozen: Map<object, InformationObject>;
  /** Too many of its reports are still unsent for it to get another. */
  readonly isBehind: boolean;
  /** Sends values after the events that came before them, so that an older value never follows a newer. */
  report(asdus: Buffer[]): void;
}

/** A client's ASDU with one object, for this station. */
export interface ClientRequest {
  from: Requester;
  header: Header;
  type: AsduType;
  object: InformationObject;
  /** The request with this cause, and the station's own common address. */
  mirror(cause: number, negative?: boolean): Buffer;
  /** Sends an ASDU ahead of all values. */
  answer(asdu: Buffer): void;
}
