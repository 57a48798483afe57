import { PointsText } from '../../../../lib/loading/editing/points-text';
import type { Fault } from '../../editor-api';
import { textOf } from '../fields';
import { note, smallButton } from '../widgets';
import type { Translator } from '../words';
import type { Cell, CellMaker, PointColumn } from './cells';
import { Grid } from './grid';
import { type Row, Rows } from './rows';
import { addTableStyle } from './style';

/** So many are in view on any screen, and need no search. */
const FEW_ROWS = 6;

export interface TableLayout {
  /** The section of the profile whose points are shown. */
  section: string;
  /** That section's protocol, as users know it. */
  protocol: string;
  otherSections: string[];
  columns: PointColumn[];
  /** What is shown below the table for the chosen row. */
  panel: CellMaker;
}

export interface TableListener {
  onEdit(text: string): void;
  /** Other rows are in view, or another one is chosen. */
  onLook(): void;
}

/** A profile's points as a table of fields. Every edit goes straight into the text, which stays the only copy. */
export class PointTable {
  current: Row | undefined;
  private rows: Rows | undefined;
  private shownText: string | undefined;
  private faults = new Map<string | undefined, Fault>();
  private faultIcon = '';
  /** It can be undone until the next edit. */
  private removal: { name: string; before: string; after: string | undefined } | undefined;
  private panelCell: Cell | undefined;
  private readonly grid: Grid;
  private readonly search = $('<input type="text" id="fieldline-table-search">');
  private readonly bar = $('<div class="fieldline-bar">');
  private readonly frame = $('<div id="fieldline-table-rows">');
  private readonly notes = $('<div id="fieldline-table-notes">');
  private readonly panel = $('<div id="fieldline-table-panel" class="fieldline-panel">');

  constructor(
    private readonly node: Translator,
    place: JQuery,
    private readonly layout: TableLayout,
    private readonly listener: TableListener,
  ) {
    addTableStyle();
    const ends: PointColumn[] = [
      { id: 'fault', heading: '', width: 18, cell: (row) => this.faultCell(row) },
      { id: 'remove', heading: '', width: 26, cell: (row) => this.removeCell(row) },
    ];
    this.grid = new Grid(this.frame, [...layout.columns, ...ends], {
      change: () => this.edited(),
      select: (row) => this.select(row),
      scroll: () => listener.onLook(),
    });
    const hint = node._('common.table.search');
    this.search.attr({ placeholder: hint, 'aria-label': hint }).on('input', () => this.filter());
    const add = $('<button type="button" id="fieldline-table-add" class="red-ui-button">')
      .text(` ${node._('common.table.add')}`)
      .prepend('<i class="fa fa-plus"></i>')
      .on('click', () => this.goToRow(this.rows?.all.at(-1)));
    this.panel.on('change', () => this.edited());
    place.append(this.bar.append(this.search, add), this.frame, this.notes, this.panel);
  }

  get rowsInView(): Row[] {
    return this.grid.rowsDrawn;
  }

  /** Whether a table is of use for the text that was last shown: it has points, or is only beginning. */
  get isOfUse(): boolean {
    return this.rows !== undefined && (this.rows.all.length > 1 || this.isBeginning);
  }

  private get isBeginning(): boolean {
    return !this.layout.otherSections.some((name) => this.rows?.text.has(name));
  }

  show(text: string): void {
    if (text === this.shownText) return this.list();
    this.shownText = text;
    const read = PointsText.read(text, this.layout.section);
    this.rows = read && new Rows(read);
    this.faults.clear();
    this.search.val('');
    this.filter();
    this.select(this.rows?.all[0]);
  }

  showFaults(faults: Fault[], warnings: Fault[]): void {
    // A profile has warnings only once it has no faults.
    this.faultIcon = faults.length > 0 ? 'fa fa-times-circle' : 'fa fa-exclamation-triangle';
    this.faults = new Map([...faults, ...warnings].reverse().map((fault) => [fault.point, fault]));
    this.update();
  }

  update(): void {
    this.grid.update();
    this.panelCell?.update();
  }

  /** False if the table has no such point. */
  goTo(name: string | undefined): boolean {
    const row = this.rows?.all.find((each) => each.point && each.name === name);
    this.goToRow(row);
    return row !== undefined;
  }

  lineOf({ point }: Row): number | undefined {
    return point && this.rows?.text.lineOf(point);
  }

  /** Takes in what is still being typed, also a last row that lacks its address. */
  finish(): void {
    this.frame.add(this.panel).find(':focus')[0]?.blur();
    const last = this.rows?.all.at(-1);
    if (!last || last.isBlank) return;
    last.join();
    this.edited();
  }

  private goToRow(row: Row | undefined): void {
    if (!row) return;
    this.search.val('');
    this.list();
    this.grid.focus(row, this.layout.columns[0]?.id ?? '');
  }

  private select(row: Row | undefined): void {
    if (row === this.current) return;
    // A field of the panel that is being typed in belongs to the row that was chosen until now.
    this.panel.find(':focus')[0]?.blur();
    this.current = row;
    this.grid.mark(row);
    this.panelCell = row && this.layout.panel(row);
    this.panelCell?.update();
    this.panel.empty().append(this.panelCell?.element ?? []);
    this.listener.onLook();
  }

  private edited(): void {
    const text = this.rows?.text.text;
    if (text !== undefined && text !== this.shownText) this.listener.onEdit((this.shownText = text));
    this.list();
    this.panelCell?.update();
  }

  private filter(): void {
    this.frame.scrollTop(0);
    this.list(false);
    this.listener.onLook();
  }

  private list(keepCurrent = true): void {
    const { node, rows } = this;
    const all = rows?.all ?? [];
    const words = textOf(this.search.val()).toLowerCase().split(/\s+/).filter(Boolean);
    const matches = (row: Row): boolean => {
      if (!row.point || (keepCurrent && row === this.current)) return true;
      const text = JSON.stringify([row.name, Object.values(row.fields)]).toLowerCase();
      return words.every((word) => text.includes(word));
    };
    this.bar.toggle(all.length > FEW_ROWS || words.length > 0);
    this.frame.add(this.panel).toggle(rows !== undefined);
    this.grid.show(words.length > 0 ? all.filter(matches) : [...all]);
    const remark = !rows ? 'unreadable' : all.length === 1 && !this.isBeginning && 'noPoints';
    const { protocol } = this.layout;
    this.notes.empty().append(remark ? note('info', node._(`common.table.${remark}`, { protocol })) : []);
    if (this.removal?.after !== rows?.text.text) this.removal = undefined;
    if (this.removal) this.notes.append(this.undoNote(this.removal.name, this.removal.before));
  }

  private undoNote(name: string, text: string): JQuery {
    const undo = smallButton(this.node._('common.table.undo'), () => {
      this.show(text);
      this.goTo(name);
      this.listener.onEdit(text);
    });
    return note('info', `${this.node._('common.table.removed')} ${name}`, undo);
  }

  private faultCell(row: Row): Cell {
    const element = $('<i>');
    return {
      element,
      update: () => {
        const fault = row.point && this.faults.get(row.name);
        element.attr({ class: fault ? this.faultIcon : '', title: fault?.message ?? '' });
      },
    };
  }

  private removeCell(row: Row): Cell {
    const title = this.node._('common.table.remove');
    const element = $('<button type="button" class="fieldline-icon"><i class="fa fa-trash-o"></i></button>');
    element.attr({ title, 'aria-label': title }).on('click', () => {
      const index = this.rows?.all.indexOf(row) ?? 0;
      const before = this.rows?.text.text;
      this.rows?.remove(row);
      this.select(this.rows?.all[index]);
      if (row.point && before) this.removal = { name: row.name, before, after: this.rows?.text.text };
      this.edited();
    });
    return { element, update: () => element.css('visibility', row.isBlank || row.point?.hasAnchor ? 'hidden' : '') };
  }
}
