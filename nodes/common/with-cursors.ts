import { join } from 'node:path';
import type { NodeMessage } from 'node-red';
import type { Actions } from '../../lib/operations/actions';
import type { ArchiveAction } from '../../lib/operations/archive';
import { CursorFiles } from '../../lib/operations/cursor-files';
import { NamedCursors } from '../../lib/operations/named-cursors';
import type { Behaviour } from './input-handler';

/** Gives named cursors to any of a node's devices that has an archive. */
export function withCursors(behaviour: Behaviour, nodeId: string, userDir = '.'): Behaviour {
  const folder = join(userDir, 'fieldline-cursors', encodeURIComponent(nodeId).replaceAll('.', '%2E'));
  const cursors = new NamedCursors(new CursorFiles(folder));
  const actionsFor = behaviour.actions.bind(behaviour);
  /** By the device's own actions, so that an input copies none. */
  const extended = new WeakMap<Actions, Actions>();
  return Object.assign(behaviour, {
    actions(msg: NodeMessage) {
      const actions = actionsFor(msg);
      const { readArchive } = actions;
      if (!readArchive || !('source' in readArchive)) return actions;
      const known = extended.get(actions);
      if (known) return known;
      // A simulator's cursor would make a real device's older records look saved.
      const device = `${behaviour.outputs.isSimulated ? 'simulated ' : ''}${behaviour.deviceOf?.(msg) ?? 'device'}`;
      const all = { ...actions, ...cursors.actionsFor(readArchive as ArchiveAction, device) };
      extended.set(actions, all);
      return all;
    },
  });
}
