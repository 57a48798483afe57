// Says what was heard in place of an answer, and what that suggests.
import { hex } from '../../base/bytes';
import { FieldError } from '../../base/errors';
import { type Exchange, isHarmless } from '../exchange';
import { OVERLAP_NOTE } from '../pipelining';
import type { Leftovers } from './answer-reader';

const SHOWN_BYTES = 12;

/** Bytes came in place of an answer, which a scan should tell of. */
export class BytesHeard extends FieldError {}

export interface Circumstances {
  /** The device and its line. */
  who: string;
  tagged: boolean;
  /** Other requests were in flight with it. */
  overlapped: boolean;
  /** The bytes may hold a password. */
  secret: boolean;
}

export function noAnswerError(exchange: Exchange, leftovers: Leftovers, circumstances: Circumstances): FieldError {
  const { bytes, fault } = leftovers;
  const { who, tagged } = circumstances;
  const doubt = isHarmless(exchange) ? '' : ' The request may have been carried out all the same.';
  const diagnosis = bytes.length > 0 ? exchange.diagnose?.(bytes) : undefined;
  if (fault) {
    const cure = 'Check the wiring, the termination and that no other device has this address.';
    const cause = diagnosis ? `. ${diagnosis}` : `: ${fault}. ${cure}`;
    return new FieldError('BAD_FRAME', `${who} sent an unusable answer${cause}${doubt}`);
  }
  const asked = exchange.describe && !exchange.secret ? ` "${exchange.describe(exchange.request, 'tx')}"` : '';
  const heard = diagnosis ?? describeLeftovers(leftovers, circumstances);
  const Failure = bytes.length > 0 && (!tagged || diagnosis) ? BytesHeard : FieldError;
  return new Failure('TIMEOUT', `${who} did not answer${asked} within ${exchange.timeoutMs} ms. ${heard}${doubt}`);
}

function describeLeftovers({ bytes, echoed }: Leftovers, { tagged, overlapped, secret }: Circumstances): string {
  if (tagged) {
    const what = bytes.length > 0 ? `${bytes.length} bytes that are not its answer` : 'nothing';
    return `Heard ${what}. Check the unit id, the port and the framing.${overlapped ? ` ${OVERLAP_NOTE}` : ''}`;
  }
  if (bytes.length > 0) {
    const sample = secret ? '' : ` (${hex(bytes.subarray(0, SHOWN_BYTES))}${bytes.length > SHOWN_BYTES ? ' …' : ''})`;
    return (
      `Heard ${bytes.length} bytes of garbage${sample}, which suggests wrong line settings. ` +
      'Check the baud rate, the parity, the framing and the A and B wires.'
    );
  }
  return echoed
    ? 'Heard only our own echo, so the adapter works. Check the address, the line settings and the wiring.'
    : 'Heard nothing. Check the address, the line settings, the wiring and the power.';
}
