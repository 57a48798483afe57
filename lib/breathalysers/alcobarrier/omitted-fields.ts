// A change of status holds only what changed, so a field that it lacks may be unchanged, or may be gone.
import { type Json, numberOf, objectOf } from './json';
import { CODE } from './status';

const WITH_DETAIL = [CODE.fault, CODE.checking, CODE.testing];
const WITH_READING = [CODE.pass, CODE.fail];
/** The field that tells whether two objects are of the same state or card. */
const IDENTITIES = { AnalyzerStat: 'Code', WiegandIN: 'WiegandLSB', WiegandOUT: 'WiegandLSB' };

function isUnclear(key: string, given: Json, old: Json): boolean {
  // A short card has no high half at all, and a long one's may equal the last card's.
  if (key !== 'AnalyzerStat') return 'WiegandLSB' in given && !('WiegandMSB' in given) && !!numberOf(old.WiegandMSB);
  const code = numberOf(given.Code);
  if (code === null || code === numberOf(old.Code)) return false;
  return WITH_DETAIL.includes(code) ? !('AdCode' in given) : WITH_READING.includes(code) && !('Result' in given);
}

/** Fills in what one stream's changes leave out. */
export class OmittedFields {
  private unit: Json = {};

  /** `ask` gives the whole status, or nothing if it can't be had at once. */
  constructor(private readonly ask: () => Promise<Json | undefined>) {}

  async fillIn(change: Json, status: Json | undefined): Promise<Json> {
    const filled = { ...change };
    let whole: Json | undefined;
    for (const [key, identity] of Object.entries(IDENTITIES)) {
      const given = objectOf(change[key]);
      if (!status || !given || !isUnclear(key, given, objectOf(status[key]) ?? {})) continue;
      const present = objectOf((whole ??= await this.ask())?.[key]);
      if (numberOf(present?.[identity]) === numberOf(given[identity])) filled[key] = { ...present, ...given };
    }
    const analyser = objectOf(filled.AnalyzerStat);
    const { UnitEN, UnitRU } = analyser ?? {};
    // The unit is a setting, and a change of settings restarts the analyser.
    if ([CODE.setup, CODE.startingUp].includes(numberOf(analyser?.Code) ?? -1)) this.unit = {};
    else if (UnitEN ?? UnitRU) this.unit = { UnitEN, UnitRU };
    else if (analyser && 'Result' in analyser) filled.AnalyzerStat = { ...analyser, ...this.unit };
    return filled;
  }
}
