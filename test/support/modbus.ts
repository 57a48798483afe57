import { TimeLimit } from '../../lib/base/time-limit';
import { Channel } from '../../lib/line/channel';
import { builtinProfile, driverOf } from '../../lib/devices/catalogue';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { ModbusDevice } from '../../lib/protocols/modbus/client/device';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { profileFromText } from '../../lib/loading/load';
import { TimeZone } from '../../lib/base/time-zone';
import { fakeClock, scriptedLine, settle } from './wire';

/** A profile from its `modbus` section. */
export const modbusProfile = (modbus, head = {}, settings = {}) =>
  profileFromText(JSON.stringify({ format: 1, id: 'test', ...head, modbus }), settings);

export function deviceOptions(profile, options = {}) {
  const section = profile?.modbus?.section;
  const zone = new TimeZone(profile?.timeZone ?? 'UTC');
  const framing = section?.framing ?? 'rtu';
  const timeoutMs = section?.timeout ?? 1000;
  return {
    profile,
    driver: driverOf(profile).modbus ?? {},
    unitId: 1,
    framing,
    timeoutMs,
    retries: 1,
    zone,
    ...options,
  };
}

export const deviceOn = (line, profile, options = {}) =>
  new ModbusDevice(new Channel(line), deviceOptions(profile, options));

/** What a node would give an action. `parts` collects the batches, and `annotations` the reply's further properties. */
export function actionContext(msg = {}) {
  const controller = new AbortController();
  const context = {
    msg,
    confirmed: msg.confirm === true,
    signal: controller.signal,
    timeLimit: new TimeLimit(msg.deadline),
    controller,
    parts: [],
    annotations: {},
    progresses: [],
    progress: (fraction) => void context.progresses.push(fraction),
    sendPart: (part) => void context.parts.push(part),
    annotate: (properties) => void Object.assign(context.annotations, properties),
  };
  return context;
}

/**
 * A device and its simulator on a line in memory, on a fake clock. `model` is a built-in id or a profile.
 * Set `rig.tamper = (request, answer, index) => …` to give other bytes or none in place of an answer,
 * and `rig.loseRequest = (request, index) => true` to keep a request from the simulator.
 */
export function modbusRig(model, { settings = {}, clock = fakeClock(), ...options } = {}) {
  const profile = typeof model === 'string' ? builtinProfile(model, settings) : model;
  let answer;
  const server = simulateModbus(deviceOptions(profile, options))((frame) => (answer = frame));
  const wire = scriptedLine((request, send) => {
    const index = wire.sent.length - 1;
    answer = undefined;
    if (!rig.loseRequest(request, index)) server.receive(request);
    const frame = rig.tamper(request, answer, index);
    if (frame) send(frame);
  });
  const device = deviceOn(wire.line, profile, options);
  const actions = actionsOf(device);
  const rig = {
    clock,
    wire,
    device,
    actions,
    simulator: server.device,
    memory: server.device.memory,
    tamper: (_request, frame, _index) => frame,
    loseRequest: (_request, _index) => false,
    read: (names?) => settle(clock, device.read(device.select(names))),
    write: (values, confirmed = false) => settle(clock, device.write(values, confirmed)),
    act: (name, payload?, context = actionContext({ confirm: true })) =>
      settle(clock, actions[name].run(payload, context)),
  };
  return rig;
}
