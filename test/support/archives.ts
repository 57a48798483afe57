import { actionContext } from './modbus';
import { settle } from './wire';

/** Starts `readArchive`. `result` gives all records, the last cursor, the damage count, and the error if it failed. */
export function startDownload(actions, payload?) {
  const context = actionContext();
  const sent = () => context.parts.flatMap((part) => part.payload);
  const result = actions.readArchive.run(payload, context).then(
    (last) => ({ records: [...sent(), ...last], ...context.annotations }),
    (error) => ({ records: sent(), cursor: context.parts.at(-1)?.cursor ?? payload?.cursor, error }),
  );
  return { context, result };
}

export const download = (rig, payload?) => settle(rig.clock, startDownload(rig.actions, payload).result);

/** Loses the request, or the answer to it, that comes `index` requests from now, and `count` - 1 after it. */
export function loseFrames(rig, kind: 'request' | 'answer', index: number, count = 1) {
  const first = rig.wire.sent.length + index;
  const isLost = (at) => at >= first && at < first + count;
  rig.loseRequest = (_request, at) => kind === 'request' && isLost(at);
  rig.tamper = (_request, answer, at) => (isLost(at) ? undefined : answer);
}
