import { type Blow, readBlow, type SimulatorOptions } from '../../simulation';
import { badInput } from '../../../base/errors';
import { readBoolean, show } from '../../../base/input';
import { clockFields, momentOf } from '../clock';
import { type Json, objectOf, textOf } from '../json';
import { CODE, INPUTS, OUTPUTS } from '../status';
import { EventLog, LOCAL } from './event-log';

const ANALYSER_SETTINGS = {
  ...{ BlowTimeout: 30, LowResViewTimeout: 3, HightResViewTimeout: 5, PorogValue: 0.15 },
  ...{ DispOn: 1, SoundOn: 1, AlwaysReady: 0, TestBreak: 1, SysTestAfter0: 0, CheckDateVerify: 1 },
  ...{ WaitText: 'Show your card', NullResText: 'Go', LowResText: 'Go', HightResText: 'Stop' },
};
const MODULE_SETTINGS = {
  ...{ DynamicIP: 0, StaticIP: '127.0.0.1', StaticMask: '255.0.0.0', StaticGateway: '0.0.0.0', Port: 80 },
  ...{ Mode: 0, Protocol: 0, LLMNR: 1, Redirect: 0, Auth: 0, RusJSON: 0, EngJSON: 1 },
};
const IDENTITY = {
  Analyzer: {
    SN: '1000001',
    Ver: '2.0',
    ProductionDate: '2026-01-12',
    ValidationDate: '2026-01-20',
    ValidationInterval: '12',
  },
  BC01: { SN: '2000001', Ver: '1.0' },
  EthBlock: {
    SN: '3000001',
    Ver: '2.0',
    HostName: 'ab3000001',
    MAC: '02:00:00:00:00:01',
    IP: '127.0.0.1',
    SubnetMask: '255.0.0.0',
    Gateway: '0.0.0.0',
    User: '',
  },
};
const KEPT_CHANGES = 100;

/** An answer with a status other than 200. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** An analyser with its interface block, and a person who blows in each test. */
export class SimulatedAlcobarrier {
  readonly log = new EventLog();
  readonly settings: Json = { ...ANALYSER_SETTINGS, ...MODULE_SETTINGS };
  readonly status: Json = {
    ...{ AnalyzerStat: { Code: CODE.idle }, BC01Stat: { Code: 1 }, EthBlockStat: { Code: 0 } },
    ...{ AnalyzerTamp: 'On', CoverTamp: 'Norm', ExtTamp: 'Norm' },
    ...Object.fromEntries(Object.values({ ...INPUTS, ...OUTPUTS }).map((field) => [field, 'Off'])),
  };
  /** Told of each change of status. */
  readonly listeners = new Set<(change: Json) => void>();
  private readonly changes: Json[] = [];
  private changeCount = 0;
  private habit: Blow;
  private readonly stepMs: number;
  private clockErrorMs = 0;
  private closed = false;
  private timer: NodeJS.Timeout | undefined;

  constructor({ blow = 'pass', stepMs = 500 }: SimulatorOptions = {}) {
    this.habit = blow;
    this.stepMs = stepMs;
    this.record({ Code: 1 });
  }

  /** Sets what happens in the tests to come, and in one that is waiting for a blow. */
  blow(blow: Blow): void {
    this.habit = blow;
    if (this.analyser.Code === CODE.testing && this.analyser.AdCode === 0) this.after(this.stepMs, () => this.test());
  }

  /** Carries out the payload of a `simulate` action. */
  direct({ blow, card, ...inputs }: Json): void {
    const change: Json = {};
    for (const [name, value] of Object.entries(inputs)) {
      if (!Object.hasOwn(INPUTS, name))
        throw badInput(`simulate takes blow, card and input1 to input4, not ${show(name)}.`);
      change[INPUTS[name as keyof typeof INPUTS]] = readBoolean(name, value) ? 'On' : 'Off';
    }
    if (card !== undefined) {
      const digits = textOf(card) ?? '';
      if (!/^\d{1,20}$/.test(digits) || BigInt(digits) >> 64n)
        throw badInput(`card must be a number of up to 64 bits, not ${show(card)}.`);
      change.WiegandIN = {
        WiegandLSB: Number(BigInt(digits) & 0xffffffffn),
        WiegandMSB: Number(BigInt(digits) >> 32n) || undefined,
      };
    }
    if (blow !== undefined) this.blow(readBlow(blow));
    this.change(change);
  }

  /** The answer to a JSON command. */
  obey({ cmdType, ...given }: Json): Json {
    switch (cmdType) {
      case 'getInf':
        return IDENTITY;
      case 'getStat':
        return this.statusFor(given);
      case 'setInd':
        return Object.fromEntries(Object.entries(given).map(([field, value]) => [field, this.indicate(field, value)]));
      case 'startTest':
        return this.startTest();
      case 'stopTest':
        return this.stopTest();
      case 'getLogInf':
        return this.log.info();
      case 'getLog':
        return { Records: this.log.read(given) ?? fail(422, 'No such record') };
      case 'getConfig':
        return Object.fromEntries(
          Object.entries(this.settings).filter(
            ([field]) => !Array.isArray(given.Filter) || given.Filter.includes(field),
          ),
        );
      case 'setConf':
        return this.configure(given);
      case 'getTime':
        return clockFields(this.now, LOCAL);
      case 'setTime': {
        const time =
          momentOf(given.Date, `${textOf(given.Time)}:${textOf(given.Seconds) ?? 0}`, LOCAL) ?? fail(400, 'Bad time');
        this.clockErrorMs = time - Date.now();
        return { Result: 'Ok', ...clockFields(time, LOCAL) };
      }
      default:
        return fail(400, 'Unknown command');
    }
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private get analyser(): Json {
    return objectOf(this.status.AnalyzerStat) ?? {};
  }

  private get now(): number {
    return Date.now() + this.clockErrorMs;
  }

  private statusFor({ recordID, recordTime }: Json): Json {
    const missed = this.changeCount - Number(recordID);
    const answer = recordID === undefined ? this.status : { Records: missed > 0 ? this.changes.slice(-missed) : [] };
    return recordTime === undefined ? answer : { ...answer, recordID: this.changeCount };
  }

  private indicate(field: string, value: unknown): string {
    const text = textOf(objectOf(value)?.Text);
    if (field === 'DISPLAY') return value === 'Off' || (text !== null && [...text].length <= 32) ? 'Ok' : 'FormatErr';
    if (field === 'BUZZER') return objectOf(value) ? 'Ok' : 'FormatErr';
    if (!Object.values(OUTPUTS).includes(field) || (value !== 'On' && value !== 'Off')) return 'FormatErr';
    if (this.status[field] !== value) this.change({ [field]: value });
    return 'Ok';
  }

  private configure(given: Json): Json {
    if (Object.keys(given).some((field) => !Object.hasOwn(this.settings, field))) fail(400, 'Unknown setting');
    const changed = (part: Json): number =>
      Number(Object.keys(part).some((field) => field in given && given[field] !== this.settings[field]));
    const [AnalyzerParamChange, EthParamChange] = [changed(ANALYSER_SETTINGS), changed(MODULE_SETTINGS)];
    Object.assign(this.settings, given);
    if (AnalyzerParamChange) {
      this.record({ Code: 3, ChangeCode: 0 });
      this.show({ Code: 2 });
    }
    return { Result: 'Ok', AnalyzerParamChange, BC01ParamChange: 0, EthParamChange };
  }

  private startTest(): Json {
    if (this.analyser.Code !== CODE.idle) return { startTest: 'Busy', AnalyzerStat: this.analyser };
    this.step(0, () => this.test());
    return { startTest: 'Ok' };
  }

  private stopTest(): Json {
    const { Code, AdCode } = this.analyser;
    if (Code === CODE.testing && AdCode !== 0) return { stopTest: 'Busy', AnalyzerStat: this.analyser };
    if (Code === CODE.testing) this.giveUp();
    return { stopTest: 'Ok' };
  }

  private test(): void {
    const { habit } = this;
    const seconds = Number(this.settings.BlowTimeout);
    if (habit === 'none') return void (seconds > 0 && this.after(seconds * 1000, () => this.giveUp()));
    if (habit === 'weak') return this.step(2, () => (this.record({ Code: 10 }), this.show({ Code: CODE.broken })));
    const Result = habit === 'pass' ? 0 : Number((Number(this.settings.PorogValue) + 0.27).toFixed(2));
    const finish = (): void => {
      this.record({ Code: habit === 'pass' ? 4 : 5, Result, UnitEN: 'mg/l' });
      this.show({ Code: CODE[habit], Result, UnitEN: 'mg/l' });
    };
    this.step(1, () => this.step(3, finish));
  }

  private giveUp(): void {
    clearTimeout(this.timer);
    this.record({ Code: 6 });
    this.change({ AnalyzerStat: { Code: CODE.noBlow } });
    this.change({ AnalyzerStat: { Code: CODE.idle } });
  }

  private step(AdCode: number, next: () => void): void {
    this.after(this.stepMs, next);
    this.change({ AnalyzerStat: { Code: CODE.testing, AdCode } });
  }

  /** A state that lasts for one step, after which the analyser is idle. */
  private show(AnalyzerStat: Json): void {
    this.after(this.stepMs, () => this.change({ AnalyzerStat: { Code: CODE.idle } }));
    this.change({ AnalyzerStat });
  }

  private change(change: Json): void {
    if (Object.keys(change).length === 0) return;
    Object.assign(this.status, change);
    this.changeCount++;
    if (this.changes.push(change) > KEPT_CHANGES) this.changes.shift();
    for (const listener of this.listeners) listener(change);
  }

  private record(fields: Json): void {
    this.log.add(this.now, fields);
  }

  private after(delayMs: number, step: () => void): void {
    clearTimeout(this.timer);
    if (!this.closed) this.timer = setTimeout(step, delayMs);
  }
}

export function fail(status: number, message: string): never {
  throw new HttpError(status, message);
}
