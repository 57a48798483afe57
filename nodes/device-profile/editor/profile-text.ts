import { textOf } from '../../common/editor/fields';
import { RED } from '../../common/editor/red';

/** Node-RED gives Monaco the methods of Ace, beside its own. */
type CodeEditor = ReturnType<typeof RED.editor.createEditor> & { revealLineInCenter?(line: number): void };

/** Node-RED's code editor over the `text` property. It is made, and brought up to date, only when it is shown. */
export class ProfileText {
  private readonly field = $('#node-config-input-text');
  private editor: CodeEditor | undefined;
  private isOutdated = false;

  constructor(private readonly onChange: () => void) {
    // jQuery UI fires this as the closing form is taken apart.
    this.field.on('remove', () => this.editor?.destroy());
  }

  get value(): string {
    return textOf(this.field.val());
  }

  show(): void {
    if (this.isOutdated) this.editor?.setValue(this.value, -1);
    this.isOutdated = false;
    if (this.editor) return this.resize();
    const options = { id: 'fieldline-text', mode: 'ace/mode/yaml', minimap: { enabled: false }, fontSize: 12 };
    const editor = RED.editor.createEditor({ ...options, value: this.value });
    editor.on('change', () => {
      if (this.isOutdated) return;
      this.field.val(editor.getValue());
      this.onChange();
    });
    this.editor = editor;
  }

  set(text: string): void {
    this.field.val(text);
    this.isOutdated = true;
  }

  goTo(line: number): void {
    const { editor } = this;
    // Ace counts lines from 1 here, and scrolls. Node-RED's copy of the method for Monaco does neither.
    editor?.gotoLine(editor.revealLineInCenter ? line - 1 : line, 0, false);
    editor?.revealLineInCenter?.(line);
    editor?.focus();
  }

  resize(): void {
    this.editor?.resize();
  }
}
