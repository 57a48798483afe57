// A property that is a list of names, in a field where commas part them.
import { textOf } from './fields';

/** `names` is the property, which a hand-written flow may give as text. */
export function namesText(names: string[] | string | undefined): string {
  return [names ?? []].flat().join(', ');
}

export function namesIn(field: JQuery): string[] {
  const names = textOf(field.val()).split(',');
  return names.map((name) => name.trim()).filter(Boolean);
}

/** For `oneditsave`. The property stays as it was written unless its field, `#fieldline-<property>`, was changed. */
export function saveNames<Key extends string>(node: Record<Key, string[]>, property: Key): void {
  const field = $(`#fieldline-${property}`);
  if (field.val() !== namesText(node[property])) node[property] = namesIn(field);
}
