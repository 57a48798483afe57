const LATIN: Record<string, string> = {
  ...{ Вт: 'W', вар: 'var', ВАр: 'var', Вар: 'var', Гц: 'Hz', Ом: 'Ω', Па: 'Pa', бар: 'bar', мин: 'min', л: 'l' },
  ...{ В: 'V', А: 'A', С: 'C', ч: 'h', с: 's', к: 'k', К: 'k', М: 'M', м: 'm', deg: '', ohm: 'Ω', Ohm: 'Ω' },
};
const SPELLINGS = new RegExp(Object.keys(LATIN).join('|'), 'g');

/** Whether two texts name one unit, as kW·h, kwh and кВт·ч do. An absent unit agrees with any. */
export function unitsAgree(a: string | undefined, b: string | undefined): boolean {
  return !a || !b || a === b || plain(a) === plain(b);
}

/** Only a first m keeps its case, which tells milli from mega. */
function plain(unit: string): string {
  const latin = unit.replace(SPELLINGS, (part) => LATIN[part] ?? part).replace(/º/g, '');
  return latin
    .normalize('NFKC')
    .replace(/[\s·⋅*^°]/g, '')
    .replace(/^M/, 'mega')
    .toLowerCase();
}
