import type { Socket } from 'node:net';
import { type AddressList, LOOPBACK } from '../../base/address-list';
import { badInput, type FieldError } from '../../base/errors';
import { Connection } from '../connection';
import type { Monitor } from '../monitoring/traffic';
import { describeAddress } from '../streams/address';
import type { Transport } from '../streams/transport';
import { Client, type ClientHandler, type Peer } from './client';
import { addressOf, socketClient, TcpPort } from './tcp-port';

export interface TcpOptions {
  host: string;
  /** Without it, the protocol's own. */
  port?: number;
  /** Who may connect, read and write. Without it anybody may read, and only this computer may write. */
  allow?: AddressList;
  maxClients: number;
}

/** A serial port has one client: whoever is on the wire. */
export interface SerialOptions {
  transport: Transport;
  wire: NonNullable<Peer['wire']>;
}

/** One protocol's server on a listener, which all nodes of that protocol share. */
export interface Service {
  accept(client: Client): ClientHandler;
}

export interface ServedProtocol<S extends Service> {
  /** For messages; and a listener's members must agree on it. */
  name: string;
  usualPort: number;
  create(): S;
}

export interface Membership<S> {
  service: S;
  /** After the last member, the clients are hung up on, and this settles when the port is free. */
  leave(): Promise<void>;
}

export type ListenerEvent =
  | { event: 'listening' }
  /** Told once for each reason, not at each try. */
  | { event: 'listenerDown'; error: FieldError }
  | { event: 'clientConnected'; client: string }
  | { event: 'clientDisconnected' | 'clientRefused'; client: string; reason: string };

/** On a full listener, a client that has been silent this long gives way to a new one. */
const IDLE_MS = 60_000;
/** Refusals of one host are told this often at most. */
const REFUSAL_PAUSE_MS = 60_000;
const MAX_REFUSED_HOSTS = 64;

/** Keeps a TCP or serial port open while it has members, and hands its clients to their protocol. */
export class Listener {
  readonly clients = new Set<Client>();
  readonly isSerial: boolean;
  /** Why the port is not open. It is tried again each second. */
  error: FieldError | undefined;
  private readonly transport: Transport;
  private readonly connection: Connection;
  private readonly members = new Set<object>();
  private readonly observers = new Set<(event: ListenerEvent) => void>();
  private readonly monitors = new Set<Monitor>();
  private readonly refusedHosts = new Set<string>();
  private refusalsSince = -Infinity;
  private served: { name: string; service: Service } | undefined;

  constructor(options: TcpOptions | SerialOptions) {
    this.isSerial = 'wire' in options;
    this.transport = 'wire' in options ? options.transport : new TcpPort(options, (each) => this.admit(each, options));
    this.connection = new Connection(this.transport, 0, {
      opened: () => {
        this.error = undefined;
        this.tell({ event: 'listening' });
        if ('wire' in options) this.add(this.serialClient(options));
      },
      data: (chunk) => this.clients.forEach((client) => client.received(chunk)),
      lost: (error) => this.fail(error),
      down: (error) => this.fail(error),
    });
  }

  /** The socket's address or the port's path. */
  get name(): string {
    return this.transport.name;
  }

  get isOpen(): boolean {
    return this.connection.state === 'open';
  }

  /** Opens the port, if need be. The first member's `create` makes the service that later members get too. */
  join<S extends Service>(protocol: ServedProtocol<S>): Membership<S> {
    const { name, service } = (this.served ??= { name: protocol.name, service: protocol.create() });
    if (name !== protocol.name) {
      throw badInput(
        `The listener on ${this.name} serves ${name} already. Give ${protocol.name} a listener of its own.`,
      );
    }
    if (this.transport instanceof TcpPort) this.transport.usualPort = protocol.usualPort;
    const membership = {
      service: service as S,
      leave: (): Promise<void> => {
        if (!this.members.delete(membership) || this.members.size > 0) return Promise.resolve();
        this.served = this.error = undefined;
        const released = this.connection.release();
        this.hangUp();
        return released;
      },
    };
    this.members.add(membership);
    this.connection.want();
    return membership;
  }

  /** Gives the function that stops it. */
  observe(observer: (event: ListenerEvent) => void): () => void {
    this.observers.add(observer);
    return () => void this.observers.delete(observer);
  }

  /** Shows the monitor every client's frames. Gives the function that stops it. */
  watch(monitor: Monitor): () => void {
    this.monitors.add(monitor);
    this.clients.forEach((client) => this.connectMonitors(client));
    return () => {
      this.monitors.delete(monitor);
      this.clients.forEach((client) => this.connectMonitors(client));
    };
  }

  close(): Promise<void> {
    const closed = this.connection.close();
    this.hangUp();
    return closed;
  }

  private admit(socket: Socket, { allow, maxClients }: TcpOptions): void {
    const address = addressOf(socket);
    if (!address || !this.isOpen) return void socket.destroy();
    const { host } = address;
    const peer = { host, name: describeAddress(address), mayWrite: (allow ?? LOOPBACK).has(host) };
    if (allow && !peer.mayWrite) return this.refuse(socket, peer, 'its address is not in the listener’s allow list');
    if (this.clients.size >= maxClients) this.dropIdlest();
    if (this.clients.size >= maxClients) return this.refuse(socket, peer, `maxClients is ${maxClients}`);
    const client: Client = socketClient(socket, peer, (reason) => this.remove(client, reason));
    this.add(client);
  }

  private dropIdlest(): void {
    const idlest = [...this.clients].reduce((a, b) => (a.heardAt <= b.heardAt ? a : b));
    if (performance.now() - idlest.heardAt >= IDLE_MS) idlest.close('it was silent, and a new client needed its place');
  }

  private refuse(socket: Socket, { host, name }: Peer, reason: string): void {
    socket.destroy();
    if (performance.now() - this.refusalsSince >= REFUSAL_PAUSE_MS) {
      this.refusalsSince = performance.now();
      this.refusedHosts.clear();
    }
    if (this.refusedHosts.has(host) || this.refusedHosts.size >= MAX_REFUSED_HOSTS) return;
    this.refusedHosts.add(host);
    this.tell({ event: 'clientRefused', client: name, reason });
  }

  private serialClient({ wire }: SerialOptions): Client {
    const client: Client = new Client(
      { host: this.name, name: this.name, mayWrite: true, wire },
      {
        write: (bytes) => {
          this.connection.write(bytes);
          return true;
        },
        throttle: () => undefined,
        close: (reason) => {
          this.clients.delete(client);
          this.connection.drop(reason);
        },
      },
    );
    return client;
  }

  private add(client: Client): void {
    if (!this.served) return client.close('nothing is served');
    this.clients.add(client);
    this.connectMonitors(client);
    if (!this.isSerial) this.tell({ event: 'clientConnected', client: client.peer.name });
    client.start(this.served.service.accept(client));
  }

  private remove(client: Client, reason: string): void {
    if (this.clients.delete(client)) this.tell({ event: 'clientDisconnected', client: client.peer.name, reason });
  }

  private connectMonitors(client: Client): void {
    const { monitors } = this;
    client.monitor = monitors.size > 0 ? (traffic) => monitors.forEach((monitor) => monitor(traffic)) : undefined;
  }

  private fail(error: FieldError): void {
    this.hangUp(error.message);
    if (error.message === this.error?.message) return;
    this.error = error;
    this.tell({ event: 'listenerDown', error });
  }

  private hangUp(reason = 'the server was stopped or redeployed'): void {
    for (const client of this.clients) client.close(reason);
  }

  private tell(event: ListenerEvent): void {
    for (const observer of this.observers) observer(event);
  }
}
