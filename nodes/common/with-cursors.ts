import { join } from 'node:path';
import type { NodeMessage } from 'node-red';
import type { ArchiveAction } from '../../lib/operations/archive';
import { CursorFiles } from '../../lib/operations/cursor-files';
import { NamedCursors } from '../../lib/operations/named-cursors';
import type { Behaviour } from './input-handler';

/** Gives named cursors to any of a node's devices that has an archive. */
export function withCursors(behaviour: Behaviour, nodeId: string, userDir = '.'): Behaviour {
  const folder = join(userDir, 'fieldline-cursors', encodeURIComponent(nodeId).replaceAll('.', '%2E'));
  const cursors = new NamedCursors(new CursorFiles(folder));
  const actionsFor = behaviour.actions.bind(behaviour);
  return Object.assign(behaviour, {
    actions(msg: NodeMessage) {
      const actions = actionsFor(msg);
      const { readArchive } = actions;
      if (!readArchive || !('source' in readArchive)) return actions;
      // A simulator's cursor would make a real device's older records look saved.
      const device = `${behaviour.outputs.isSimulated ? 'simulated ' : ''}${behaviour.deviceOf?.(msg) ?? 'device'}`;
      return { ...actions, ...cursors.actionsFor(readArchive as ArchiveAction, device) };
    },
  });
}
