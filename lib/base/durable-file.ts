// Writes that outlast a power cut.
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Whenever the power fails, the file is either as it was or whole. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const file = await open(`${path}.tmp`, 'w');
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(`${path}.tmp`, path);
  await syncFolderOf(path);
}

/** A new name is on the disk only once its folder is. Windows and some network shares can't be asked for that. */
export async function syncFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path)).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}
