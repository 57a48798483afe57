import type { Cell, PointColumn } from './cells';
import type { Row } from './rows';

/** The style sheet gives a row this height, so that a row's place follows from its number. */
export const ROW_HEIGHT = 30;
export const MAX_ROWS_IN_VIEW = 16;
const ROWS_BEYOND_VIEW = 4;

interface Drawn {
  element: JQuery;
  cells: Cell[];
}

/** A scrolling table of fields. Only the rows in and near the view are in the page. */
export class Grid {
  private readonly body = $('<tbody>');
  private readonly table = $('<table>');
  private readonly drawn = new Map<Row, Drawn>();
  private rows: readonly Row[] = [];
  private current: Row | undefined;

  constructor(
    private readonly frame: JQuery,
    private readonly columns: PointColumn[],
    private readonly on: { change(): void; select(row: Row): void; scroll(): void },
  ) {
    const headings = columns.map(({ id, heading, width = '' }) =>
      $('<th>').text(heading).attr('data-column', id).css({ width }),
    );
    this.table.append($('<thead>').append($('<tr>').append(headings)), this.body);
    frame.addClass('fieldline-table fieldline-points').append(this.table);
    frame.on('scroll', () => {
      this.draw();
      on.scroll();
    });
  }

  get rowsDrawn(): Row[] {
    return [...this.drawn.keys()];
  }

  show(rows: readonly Row[]): void {
    this.rows = rows;
    this.draw();
  }

  update(): void {
    for (const [row, { element, cells }] of this.drawn) {
      element.toggleClass('fieldline-current', row === this.current).toggleClass('fieldline-draft', !row.point);
      for (const cell of cells) cell.update();
    }
  }

  mark(row: Row | undefined): void {
    this.current = row;
    this.update();
  }

  /** Scrolls to a row, and puts the cursor in one of its fields. */
  focus(row: Row, column: string): void {
    const top = this.rows.indexOf(row) * ROW_HEIGHT;
    const now = this.frame.scrollTop() ?? 0;
    this.frame.scrollTop(Math.min(top, Math.max(now, top + 2 * ROW_HEIGHT - (this.frame.innerHeight() ?? 0))));
    this.draw();
    this.on.select(row);
    this.drawn.get(row)?.element.find(`[data-column="${column}"] :input`).trigger('focus').trigger('select');
  }

  private draw(): void {
    // A field that is scrolled away must first give up what was typed in it, and that may change the rows.
    const typing = [...this.drawn].find(([, { element }]) => element[0]?.contains(document.activeElement));
    if (typing && !this.near().rows.includes(typing[0])) (document.activeElement as HTMLElement).blur();

    const { first, rows } = this.near();
    for (const [row, { element }] of this.drawn) {
      if (rows.includes(row)) continue;
      this.drawn.delete(row);
      element.remove();
    }
    // Rows that stay are not moved, which would take the cursor out of them.
    let previous: JQuery | undefined;
    for (const row of rows) {
      if (!this.drawn.has(row)) {
        const { element } = this.drawRow(row);
        if (previous) previous.after(element);
        else this.body.prepend(element);
      }
      previous = this.drawn.get(row)?.element;
    }
    const below = this.rows.length - first - rows.length;
    this.body.attr('style', `--above: ${first * ROW_HEIGHT}px; --below: ${below * ROW_HEIGHT}px`);
    this.update();
  }

  private near(): { first: number; rows: Row[] } {
    const top = Math.min(Math.floor((this.frame.scrollTop() ?? 0) / ROW_HEIGHT), this.rows.length - MAX_ROWS_IN_VIEW);
    const first = Math.max(top - ROWS_BEYOND_VIEW, 0);
    return { first, rows: this.rows.slice(first, first + MAX_ROWS_IN_VIEW + 2 * ROWS_BEYOND_VIEW) };
  }

  private drawRow(row: Row): Drawn {
    const element = $('<tr>');
    const cells = this.columns.map(({ id, heading, cell: make }) => {
      const cell = make(row);
      if (heading && cell.element.is(':input')) cell.element.attr('aria-label', heading);
      $('<td>').attr('data-column', id).append(cell.element).appendTo(element);
      return cell;
    });
    element.on('change', () => this.on.change());
    element.on('focusin mousedown', () => this.on.select(row));
    element.on('keydown', 'input[type=text]', (event) => {
      const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const field = event.target as HTMLElement;
      const wasDraft = !row.point;
      field.blur();
      const next = wasDraft && step > 0 ? row : (this.rows[this.rows.indexOf(row) + step] ?? row);
      this.focus(next, field.closest('td')?.dataset.column ?? '');
    });
    const drawn = { element, cells };
    this.drawn.set(row, drawn);
    return drawn;
  }
}
