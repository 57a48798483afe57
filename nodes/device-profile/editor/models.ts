import { DEVICE_KINDS } from '../../../lib/profile/format';
import type { Model } from '../../common/editor-api';
import { choose, textOf } from '../../common/editor/fields';
import { ask } from '../../common/editor/server';
import { inUserLanguage, modelName, type Translator } from '../../common/editor/words';

const MAX_ROWS = 12;

/** Nameplates differ in case, spaces and hyphens, and in Latin or Cyrillic letters that look the same. */
function simplified(text: string): string {
  const latin = (letter: string): string => 'abekmhopctx'['авекмнорстх'.indexOf(letter)] ?? letter;
  return text
    .toLowerCase()
    .replaceAll('ё', 'е')
    .replace(/[а-я]/g, latin)
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The list of built-in models, by kind and maker, and the box that narrows it. */
export class ModelList {
  private readonly search = $('#fieldline-model-search');
  private readonly count = $('#fieldline-model-count');
  private models: Model[] = [];

  constructor(
    private readonly node: Translator,
    private readonly select: JQuery,
  ) {}

  async load(): Promise<void> {
    const rank = ({ kind }: Model): number => (kind ? DEVICE_KINDS.indexOf(kind) : DEVICE_KINDS.length);
    this.models = (await ask<Model[]>('models')).sort(
      (a, b) =>
        rank(a) - rank(b) ||
        inUserLanguage(a.maker).localeCompare(inUserLanguage(b.maker)) ||
        modelName(a).localeCompare(modelName(b), undefined, { numeric: true }),
    );
    this.search.on('input', () => this.show());
    this.show();
  }

  private kindOf({ kind }: Model): string {
    return kind ? this.node._(`device-profile.kinds.${kind}`) : '';
  }

  private matches(model: Model, words: string[]): boolean {
    const inBothLanguages = [model.title, model.maker].flatMap((title) =>
      typeof title === 'object' ? [title.en, title.ru] : [title],
    );
    const text = [model.id, model.kind, this.kindOf(model), ...inBothLanguages].map((each) => simplified(each ?? ''));
    return words.every((word) => text.some((each) => each.includes(word)));
  }

  private show(): void {
    const { select } = this;
    const chosen = textOf(select.val());
    const words = textOf(this.search.val()).split(/\s+/).map(simplified).filter(Boolean);
    const found = this.models.filter((model) => this.matches(model, words));
    const isSearching = words.length > 0;
    select.children('[value!=""]').remove();
    const groups = new Map<string, JQuery>();
    // The chosen model stays in the list, so that searching alone changes nothing.
    for (const model of this.models.filter((each) => found.includes(each) || each.id === chosen)) {
      const label = [this.kindOf(model), inUserLanguage(model.maker)].filter(Boolean).join(' · ');
      const group = groups.get(label) ?? $('<optgroup>').attr({ label }).appendTo(select);
      const option = $('<option>').val(model.id).text(modelName(model)).prop('hidden', !found.includes(model));
      groups.set(label, group.append(option));
    }
    for (const group of groups.values()) group.prop('hidden', group.children(':not([hidden])').length === 0);
    select.children('[value=""]').prop('hidden', isSearching);
    // While searching, the list is open, to show what was found.
    const isOpen = isSearching && found.length > 0;
    const rows = Math.min(select.find(':not([hidden])').length, MAX_ROWS);
    select.attr('size', isOpen ? rows : null).css('height', isOpen ? 'auto' : '');
    choose(select, chosen);
    const counts = { found: found.length, all: this.models.length };
    this.count.text(isSearching ? this.node._('device-profile.modelsFound', counts) : '');
  }
}
