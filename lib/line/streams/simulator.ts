/** A simulated device's end of a byte stream. It does its own framing: chunks may be cut anywhere. */
export interface Simulator {
  receive(chunk: Buffer): void;
  close?(): void;
}

/** Connects a simulated device to a stream, on which it answers or speaks unasked through `send`. */
export type SimulatorFactory<S extends Simulator = Simulator> = (send: (bytes: Buffer) => void) => S;

export interface Simulation<S> {
  simulator: S;
  detach: () => void;
}

/** The far end of a simulated line. A device's key begins with its protocol, so one key means one kind of simulator. */
export interface Simulators {
  /** Puts a device on the line, or shares the one that has this key already. */
  attach<S extends Simulator>(deviceKey: string, create: SimulatorFactory<S>): Simulation<S>;
  find(deviceKey: string): Simulator | undefined;
}
