export interface GridRow {
  id: string;
  label: string;
  field: JQuery;
  afterLabel?: JQuery;
  afterField?: JQuery;
}

/** Fields under a heading, for labels too long for a form's usual column. */
export function fieldGrid(heading: string, rows: GridRow[]): JQuery[] {
  if (rows.length === 0) return [];
  const cells = rows.flatMap(({ id, label, field, afterLabel, afterField }) => [
    $('<label>')
      .attr('for', id)
      .text(`${label} `)
      .append(afterLabel ?? []),
    $('<div>').append(field.attr({ id }), afterField ?? []),
  ]);
  return [$('<div class="fieldline-heading">').text(heading), $('<div class="fieldline-grid">').append(cells)];
}
