import type { Node, NodeAPI } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { readChoice, readInteger } from '../../lib/base/input';
import { readTimeZone } from '../../lib/base/time-zone';
import { FRAMINGS } from '../../lib/protocols/modbus/section';
import { unservedIn } from '../../lib/protocols/modbus/server/formulas';
import { modbusIn } from '../../lib/protocols/modbus/server/modbus-service';
import { registerRaw, WHEN_INVALID } from '../../lib/protocols/modbus/server/register-image';
import { ServedUnit } from '../../lib/protocols/modbus/server/served-unit';
import { type Config, listenerOf } from '../common/config';
import { ServerNode, type Stop } from '../common/server-node';

function setUp(RED: NodeAPI, config: Config, node: ServerNode): Stop {
  const listener = listenerOf(RED, config);
  const profile = node.profile();
  const map = profile.modbus;
  if (!map) throw badInput(`The profile ${profile.id} has no Modbus points. Choose another.`);
  const usualFraming = listener.isSerial ? (map.section.framing ?? 'rtu') : 'tcp';
  const framing = readChoice('framing', config.framing, FRAMINGS, usualFraming);
  // In RTU and ASCII unit 0 is the broadcast.
  const unitId = readInteger('unitId', config.unitId, { min: framing === 'tcp' ? 0 : 1, max: 255, fallback: 1 });
  const whenInvalid = readChoice('whenInvalid', config.whenInvalid, WHEN_INVALID, 'refuse');
  const zone = readTimeZone(config.timeZone, profile.timeZone);
  const { values, writes } = node.serve(map.points, {
    topic: `modbus-server/${unitId}`,
    canAccept: true,
    encode: (point, value) => registerRaw(point, value, zone),
  });
  for (const warning of unservedIn(map.points)) node.warn(warning);
  const handler = new ServedUnit({ profile, map, values, writes, whenInvalid, zone });
  return node.join(listener, modbusIn(framing, map.section)).add({ handler, unitIds: [unitId], isDevice: true });
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('field-modbus-server', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new ServerNode(RED, this, config, (node) => setUp(RED, config, node));
  });
};
