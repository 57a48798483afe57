// A master and a simulated station on a line in memory, on a fake clock.
import { Channel } from '../../lib/line/channel';
import { builtinProfile } from '../../lib/devices/catalogue';
import { actionsOf, readValues } from '../../lib/protocols/iec60870/master/actions';
import { Master } from '../../lib/protocols/iec60870/master/master';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { profileFromText } from '../../lib/loading/load';
import { readMasterOptions } from '../../nodes/iec101-slave-poll/master-options';
import { actionContext } from '../support/modbus';
import { bytes, cleanUp } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

export const iecProfile = (iec101) => profileFromText(JSON.stringify({ format: 1, id: 'test', iec101 }));

const sum = (body) => body.reduce((total, byte) => total + byte, 0) & 0xff;

/** Frames for link address 1, built without the code under test. */
export const fixed = (control) => Buffer.of(0x10, control, 1, sum([control, 1]), 0x16);
export function variable(control, asdu) {
  const body = [control, 1, ...bytes(asdu)];
  return Buffer.of(0x68, body.length, body.length, 0x68, ...body, sum(body), 0x16);
}

export const controlOf = (frame) => frame[frame[0] === 0x68 ? 4 : 1];
export const asduOf = (frame) => (frame[0] === 0x68 ? frame.subarray(6, -2) : undefined);

/** A master with a node's properties. It collects `data`, `events` and each change of its `states`. */
export function masterOn(line, config = {}, profile = undefined, readOptions = readMasterOptions) {
  const options = readOptions({ timeout: 100, timeZone: 'UTC', ...config }, line, profile, config.password);
  const heard = { data: [], events: [], states: [], troubles: [] };
  const state = (word) => heard.states.at(-1) !== word && heard.states.push(word);
  const master = new Master(new Channel(line), options, {
    data: (report) => heard.data.push(report),
    event: (event) => heard.events.push(event),
    online: () => state('online'),
    offline: () => state('offline'),
    trouble: (trouble) => heard.troubles.push(trouble),
  });
  cleanUp(() => void master.close());
  return { ...heard, master, options, actions: actionsOf(master) };
}

/**
 * `model` is a built-in id, a profile or nothing. Set `rig.intercept = (request) => …` to answer in the station's
 * place, with null for silence, and `rig.tamper = (request, answer) => …` to change or lose what it answers.
 */
export function iecRig(model = undefined, { settings = {}, clock = fakeClock(), line = {}, ...config } = {}) {
  const profile = typeof model === 'string' ? builtinProfile(model, settings) : model;
  let answer;
  const wire = scriptedLine(
    (request, send) => {
      answer = rig.intercept(request);
      if (answer === undefined) server.receive(request);
      const frame = rig.tamper(request, answer);
      if (frame) send(frame);
    },
    { simulated: true, ...line },
  );
  const own = masterOn(wire.line, config, profile);
  const server = simulateIec101({ ...own.options, ...config.station })((frame) => (answer = frame));
  const start = (name, payload?, msg = { confirm: true }) => own.actions[name].run(payload, actionContext(msg));
  const rig = {
    ...own,
    clock,
    wire,
    station: server.device,
    intercept: (_request) => undefined,
    tamper: (_request, frame) => frame,
    start,
    act: (name, payload?, msg?) => settle(clock, start(name, payload, msg)),
    read: (names?) => settle(clock, readValues(own.master, names)),
    controls: () => wire.sent.map(({ request }) => controlOf(request)),
    /** The ASDUs of one type that were sent, in hex. */
    sent: (type) =>
      wire.sent.flatMap(({ request }) => (asduOf(request)?.[0] === type ? asduOf(request).toString('hex') : [])),
    /** Lets the link start and the interrogation pass, and forgets them. */
    async ready() {
      await clock.tickAsync(900);
      for (const list of [own.data, own.events, wire.sent]) list.length = 0;
      return rig;
    },
    /** The reports that an ASDU from the station gives. */
    async receive(asdu) {
      own.data.length = 0;
      rig.station.queue(typeof asdu === 'string' ? bytes(asdu) : asdu);
      await clock.tickAsync(1000);
      return own.data.filter((report) => report.asdu.cause !== 1);
    },
  };
  return rig;
}

/** The station acknowledges each request of this type, and then has these ASDUs. */
export function answerWith(rig, type, ...asdus) {
  const { take } = Object.getPrototypeOf(rig.station);
  rig.station.take = (request) =>
    request[0] === type ? asdus.forEach((asdu) => rig.station.queue(bytes(asdu))) : take.call(rig.station, request);
}
