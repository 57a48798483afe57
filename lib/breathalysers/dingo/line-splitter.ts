/** The longest message has 65 bytes. */
const MAX_LINE_LENGTH = 256;
/** A line takes a few hundredths of a second, so bytes that are this far apart never belong together. */
const MAX_PAUSE_MS = 2000;

export interface TextLine {
  text: string;
  /** It ended with CR LF, and nothing of it was dropped. */
  whole: boolean;
}

/** Cuts a byte stream into lines. */
export class LineSplitter {
  private pending = '';
  private overlong = false;
  private heardAt = 0;

  add(chunk: Buffer, now: number): TextLine[] {
    const lines: TextLine[] = [];
    if (this.pending && now - this.heardAt > MAX_PAUSE_MS) {
      lines.push({ text: this.pending, whole: false });
      this.clear();
    }
    this.heardAt = now;
    for (const [index, piece] of chunk.toString('latin1').split('\n').entries()) {
      if (index > 0) {
        const text = this.pending.replace(/\r$/, '');
        if (text) lines.push({ text, whole: text !== this.pending && !this.overlong });
        this.clear();
      }
      this.overlong ||= this.pending.length + piece.length > MAX_LINE_LENGTH;
      this.pending += piece.slice(0, MAX_LINE_LENGTH - this.pending.length);
    }
    return lines;
  }

  clear(): void {
    this.pending = '';
    this.overlong = false;
  }
}
