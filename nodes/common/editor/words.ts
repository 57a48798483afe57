import { type Title, titleIn, type Value } from '../../../lib/profile/format';
import type { Fault, Model } from '../editor-api';
import { RED } from './red';

/** A node, which looks up the texts of its own catalogue. */
export interface Translator {
  _(key: string, values?: Record<string, string | number>): string;
}

export function userLanguage(): 'en' | 'ru' {
  return RED.i18n.lang().startsWith('ru') ? 'ru' : 'en';
}

export function inUserLanguage(title: Title | undefined): string {
  return titleIn(title, userLanguage()) ?? '';
}

export function modelName({ id, title }: Model): string {
  return inUserLanguage(title) || id;
}

export function faultText(node: Translator, { line, point, message }: Fault): string {
  const place = [line === undefined ? '' : node._('common.atLine', { line }), point].filter(Boolean).join(', ');
  return place ? `${place}: ${message}` : message;
}

export function valueText(value: Value | undefined): string {
  if (value === null || value === undefined) return '—';
  // A long fraction would push the unit out of its cell.
  if (typeof value === 'number' && Math.abs(value) < 1e9) return String(Number(value.toPrecision(9)));
  return Array.isArray(value) ? `[${value.join(', ')}]` : String(value);
}
