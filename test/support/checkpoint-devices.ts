// A Dingo, an Alcobarrier and a relay on loopback, written from their manuals and sharing no code with the simulators.
import http from 'node:http';
import { listenOn } from '../alcobarrier/rig';
import { cleanUp, pause } from './scope';
import { listen } from './wire';

const STEP_MS = 150;

/** Delays what is sent by `lateMs`, and lets nothing overtake. */
function slowLink() {
  let queue = Promise.resolve();
  const link = {
    lateMs: 0,
    send(step) {
      const due = pause(link.lateMs);
      queue = queue.then(() => due).then(step);
    },
  };
  return link;
}

/** Each write meets the next of `fates`: `ok`, `busy`, `dropped` on its way, or carried out and `unconfirmed`. */
export function turnstile(fates) {
  const gate = {
    isOpen: false,
    openings: 0,
    write(on) {
      const fate = fates.shift() ?? 'ok';
      if (fate === 'busy' || fate === 'dropped') return fate;
      gate.openings += Number(on && !gate.isOpen);
      gate.isOpen = on;
      return fate;
    },
  };
  return gate;
}

/** It is behind a Modbus TCP gateway, which answers exception 11 when it hears no confirmation. */
export function relayOf(gate) {
  return listen((socket) =>
    socket.on('data', (request) => {
      const answer = (...pdu) => socket.write(Buffer.of(...request.subarray(0, 5), pdu.length + 1, 1, ...pdu));
      if (request[7] === 1) return answer(1, 1, Number(gate.isOpen));
      const fate = gate.write(request[10] === 0xff);
      if (fate === 'dropped') socket.destroy();
      else if (fate === 'ok') socket.write(request);
      else answer(0x85, fate === 'busy' ? 6 : 11);
    }),
  );
}

/** It stays on between tests, and ignores commands during one. */
export async function scriptedDingo() {
  const link = slowLink();
  let [step, count, spoilt] = [2, 0, undefined];
  const say = (line) => {
    const text = spoilt && line.startsWith(spoilt) ? line.replace(/(?<=^..)./, '?') : line;
    const sockets = [...server.sockets];
    link.send(() => sockets.forEach((socket) => socket.write(`${text}\r\n`)));
  };
  const server = await listen((socket) =>
    socket.on('data', (chunk) => {
      for (const line of step > 2 ? [] : chunk.toString().split('\r\n')) {
        if (line === '$ST1') say(`$ST1B-02S2.${step}F1V1E0R1A0P0`);
        if (line === '$ST2') say(`$ST2N${String(count).padStart(4, '0')}R0.000ML0.15N------`);
      }
    }),
  );
  const timer = setInterval(() => step <= 2 && say(step === 1 ? '$WAIT' : '$STANBY'), STEP_MS);
  cleanUp(() => clearInterval(timer));
  return {
    link,
    port: server.port,
    drop: () => server.sockets.forEach((socket) => socket.destroy()),
    spoil: (which) => (spoilt = { begin: '$TRIGGER', result: '$RESULT' }[which]),
    isReady: () => step === 2,
    offerTest: () => undefined,
    async blow(value, passes) {
      step = 3;
      for (const line of ['$TRIGGER', '$BREATH', `$RESULT,${value.toFixed(3)}-${passes ? 'OK' : 'HIGH'}`]) {
        say(line);
        await pause(STEP_MS);
      }
      [step, count] = [1, count + 1];
      await pause(2 * STEP_MS);
      step = 2;
    },
  };
}

export async function scriptedAlcobarrier(gate) {
  const link = slowLink();
  const streams = new Set<http.ServerResponse>();
  const time = () => ({ Date: new Date().toISOString().slice(0, 10), Time: new Date().toISOString().slice(11, 19) });
  const log: object[] = [{ MemAddr: 0, ...time(), Code: 1 }];
  let analyser: Record<string, unknown> = { Code: 4 };
  let answer, spoilt;
  const status = () => ({ AnalyzerStat: analyser, BC01Stat: { Code: 0 }, OUT1: gate.isOpen ? 'On' : 'Off' });
  const show = (state) => {
    analyser = state;
    const text = `data: ${JSON.stringify({ AnalyzerStat: state })}\n\n`;
    for (const stream of streams) link.send(() => stream.write(text));
    if (spoilt === (state.Code === 5 ? 'begin' : 'result')) answer?.destroy();
    answer?.write(`,${JSON.stringify(state)}`);
    if (state.Code !== 5) answer = void answer?.end(']}');
  };
  const obey = (command, response) => {
    const { cmdType, Position, MemAddr, QTY = 1 } = command;
    if (cmdType === 'getStat') return status();
    if (cmdType === 'getLogInf') return { QTY: log.length, FirstRecord: log[0], LastRecord: log.at(-1) };
    if (cmdType === 'getLog')
      return { Records: Position === 'toLast' ? log.slice(-QTY) : log.slice(MemAddr).slice(0, QTY) };
    if (cmdType === 'setInd') {
      const fate = gate.write(command.OUT1 === 'On');
      if (fate === 'unconfirmed') return void response.writeHead(504).end();
      return fate === 'dropped' ? void response.destroy() : { OUT1: fate === 'ok' ? 'Ok' : 'Busy' };
    }
    const isFree = cmdType === 'stopTest' ? !analyser.AdCode : analyser.Code === 4;
    if (!isFree) return { [cmdType]: 'Busy', AnalyzerStat: analyser };
    if (cmdType === 'stopTest') return (show({ Code: 4 }), { stopTest: 'Ok' });
    show({ Code: 5, AdCode: 0 });
    (answer = response).write(`{"startTest":"Ok","Result":[${JSON.stringify(analyser)}`);
  };
  const server = http.createServer(async (request, response) => {
    if (request.url === '/stat') {
      response.write(`event: initialState\ndata: ${JSON.stringify(status())}\n\n`);
      return void streams.add(response.on('close', () => streams.delete(response)));
    }
    const body = await request.toArray().catch(() => undefined);
    const reply = body && obey(JSON.parse(Buffer.concat(body).toString()), response);
    if (reply) response.end(JSON.stringify(reply));
  });
  return {
    link,
    port: await listenOn(server),
    drop: () => server.closeAllConnections(),
    spoil: (which) => (spoilt = which),
    isReady: () => analyser.Code === 5 && analyser.AdCode === 0,
    /** As by its button. */
    offerTest: () => analyser.Code === 4 && show({ Code: 5, AdCode: 0 }),
    async blow(value, passes) {
      for (const AdCode of [1, 3]) {
        show({ Code: 5, AdCode });
        await pause(STEP_MS);
      }
      log.push({ MemAddr: log.length, ...time(), Code: passes ? 4 : 5, Result: value });
      show({ Code: passes ? 6 : 7, Result: value, UnitEN: 'mg/l' });
      await pause(STEP_MS);
      show({ Code: 4 });
    },
  };
}
