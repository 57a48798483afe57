// Holds a rig in RTU framing against the frames that the manuals print.
import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import printed from '../fixtures/modbus-frames.json';
import { bytes } from './scope';

export const printedExchanges = (model: string) =>
  printed.exchanges
    .filter(({ device }) => device === model)
    .map(({ request, answer }) => ({ request: bytes(request), answer: bytes(answer) }));

/** Runs a step that must send just the printed request, and gives it the printed answer. */
export async function replay(rig, { request, answer }, step) {
  const { tamper } = rig;
  rig.wire.sent.length = 0;
  rig.tamper = () => answer;
  const result = await step();
  rig.tamper = tamper;
  assert.deepEqual(
    rig.wire.sent.map((each) => hex(each.request)),
    [hex(request)],
  );
  return result;
}

/** The requests so far, without their unit and CRC. */
export const requestsOf = (rig) => rig.wire.sent.map(({ request }) => hex(request.subarray(1, -2)));

/** The simulator's exception code for a PDU, or else 'silence' or 'answer'. */
export function refusalOf(rig, request: string) {
  const answer = rig.simulator.answer(bytes(request));
  return !answer ? 'silence' : answer[0] & 0x80 ? answer[1] : 'answer';
}
