import { join } from 'node:path';
import type { ArchiveAction } from '../../lib/operations/archive';
import { CursorFiles } from '../../lib/operations/cursor-files';
import { NamedCursors } from '../../lib/operations/named-cursors';
import type { Behaviour } from './input-handler';

function folderOf(nodeId: string, userDir: string): string {
  return join(userDir, 'fieldline-cursors', encodeURIComponent(nodeId).replaceAll('.', '%2E'));
}

/** Gives named cursors to any of a node's devices that has an archive. */
export function withCursors(behaviour: Behaviour, nodeId: string, userDir = '.'): Behaviour {
  const actionsFor = behaviour.actions.bind(behaviour);
  let cursors: NamedCursors | undefined;
  behaviour.actions = (msg) => {
    const actions = actionsFor(msg);
    const { readArchive } = actions;
    if (!readArchive || !('source' in readArchive)) return actions;
    cursors ??= new NamedCursors(new CursorFiles(folderOf(nodeId, userDir)));
    // A simulator's cursor would make a real device's older records look saved.
    const device = `${behaviour.outputs.isSimulated ? 'simulated ' : ''}${behaviour.deviceOf?.(msg) ?? 'device'}`;
    return { ...actions, ...cursors.actionsFor(readArchive as ArchiveAction, device) };
  };
  return behaviour;
}
