import { createHash } from 'node:crypto';
import { messageOf } from '../base/errors';
import { TimeZone } from '../base/time-zone';
import { Expander } from '../profile/expand';
import { describeFault, type Fault, type Path, ProfileError, type Report } from '../profile/faults';
import type { CompiledHead, ProfileHead } from '../profile/format';
import { warnOfClashes } from './layout/clashes';
import { definitionOf, type Maps, type Protocol, PROTOCOLS } from './protocols';
import { resolveSettings } from '../profile/settings';
import type { Source } from './source';
import { checkAgainstSchema } from './validate';
import { warnOfAddresses, warnOfExpressions } from './warnings';

/** A profile, checked and compiled for one set of settings. */
export interface Profile extends CompiledHead, Maps {
  /** The profile as it was written. */
  document: ProfileHead;
  /** What loads, but hardly means what its author meant. */
  warnings: Fault[];
}

type Document = ProfileHead & Partial<Record<Protocol, Record<string, unknown>>>;

const MAX_FAULTS = 1000;
const MAX_WARNINGS = 20;

/** `found` is by the fault's text, as the copies of a repeated point share their faults. */
function reportInto(found: Map<string, Fault>, source: Source, limit = MAX_FAULTS): Report {
  return (path, message) => {
    if (found.size >= limit) return;
    const at = path.indexOf('points');
    const point = at >= 0 && at + 1 < path.length ? String(path[at + 1]) : undefined;
    const fault = { line: source.lineOf(path), point, message };
    found.set(describeFault(fault), fault);
  };
}

/** Throws a ProfileError with every fault that it finds. */
export function compileProfile(source: Source, givenSettings: Record<string, unknown> = {}): Profile {
  const faults = new Map<string, Fault>();
  const report = reportInto(faults, source);
  const stopAtFaults = (): void => {
    if (faults.size > 0) throw new ProfileError([...faults.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0)));
  };

  checkAgainstSchema(source.data, report);
  stopAtFaults();
  const document = source.data as Document;
  const protocols = PROTOCOLS.filter((protocol) => document[protocol]);
  if (protocols.length === 0) report([], `The profile describes no protocol. Add ${PROTOCOLS.join(' or ')}.`);
  const settings = resolveSettings(document.settings ?? {}, givenSettings, report);
  stopAtFaults();

  const expander = new Expander(settings, report);
  const { format, id, title, maker, kind, driver, line, timeZone } = document;
  const head = {
    format,
    id,
    title,
    maker,
    kind,
    driver,
    ...(expander.value({ line, timeZone }, []) as object),
  } as ProfileHead;
  const sections = Object.fromEntries(protocols.map((name) => [name, expander.section(name, document[name] ?? {})]));
  stopAtFaults();

  const reportExpanded: Report = (path, message) => report(originOf(path, expander), message);
  checkAgainstSchema(expander.withoutSharedTables({ ...head, ...sections }), reportExpanded);
  try {
    if (head.timeZone !== undefined) new TimeZone(head.timeZone);
  } catch (error) {
    report(['timeZone'], messageOf(error));
  }
  stopAtFaults();

  const maps = protocols.map((name) => {
    const reportInSection: Report = (path, message) => reportExpanded([name, ...path], message);
    return [name, definitionOf(name).compile(sections[name], settings, reportInSection)];
  });
  stopAtFaults();
  const fingerprint = createHash('sha256')
    .update(JSON.stringify([document, [...settings]]))
    .digest('hex');
  const doubts = new Map<string, Fault>();
  const warn = reportInto(doubts, source, MAX_WARNINGS);
  for (const name of ['line', ...protocols] as const) warnOfExpressions(document[name], [name], warn);
  const compiled = Object.fromEntries(maps) as Maps;
  const warnExpanded: Report = (path, message) => warn(originOf(path, expander), message);
  if (compiled.modbus) warnOfAddresses(compiled.modbus, warnExpanded);
  warnOfClashes(compiled, warnExpanded);
  const warnings = [...doubts.values()];
  return { ...head, ...compiled, document, warnings, settings, fingerprint };
}

/** The factory's line settings, which may differ by protocol. */
export function lineFor(profile: Profile, protocol: Protocol | undefined): Profile['line'] {
  const own = protocol && definitionOf(protocol).lineSettings?.(profile);
  return own ? { ...profile.line, ...own } : profile.line;
}

/** Where something in the expanded profile was written. */
function originOf(path: Path, { origins }: Expander): Path {
  const [section, list, name, ...rest] = path;
  const origin = list === 'points' ? origins.get(`${section}/${name}`) : undefined;
  return origin ? [...origin, ...rest] : path;
}
