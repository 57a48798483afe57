import { isEmpty, readInteger } from '../../lib/base/input';
import { MODULUS } from '../../lib/protocols/iec60870/link104/apdu';
import { type Parameters104, USUAL_104 } from '../../lib/protocols/iec60870/link104/session';

const LONGEST_TIMEOUT_MS = 255_000;
const LONGEST_SILENCE_MS = 48 * 3_600_000;

/** The windows and timers that both ends of an IEC 104 link have. */
export function readLink104(config: Record<string, unknown>): Omit<Parameters104, 'timeoutMs'> {
  const upTo = (name: string, max: number, fallback: number): number =>
    readInteger(name, config[name], { min: 1, max, fallback });
  return {
    // The editor drops properties whose names have one letter, so the form has others for these.
    k: upTo(isEmpty(config.sendWindow) ? 'k' : 'sendWindow', MODULUS - 1, USUAL_104.k),
    w: upTo(isEmpty(config.ackWindow) ? 'w' : 'ackWindow', MODULUS - 1, USUAL_104.w),
    t1Ms: upTo('t1', LONGEST_TIMEOUT_MS, USUAL_104.t1Ms),
    t2Ms: upTo('t2', LONGEST_TIMEOUT_MS, USUAL_104.t2Ms),
    t3Ms: upTo('t3', LONGEST_SILENCE_MS, USUAL_104.t3Ms),
  };
}
