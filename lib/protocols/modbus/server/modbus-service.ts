// The Modbus nodes of one listener.
import { badInput } from '../../../base/errors';
import type { Client, ClientHandler } from '../../../line/listener/client';
import type { ServedProtocol, Service } from '../../../line/listener/listener';
import type { Framing } from '../frames/framing';
import { framingFor } from '../frames/framings';
import type { FramingName, ModbusSection } from '../section';
import { ClientSession } from './client-session';
import { type Answer, Call, type UnitHandler, type Units } from './handler';

export interface Claim {
  handler: UnitHandler;
  /** Without them, every unit that no other node has. */
  unitIds: readonly number[] | undefined;
  /** Whether it also answers at units 0 and 255 in Modbus TCP, as a lone device does, and takes broadcasts. */
  isDevice: boolean;
}

export class ModbusService implements Service, Units {
  private readonly claims = new Set<Claim>();
  private readonly byUnit = new Map<number | undefined, UnitHandler>();

  constructor(private readonly framing: Framing) {}

  accept(client: Client): ClientHandler {
    return new ClientSession(client, this.framing, this);
  }

  handlerOf(unitId: number): UnitHandler | undefined {
    if (unitId === 0 && !this.framing.tagged) return this.everybody;
    return this.byUnit.get(unitId) ?? this.loneDevice(unitId) ?? this.byUnit.get(undefined);
  }

  /** Gives the function that frees the units again. */
  add(claim: Claim): () => void {
    const keys = claim.unitIds ?? [undefined];
    for (const key of keys) {
      if (!this.byUnit.has(key)) continue;
      const taken = key === undefined ? 'passes on all units' : `has unit ${key}`;
      throw badInput(`Another node on this listener ${taken} already. Give each node units of its own.`);
    }
    for (const key of keys) this.byUnit.set(key, claim.handler);
    this.claims.add(claim);
    return () => {
      if (this.claims.delete(claim)) for (const key of keys) this.byUnit.delete(key);
    };
  }

  private loneDevice(unitId: number): UnitHandler | undefined {
    if (!this.framing.tagged || (unitId !== 0 && unitId !== 255) || this.claims.size !== 1) return undefined;
    const [only] = this.claims;
    return only?.isDevice ? only.handler : undefined;
  }

  /** Each taker of a broadcast gets a call of its own, as a call has room for one `onAbandoned`. */
  private readonly everybody: UnitHandler = {
    isSecret: (request) => [...this.claims].some(({ handler }) => handler.isSecret?.(request)),
    handle: async (call): Promise<Answer> => {
      const takers = [...this.claims].filter(({ isDevice, unitIds }) => isDevice || (unitIds?.includes(0) ?? true));
      const copies = takers.map(({ handler }) => ({ handler, copy: new Call(call, call.peer, call.waitingSince) }));
      call.onAbandoned = () => copies.forEach(({ copy }) => copy.abandon());
      await Promise.allSettled(copies.map(async ({ handler, copy }) => handler.handle(copy)));
      return undefined;
    },
  };
}

/** Nodes share a listener if their frames are the same. */
export function modbusIn(framing: FramingName, section: ModbusSection = { points: {} }): ServedProtocol<ModbusService> {
  const quirk = framing === 'rtu' && section.swappedCrc ? ` with swappedCrc: ${section.swappedCrc}` : '';
  return {
    name: `Modbus ${framing.toUpperCase()}${quirk}`,
    usualPort: 502,
    create: () => new ModbusService(framingFor(framing, section, 'server')),
  };
}
