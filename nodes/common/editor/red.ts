import type { EditorRED } from 'node-red';

/** The editor's global API. */
export const RED = (window as unknown as { RED: EditorRED }).RED;
