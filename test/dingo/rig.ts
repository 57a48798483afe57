// A node's view of a Dingo whose lines the test writes, on a fake clock.
import { dingoActions } from '../../lib/breathalysers/dingo/actions';
import { watchDingo } from '../../lib/breathalysers/dingo/dingo';
import { TimeLimit } from '../../lib/base/time-limit';
import { fakeNode } from '../support/gate';
import { cleanUp } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

/** `answers` gives the line, or lines, that follow each command. */
export async function dingoRig(answers = {}, config = {}) {
  const clock = fakeClock();
  const wire = scriptedLine((request) => {
    const lines = [answers[request.toString().trim()] ?? []].flat();
    if (lines.length > 0) wire.send(Buffer.from(lines.map((line) => `${line}\r\n`).join('')), 10);
  });
  const { watcher, testActions, ...node } = fakeNode(config);
  const answering = new Set<string>();
  let actions, leave;
  const deploy = () => {
    const dingo = watchDingo(wire.line, watcher, answering);
    actions = { ...testActions(dingo.tests), ...dingoActions(dingo.tester, dingo.tests) };
    leave = dingo.leave;
  };
  deploy();
  cleanUp(() => void leave());
  const begin = (action, payload = undefined, msg = {}) =>
    actions[action].run(payload, { msg, signal: new AbortController().signal, timeLimit: new TimeLimit(msg.deadline) });
  const write = async (text, ms = 50) => {
    wire.send(Buffer.from(text, 'latin1'));
    await clock.tickAsync(ms);
  };
  await clock.tickAsync(1);
  return {
    clock,
    wire,
    ...node,
    begin,
    write,
    redeploy: () => settle(clock, leave()).then(deploy),
    act: (action, payload = undefined) => settle(clock, begin(action, payload)),
    start: (card) => settle(clock, begin('startTest', undefined, { card })),
    async say(...lines) {
      for (const line of lines) await write(`${line}\r\n`);
    },
    sent: (command) => wire.sent.filter(({ request }) => request.toString() === `${command}\r\n`).length,
  };
}
