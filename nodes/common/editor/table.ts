export interface Column {
  heading: string;
  /** A CSS width. Columns without one share the rest. */
  width?: string;
}

const ROWS_AT_ONCE = 60;

/** A scrolling table that draws rows only as the user nears them, so that thousands cost no more than a screenful. */
export class Table<Item> {
  private readonly body = $('<tbody>');
  private items: readonly Item[] = [];
  private drawn = 0;

  constructor(
    private readonly frame: JQuery,
    private readonly columns: Column[],
    private readonly cellsOf: (item: Item) => (string | JQuery)[],
  ) {
    const headings = columns.map(({ heading, width = '' }) => $('<th>').text(heading).css({ width }));
    frame
      .addClass('fieldline-table')
      .append($('<table>').append($('<thead>').append($('<tr>').append(headings)), this.body));
    frame.on('scroll', ({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) => {
      if (scrollHeight - scrollTop < 3 * clientHeight) this.drawMore();
    });
  }

  show(items: readonly Item[]): void {
    this.items = items;
    this.drawn = 0;
    this.body.empty();
    this.drawMore();
    this.frame.scrollTop(0);
  }

  private drawMore(): void {
    for (const item of this.items.slice(this.drawn, (this.drawn += ROWS_AT_ONCE))) {
      const cells = this.cellsOf(item).map((content) => {
        const cell = typeof content === 'string' ? $('<td>').text(content) : $('<td>').append(content);
        return cell.attr('title', cell.text());
      });
      // A row with fewer cells than there are columns gives the rest of its width to the last.
      cells.at(-1)?.attr('colspan', this.columns.length - cells.length + 1);
      this.body.append($('<tr>').append(cells));
    }
  }
}
