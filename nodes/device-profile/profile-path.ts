import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { NodeAPI } from 'node-red';

interface ProjectSettings {
  editorTheme?: { projects?: { enabled?: boolean; path?: string } };
  get(name: 'projects'): { activeProject?: string } | undefined;
}

/** Where a relative path may start: at the open Project's folder, then at Node-RED's user directory. */
export function profileFolders(RED: NodeAPI): string[] {
  const { userDir = '.' } = RED.settings;
  const settings = RED.settings as unknown as ProjectSettings;
  const { enabled, path } = settings.editorTheme?.projects ?? {};
  const project = enabled === true ? settings.get('projects')?.activeProject : undefined;
  return project ? [join(path || join(userDir, 'projects'), project), userDir] : [userDir];
}

/** The first that is there. If none is, the first, for the error to name. */
export function profilePath(path: string, folders: readonly string[]): string {
  const paths = folders.map((folder) => resolve(folder, path.trim()));
  return paths.find((each) => existsSync(each)) ?? paths[0] ?? path;
}
