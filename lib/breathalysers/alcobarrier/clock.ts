import type { Actions } from '../../operations/actions';
import { clockReply, givenTime } from '../../operations/clock';
import { badInput } from '../../base/errors';
import type { TimeZone } from '../../base/time-zone';
import { type Commands, verdictError } from './commands';
import { type Json, textOf } from './json';

/** The moment of a `Date` and a `Time`. The manual gives no form for the log's dates, so the Russian one is taken too. */
export function momentOf(date: unknown, time: unknown, zone: TimeZone): number | null {
  const iso = (textOf(date) ?? '').replace(/^(\d\d?)\.(\d\d?)\.(?:20)?(\d\d)$/, '20$3-$2-$1');
  const match = /^(\d{4})[-.](\d\d?)[-.](\d\d?) (\d\d?):(\d\d?)(?::(\d\d?))?$/.exec(`${iso} ${textOf(time)}`);
  if (!match) return null;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1)
    .map((part) => Number(part ?? 0));
  return zone.fromWall({ year, month, day, hour, minute, second, millisecond: 0 });
}

/** Older modules have only `Date` and `Time`, without seconds. */
function shownBy(answer: Json, zone: TimeZone): number | null {
  const join = (fields: string[], mark: string): string => fields.map((field) => textOf(answer[field])).join(mark);
  const exact = momentOf(join(['Year', 'Month', 'Day'], '-'), join(['Hours', 'Minutes', 'Seconds'], ':'), zone);
  return exact ?? momentOf(answer.Date, answer.Time, zone);
}

export function clockFields(time: number, zone: TimeZone): Record<string, string> {
  const { year, month, day, hour, minute, second } = zone.toWall(time);
  const two = (part: number): string => String(part).padStart(2, '0');
  return {
    ...{ Date: `${year}-${two(month)}-${two(day)}`, Time: `${two(hour)}:${two(minute)}` },
    ...{ Year: String(year), Month: two(month), Day: two(day) },
    ...{ Hours: two(hour), Minutes: two(minute), Seconds: two(second) },
  };
}

export function clockActions(commands: Commands, zone: TimeZone): Actions {
  return {
    readClock: {
      run: async (_payload, { signal }) =>
        clockReply(shownBy(await commands.json({ cmdType: 'getTime' }, signal), zone), zone),
    },
    syncClock: {
      async run(payload, { signal, timeLimit }) {
        const time = givenTime(payload);
        const { year } = zone.toWall(time ?? Date.now());
        if (year < 2000 || year > 2099) throw badInput(`time must be in the years 2000 to 2099, not ${year}.`);
        const answer = await commands.json(
          () => ({ cmdType: 'setTime', ...clockFields(time ?? Date.now(), zone) }),
          signal,
          timeLimit,
        );
        const error = verdictError('setTime', answer.Result, answer);
        if (error) throw error;
        return clockReply(shownBy(answer, zone), zone);
      },
    },
  };
}
