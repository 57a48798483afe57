import type { MapReport, MapRow } from '../../common/editor-api';
import { textOf } from '../../common/editor/fields';
import { explain, latestOnly } from '../../common/editor/server';
import { Table } from '../../common/editor/table';
import { debounced, note, span } from '../../common/editor/widgets';
import { faultText, inUserLanguage, type Translator } from '../../common/editor/words';
import { assumptionFields, questionFields, withFieldName } from './assumptions';
import { MapGrid } from './map-grid';

const FAULTS_SHOWN = 200;
/** In base64, this is what fits Node-RED's usual limit of 5 MB for a request. */
const MAX_FILE_BYTES = 3.5 * 1024 * 1024;

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(textOf(reader.result).replace(/^[^,]*,?/, ''));
    reader.onerror = () => reject(new Error(reader.error?.message));
    reader.readAsDataURL(file);
  });
}

/** Turns a pasted or uploaded register map into a profile, with a preview of each row. */
export class MapImport {
  private readonly pasted = $('#fieldline-map-text');
  private readonly notes = $('#fieldline-map-notes');
  private readonly preview = $('#fieldline-map-preview');
  private readonly assumptions = $('#fieldline-map-assumptions');
  private readonly questions = $('#fieldline-map-questions');
  private readonly grid: MapGrid;
  private readonly useButton = $('#fieldline-map-use');
  private readonly table: Table<MapRow>;
  private readonly convert = latestOnly<MapReport>(
    'register-map',
    (report) => this.show(report),
    (error) => this.refuse(explain(this.node, error)),
  );
  /** A file goes to the server as bytes, since its encoding is one of the assumptions. */
  private file: { base64: string; fileName: string } | undefined;
  private options: Record<string, string> = {};
  private report: MapReport | undefined;

  constructor(
    private readonly node: Translator,
    onUse: (yaml: string) => void,
  ) {
    const heading = (name: string): string => node._(`device-profile.columns.${name}`);
    const columns = [
      { heading: '#', width: '34px' },
      { heading: heading('point') },
      { heading: heading('address'), width: '112px' },
      { heading: heading('type'), width: '72px' },
      { heading: heading('scale'), width: '64px' },
      { heading: node._('common.columns.unit'), width: '64px' },
      { heading: node._('common.columns.access'), width: '68px' },
    ];
    this.table = new Table(this.preview.children(), columns, (row) => this.cellsOf(row));
    this.preview.prepend($('<p class="fieldline-heading">').text(node._('device-profile.mapPoints')));
    this.grid = new MapGrid(node, $('#fieldline-map-grid'), (option, value) => this.choose(option, value));

    const picker = $<HTMLInputElement>('#fieldline-map-file');
    const convertSoon = debounced(() => this.request());
    this.pasted.on('input', () => {
      if (this.file || this.pasted.val() === '') this.options = {};
      this.file = this.report = undefined;
      $('#fieldline-map-name').empty();
      convertSoon();
    });
    $('#fieldline-map-upload').on('click', () => picker.trigger('click'));
    picker.on('change', ({ target }) => {
      const file = target.files?.[0];
      if (file) this.upload(file).catch((error) => this.refuse(explain(node, error)));
      picker.val('');
    });
    this.useButton.on('click', () => this.report && onUse(this.report.yaml));
  }

  /** What to store if the form is saved now. A faulty map is stored as it is, so that no row is dropped unseen. */
  get result(): { text: string; settings: object } | undefined {
    const { report } = this;
    if (report?.faults.length === 0) return { text: report.yaml, settings: {} };
    const text = this.file ? (report?.text ?? '') : textOf(this.pasted.val());
    // With an id it is a new map, which does not load while a question is open.
    const id = report?.assumptions.find(({ option }) => option === 'id')?.value ?? 'my-device';
    const settings = { id, ...(this.file ? report?.textOptions : this.options) };
    return text.trim() === '' ? undefined : { text, settings };
  }

  private async upload(file: File): Promise<void> {
    if (file.size > MAX_FILE_BYTES) return this.refuse(this.node._('common.failures.tooLarge'));
    if (/\.(xls|ods|pdf|docx?)$/i.test(file.name)) return this.refuse(this.node._('device-profile.notCsv'));
    $('#fieldline-map-name').text(file.name);
    this.pasted.val('');
    this.file = { base64: await base64Of(file), fileName: file.name };
    this.options = {};
    this.request();
  }

  private choose(option: string, value: string): void {
    const { options, report } = this;
    if (option === 'sheet') delete options.headings;
    // A field has one column, so the one that had it gives it up.
    const headings = report?.rows.find(({ columns }) => columns?.some((column) => column.option === option));
    for (const other of headings?.columns ?? [])
      if (value !== 'unused' && options[other.option] === value) delete options[other.option];
    options[option] = value;
    this.request();
  }

  private request(): void {
    this.report = undefined;
    this.useButton.prop('disabled', true);
    this.convert({ ...(this.file ?? { text: this.pasted.val() }), options: this.options });
  }

  private clear(): void {
    this.report = undefined;
    this.notes.add(this.assumptions).add(this.questions).empty();
    this.preview.hide();
    this.useButton.prop('disabled', true);
  }

  private refuse(text: string): void {
    this.clear();
    this.grid.hide();
    this.notes.append(note('error', text));
  }

  private show(report: MapReport): void {
    const { node } = this;
    const { rows, faults, assumptions, unheeded } = report;
    if (unheeded.length > 0) {
      // They were answers about other text, or other headings.
      for (const option of unheeded) delete this.options[option];
      return this.request();
    }
    const focused = document.activeElement?.id;
    this.clear();
    if (!this.file && textOf(this.pasted.val()).trim() === '') return this.grid.hide();
    this.report = report;
    const points = rows.filter(({ point }) => point).length;
    const unused = [...new Set(rows.flatMap((row) => row.unused ?? []))].join(', ');
    const open = assumptions.filter(({ ambiguous }) => ambiguous);
    const others = faults.filter(({ question }) => !open.some(({ option }) => option === question?.option));
    this.notes.append(
      faults.length === 0 ? note('good', node._('device-profile.valid', { counts: points })) : [],
      open.length > 0 ? note('warning', node._('device-profile.openQuestions', { number: open.length })) : [],
      others.slice(0, FAULTS_SHOWN).map((fault) => note('error', faultText(node, withFieldName(node, fault)))),
      unused ? note('info', node._('device-profile.unusedColumns', { unused })) : [],
    );
    const choose = (option: string, value: string): void => this.choose(option, value);
    this.questions.append(questionFields(node, open, faults, choose));
    this.grid.show(report);
    const entries = rows.filter(({ kind }) => !['title', 'heading', 'section'].includes(kind));
    this.preview.toggle(entries.length > 0);
    this.table.show(entries);
    // The grid has the columns.
    const settled = assumptions.filter(({ option, ambiguous }) => !ambiguous && !option.startsWith('column:'));
    this.assumptions.append(assumptionFields(node, settled, choose));
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    this.useButton.prop('disabled', !report.usable);
    const givesUpRows = report.usable && faults.length > 0;
    this.useButton.find('span').text(node._(`device-profile.${givesUpRows ? 'useGoodRows' : 'useMap'}`));
  }

  private cellsOf({ line, kind, text, name = '', point }: MapRow): (string | JQuery)[] {
    const number = span(String(line), 'fieldline-dim');
    if (!point) {
      const failed = kind === 'point' || kind === 'fault';
      const what = this.node._(`device-profile.rows.${failed ? 'fault' : kind}`);
      return [number, span(`${what}: ${text}`, failed ? 'fieldline-error' : 'fieldline-dim')];
    }
    const { table = '', address = '', bit, type = '', scale = '', unit = '', writable, title } = point;
    return [
      number,
      $('<span>').append(span(name, 'fieldline-code'), '\n<br>', span(inUserLanguage(title), 'fieldline-dim')),
      `${table} ${address}${bit === undefined ? '' : `.${bit}`}`,
      type,
      String(scale),
      unit,
      this.node._(`common.access.${point.role === 'command' ? 'write' : writable ? 'both' : 'read'}`),
    ];
  }
}
