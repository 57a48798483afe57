// What the editor's list and the scan need of every built-in model. The build stores it, so they compile none.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ProfileHead } from '../profile/format';
import { type Probe, probeOf } from '../protocols/modbus/probe';
import { builtinProfile, MODELS } from './catalogue';

export interface IndexEntry extends Pick<ProfileHead, 'id' | 'title' | 'maker' | 'kind'> {
  probe?: Probe;
}

const INDEX_PATH = join(__dirname, 'index.json');

let index: IndexEntry[] | undefined;

function indexText(): string {
  const entries = MODELS.map((model): IndexEntry => {
    const profile = builtinProfile(model);
    const { id, title, maker, kind } = profile;
    return { id, title, maker, kind, probe: probeOf(profile) };
  });
  return JSON.stringify(entries);
}

export function writeIndex(): void {
  writeFileSync(INDEX_PATH, indexText());
}

export function catalogueIndex(): readonly IndexEntry[] {
  // The tests run the sources, which have no stored index.
  return (index ??= JSON.parse(
    existsSync(INDEX_PATH) ? readFileSync(INDEX_PATH, 'utf8') : indexText(),
  ) as IndexEntry[]);
}

export function builtinProbes(): Probe[] {
  return catalogueIndex().flatMap(({ probe }) => probe ?? []);
}
