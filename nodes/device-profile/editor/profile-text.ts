import { textOf } from '../../common/editor/fields';
import { RED } from '../../common/editor/red';

const STARTER = `format: 1
id: my-device
modbus:
  points:
    temperature: {table: input, address: 0, type: int16, scale: 0.1, unit: °C}
`;

/** Node-RED's code editor over the `text` property. It is made only when it is first shown. */
export class ProfileText {
  private readonly field = $('#node-config-input-text');
  private editor: ReturnType<typeof RED.editor.createEditor> | undefined;

  constructor(private readonly onChange: () => void) {
    // jQuery UI fires this as the closing form is taken apart.
    this.field.on('remove', () => this.editor?.destroy());
  }

  show(withStarter: boolean): void {
    if (this.editor) return;
    if (withStarter && this.field.val() === '') this.field.val(STARTER);
    const options = { id: 'fieldline-text', mode: 'ace/mode/yaml', minimap: { enabled: false }, fontSize: 12 };
    const editor = RED.editor.createEditor({ ...options, value: textOf(this.field.val()) });
    editor.on('change', () => {
      this.field.val(editor.getValue());
      this.onChange();
    });
    this.editor = editor;
  }

  set(text: string): void {
    this.editor?.setValue(text, -1);
    this.field.val(text);
  }

  goTo(line: number): void {
    this.editor?.gotoLine(line, 0, false);
    this.editor?.focus();
  }

  resize(): void {
    this.editor?.resize();
  }
}
