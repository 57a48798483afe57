import type { Properties } from '../../lib/breathalysers/card-owner';
import type { Gate } from '../../lib/breathalysers/gate';
import type { Behaviour } from './input-handler';

const MAX_NODES = 1000;

/**
 * Tests that a deploy has ended. The nodes that would log them are stopped by the same deploy, so it is the
 * redeployed node that tells of them.
 */
export class CutTests {
  private readonly byNode = new Map<string, Properties[]>();

  /** Has a node tell of those that it had before, and leave its own behind when it closes. */
  handOver(id: string, gate: Gate, behaviour: Behaviour): Behaviour {
    const { byNode } = this;
    // The nodes downstream may not have been started yet.
    const telling = setImmediate(() => {
      const cut = byNode.get(id) ?? [];
      byNode.delete(id);
      for (const carried of cut)
        gate.watcher.event({ event: 'testAbandoned', payload: { reason: 'redeployed' } }, carried);
    });
    const close = behaviour.close.bind(behaviour);
    return Object.assign(behaviour, {
      close() {
        clearImmediate(telling);
        const cut = [...(byNode.get(id) ?? []), ...gate.openTests];
        if (cut.length > 0 && byNode.size < MAX_NODES) byNode.set(id, cut);
        return close();
      },
    });
  }
}
