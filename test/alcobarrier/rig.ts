// A node's view of a module on loopback, whose answers the test writes.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { alcobarrierActions } from '../../lib/breathalysers/alcobarrier/actions';
import { Module } from '../../lib/breathalysers/alcobarrier/module';
import { TimeLimit } from '../../lib/base/time-limit';
import { TimeZone } from '../../lib/base/time-zone';
import { fakeNode } from '../support/gate';
import { cleanUp, until } from '../support/scope';

/** So long that nothing happens by the clock, unless a test shortens it. */
const PATIENT = { answerMs: 60_000, probeMs: 60_000, lagMs: 60_000, retryMs: 2 };

export const stat = (Code, more = {}) => ({ AnalyzerStat: { Code, ...more } });
export const PASS = { Code: 6, Result: 0.05, UnitEN: 'mg/l' };
export const STEPS = [0, 1, 3].map((AdCode) => ({ Code: 5, AdCode }));

export async function listenOn(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanUp(() => (server.close(), server.closeAllConnections()));
  return server.address().port;
}

/** `answers` holds, by command or path, an answer or a function of the request's body and the response. */
export async function moduleRig(
  answers = {},
  { timing = {}, config = {}, initial = stat(4), host = '127.0.0.1' } = {},
) {
  const fake = { initial, streams: [], starts: [], requests: [] };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    const command = request.url === '/cmd' ? JSON.parse(body.toString()) : undefined;
    const answer = answers[command?.cmdType ?? request.url];
    if (request.url !== '/stat') fake.requests.push(command ?? [request.method, request.url, body]);
    if (answer) {
      const given = typeof answer === 'function' ? answer(command ?? body, response) : answer;
      if (given) response.end(Buffer.isBuffer(given) ? given : JSON.stringify(given));
    } else if (request.url === '/stat') {
      response.write(`event: initialState\r\ndata: ${JSON.stringify(fake.initial)}\r\n\r\n`);
      fake.streams.push(response);
    } else if (command?.cmdType === 'startTest') {
      response.write(`{"startTest":"Ok","Result":[${JSON.stringify(STEPS[0])}`);
      fake.starts.push(response);
    } else {
      response.writeHead(400).end('{"Error":"Syntax error"}');
    }
  });
  const url = new URL(`http://${host}:${await listenOn(server)}`);
  const module = new Module({ url }, { ...PATIENT, ...timing });
  cleanUp(() => module.close());
  const { watcher, testActions, ...node } = fakeNode(config);
  module.cardOwner.watch(watcher);
  const actions = {
    ...testActions(module.tests),
    ...alcobarrierActions(module.commands, new TimeZone('Europe/Minsk')),
  };
  await until(() => node.events.length > 0);

  const write = (change) => fake.streams.at(-1).write(`data: ${JSON.stringify(change)}\n\n`);
  let marks = 0;
  /** Sends changes on the stream, and waits until they have been heard. */
  const push = async (...changes) => {
    const code = ++marks;
    for (const change of [...changes, { WiegandOUT: { WiegandLSB: code } }]) write(change);
    await until(() => node.payloads('cardSent').at(-1)?.code === code);
  };
  const run = async (action, payload, msg = {}, confirmed = false) => {
    const [parts, notes] = [[], {}];
    const context = { msg, confirmed, signal: new AbortController().signal, progress: (at) => (notes.progress = at) };
    const extras = {
      timeLimit: new TimeLimit(msg.deadline),
      sendPart: (part) => parts.push(part),
      annotate: (more) => Object.assign(notes, more),
    };
    return { payload: await actions[action].run(payload, { ...context, ...extras }), parts, notes };
  };
  return {
    ...node,
    fake,
    module,
    server,
    run,
    push,
    act: async (action, payload = undefined) => (await run(action, payload)).payload,
    start: (card) => run('startTest', undefined, { card }),
    show: (...states) => push(...states.map((state) => ({ AnalyzerStat: state }))),
    /** Ends the answer to the latest startTest. */
    finish: (...states) => fake.starts.at(-1).end(`${states.map((state) => `,${JSON.stringify(state)}`).join('')}]}`),
    async reconnect(status) {
      const { length } = fake.streams;
      fake.initial = status;
      fake.streams.at(-1).destroy();
      await until(() => fake.streams.length > length);
      await push();
    },
  };
}
