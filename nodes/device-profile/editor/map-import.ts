import type { MapReport, MapRow } from '../../common/editor-api';
import { textOf } from '../../common/editor/fields';
import { explain, latestOnly } from '../../common/editor/server';
import { Table } from '../../common/editor/table';
import { debounced, note, span } from '../../common/editor/widgets';
import { faultText, inUserLanguage, type Translator } from '../../common/editor/words';
import { assumptionFields } from './assumptions';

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
  private readonly useButton = $('#fieldline-map-use');
  private readonly table: Table<MapRow>;
  private readonly convert = latestOnly<MapReport>(
    'register-map',
    (report) => this.show(report),
    (error) => this.refuse(explain(this.node, error)),
  );
  /** A file goes to the server as bytes, since its encoding is one of the assumptions. */
  private file: { base64: string } | undefined;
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
      { heading: heading('address'), width: '92px' },
      { heading: heading('type'), width: '60px' },
      { heading: heading('scale'), width: '52px' },
      { heading: node._('common.columns.unit'), width: '46px' },
      { heading: node._('common.columns.access'), width: '56px' },
    ];
    this.table = new Table(this.preview.children(), columns, (row) => this.cellsOf(row));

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
    const settings = Object.fromEntries(Object.entries(this.options).filter(([option]) => option !== 'encoding'));
    return text.trim() === '' ? undefined : { text, settings };
  }

  private async upload(file: File): Promise<void> {
    if (file.size > MAX_FILE_BYTES) return this.refuse(this.node._('common.failures.tooLarge'));
    if (/\.(xlsx?|ods|pdf|docx?)$/i.test(file.name)) return this.refuse(this.node._('device-profile.notCsv'));
    $('#fieldline-map-name').text(file.name);
    this.pasted.val('');
    this.file = { base64: await base64Of(file) };
    this.options = {};
    this.request();
  }

  private request(): void {
    this.report = undefined;
    this.useButton.prop('disabled', true);
    this.convert({ ...(this.file ?? { text: this.pasted.val() }), options: this.options });
  }

  private clear(): void {
    this.report = undefined;
    this.notes.add(this.assumptions).empty();
    this.preview.hide();
    this.useButton.prop('disabled', true);
  }

  private refuse(text: string): void {
    this.clear();
    this.notes.append(note('error', text));
  }

  private show(report: MapReport): void {
    const { node } = this;
    const { rows, faults, assumptions } = report;
    this.clear();
    if (!this.file && textOf(this.pasted.val()).trim() === '') return;
    this.report = report;
    const points = rows.filter(({ point }) => point).length;
    const unused = [...new Set(rows.flatMap((row) => row.unused ?? []))].join(', ');
    this.notes.append(
      faults.length === 0 ? note('good', node._('device-profile.valid', { counts: points })) : [],
      faults.slice(0, FAULTS_SHOWN).map((fault) => note('error', faultText(node, fault))),
      unused ? note('info', node._('device-profile.unusedColumns', { unused })) : [],
    );
    this.preview.toggle(rows.length > 0);
    this.table.show(rows);
    this.assumptions.append(
      assumptionFields(node, assumptions, (option, value) => {
        this.options[option] = value;
        this.request();
      }),
    );
    this.useButton.prop('disabled', points === 0 || assumptions.some(({ ambiguous }) => ambiguous));
    this.useButton.find('span').text(node._(`device-profile.${faults.length > 0 ? 'useGoodRows' : 'useMap'}`));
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
