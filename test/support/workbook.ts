import Zip from 'adm-zip';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** Rows of texts and numbers as a sheet's XML. */
export const sheetData = (rows) => {
  const cell = (value) =>
    typeof value === 'number' ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  return `<sheetData>${rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')}</sheetData>`;
};

/** An xlsx file, laid out as ECMA-376 has it. `sheets` and `parts` (sharedStrings, styles) hold XML by name. */
export function workbook(sheets, parts = {}) {
  const zip = new Zip();
  const add = (path, xml) => zip.addFile(`xl/${path}`, Buffer.from(xml));
  const relation = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  names.forEach((name, at) => add(`worksheets/${at}.xml`, `<worksheet>${sheets[name]}</worksheet>`));
  for (const [type, xml] of Object.entries(parts)) add(`${type}.xml`, xml);
  const relations = [
    ...names.map((_, at) => relation(`s${at}`, 'worksheet', `worksheets/${at}.xml`)),
    ...Object.keys(parts).map((type) => relation(type, type, `/xl/${type}.xml`)),
  ];
  add('_rels/workbook.xml.rels', `<Relationships>${relations.join('')}</Relationships>`);
  const list = names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`).join('');
  add('workbook.xml', `<workbook xmlns:r="${RELATIONS}"><sheets>${list}</sheets></workbook>`);
  return zip.toBuffer();
}
