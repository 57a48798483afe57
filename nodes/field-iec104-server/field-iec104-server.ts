import type { Node, NodeAPI } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { rawOfValue } from '../../lib/protocols/iec60870/server/served-object';
import { IEC_104 } from '../../lib/protocols/iec60870/server/server';
import { ServedStation, type StationMemory } from '../../lib/protocols/iec60870/server/station';
import { type Config, listenerOf } from '../common/config';
import { ServerNode } from '../common/server-node';
import { readStationOptions } from './station-options';

/** By node id, so that a deploy loses no event. */
const memories = new Map<string, StationMemory>();

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('field-iec104-server', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new ServerNode(RED, this, config, (node) => {
      const listener = listenerOf(RED, config);
      if (listener.isSerial) throw badInput('IEC 104 needs a TCP listener, usually on port 2404.');
      const profile = node.profile();
      const map = profile.iec101;
      if (!map) throw badInput(`The profile ${profile.id} has no iec101 section. Choose another.`);
      const options = readStationOptions(config, profile, map);
      const topic = `${profile.id}/${options.commonAddress}`;
      const { values, writes } = node.serve(map.points, { topic, canAccept: false, encode: rawOfValue });
      const emit = node.sendEvent.bind(node);
      const station = new ServedStation(map, values, writes, options, emit, memories.get(this.id));
      memories.set(this.id, station.memory);
      const remove = node.join(listener, IEC_104).add(station);
      return () => {
        remove();
        station.close();
      };
    });
    this.on('close', (removed: boolean, done: () => void) => {
      if (removed) memories.delete(this.id);
      done();
    });
  });
};
