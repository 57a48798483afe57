import type { MapReport, MapRow } from '../../common/editor-api';
import { Table } from '../../common/editor/table';
import { smallButton, span } from '../../common/editor/widgets';
import type { Translator } from '../../common/editor/words';
import { choiceField, labelOf, type OnChoice } from './assumptions';

const LINE_PX = 46;
const COLUMN_PX = 132;

/** A map's own rows and cells, with a list under each heading that says what the column is taken for. */
export class MapGrid {
  constructor(
    private readonly node: Translator,
    private readonly place: JQuery,
    private readonly onChoice: OnChoice,
  ) {}

  hide(): void {
    this.place.empty();
  }

  show(report: MapReport): void {
    const { rows } = report;
    const scrolled = this.place.find('.fieldline-table').scrollLeft() ?? 0;
    this.hide();
    if (rows.length === 0) return;
    const widthOf = ({ cells, columns = [] }: MapRow): number =>
      Math.max(columns.length, cells.map(Boolean).lastIndexOf(true) + 1);
    const width = rows.reduce((most, row) => Math.max(most, widthOf(row)), 1);
    const frame = $('<div>');
    this.place.append($('<div class="fieldline-heading">').text(this.node._('device-profile.mapFile')), frame);
    const columns = [{ heading: '', width: `${LINE_PX}px` }, ...Array.from({ length: width }, () => ({ heading: '' }))];
    new Table<MapRow>(frame, columns, (row) => [this.lineOf(row, report), ...this.cellsOf(row, width, report)]).show(
      rows,
    );
    frame.children('table').css('min-width', LINE_PX + width * COLUMN_PX);
    frame.scrollLeft(scrolled);
  }

  private lineOf({ line, kind }: MapRow, { assumptions }: MapReport): JQuery {
    const mayHead = assumptions.some(({ option, choices }) => option === 'headings' && choices.includes(String(line)));
    if (!mayHead || kind === 'heading') return span(line ? String(line) : '', 'fieldline-dim');
    const button = smallButton(String(line), () => this.onChoice('headings', String(line)));
    return button.attr('title', this.node._('device-profile.takeAsHeadings'));
  }

  private cellsOf({ kind, cells, columns = [] }: MapRow, width: number, report: MapReport): JQuery[] {
    const style = kind === 'fault' ? 'fieldline-error' : kind === 'point' || kind === 'heading' ? '' : 'fieldline-dim';
    const isAlone = columns.length === 0 && !cells.slice(1).some(Boolean);
    return Array.from({ length: isAlone ? 1 : width }, (_, index) => {
      const text = cells[index] ?? '';
      const column = columns[index];
      if (!column) return span(text, style);
      const { option, field: value } = column;
      const ambiguous = report.assumptions.some((each) => each.option === option && each.ambiguous);
      const select = choiceField(this.node, { option, value, choices: report.fields, ambiguous }, this.onChoice);
      select.attr({ 'aria-label': labelOf(this.node, option), 'data-option': option });
      const heading = text || String(index + 1);
      return $('<div>').attr('title', heading).append($('<b>').text(heading), select);
    });
  }
}
