// The IEC 104 server of one listener: its stations, and the clients that each of them serves.
import { badInput } from '../../../base/errors';
import type { Client, ClientHandler } from '../../../line/listener/client';
import type { ServedProtocol, Service } from '../../../line/listener/listener';
import { USUAL_104 } from '../link104/session';
import { ServerConnection } from './connection';
import type { ServedStation } from './station';

export class Server104 implements Service {
  private readonly stations = new Map<number, ServedStation>();
  private readonly connections = new Set<ServerConnection>();

  /** Gives the function that takes the station off again. */
  add(station: ServedStation): () => void {
    const { commonAddress } = station.options;
    if (this.stations.has(commonAddress)) {
      throw badInput(`Another node on this listener has the common address ${commonAddress}. Give each its own.`);
    }
    this.stations.set(commonAddress, station);
    for (const connection of this.connections) connection.welcome(station);
    return () => {
      this.stations.delete(commonAddress);
      for (const connection of this.connections) connection.dismiss(station);
    };
  }

  accept(client: Client): ClientHandler {
    const [first] = this.stations.values();
    const connection: ServerConnection = new ServerConnection(client, first?.options.link ?? USUAL_104, this.stations, {
      started: () => {
        for (const other of this.connections) {
          if (other !== connection && other.client.peer.host === client.peer.host) other.rivalAt = performance.now();
        }
      },
      closed: () => this.connections.delete(connection),
    });
    this.connections.add(connection);
    return connection;
  }
}

export const IEC_104: ServedProtocol<Server104> = { name: 'IEC 104', usualPort: 2404, create: () => new Server104() };
