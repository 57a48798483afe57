import type { Model } from '../../common/editor-api';
import { choose, textOf } from '../../common/editor/fields';
import { ask } from '../../common/editor/server';
import { inUserLanguage, modelName } from '../../common/editor/words';

/** Fills the list with the built-in models, by maker. */
export async function listModels(select: JQuery): Promise<void> {
  const models = await ask<Model[]>('models');
  const chosen = textOf(select.val());
  const makerOf = ({ maker }: Model): string => inUserLanguage(maker);
  models.sort((a, b) => makerOf(a).localeCompare(makerOf(b)) || modelName(a).localeCompare(modelName(b)));
  select.children('[value!=""]').remove();
  const groups = new Map([['', select]]);
  for (const model of models) {
    const label = makerOf(model);
    const group = groups.get(label) ?? $('<optgroup>').attr({ label }).appendTo(select);
    groups.set(label, group.append($('<option>').val(model.id).text(modelName(model))));
  }
  choose(select, chosen);
}
