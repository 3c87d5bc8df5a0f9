/** The specification as text, with completion of port names and errors marked in place. */

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { StreamLanguage } from '@codemirror/language';
import { Compartment, EditorState } from '@codemirror/state';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import type { Diagnostic, Port } from '../api';
import { element } from '../view/dom';
import { baseExtensions, markDiagnostics, mountEditor, offsetOf } from '../view/editor-base';

const WORDS: Record<string, string> = {
  assert: 'a condition that must hold',
  assertions: 'those in the design',
  assume: 'a condition on the inputs',
  clock: 'the inputs that tick',
  initially: 'a reset, for claims for all time',
  let: 'name a value',
  when: 'done@1..9: a claim',
  signed: '(x)',
  unsigned: '(x)',
  abs: '(x)',
  min: '(x, y)',
  max: '(x, y)',
  clamp: '(x, low, high)',
};

const LANGUAGE = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^\/\/.*/)) return 'comment';
    if (stream.match(/^\d[\w']*/)) return 'number';
    if (stream.match(/^[\w$]+(\.[\w$]+)*/)) return Object.hasOwn(WORDS, stream.current()) ? 'keyword' : null;
    stream.next();
    return null;
  },
});

export class SpecEditor {
  readonly element = element('div', { class: 'spec-editor' });
  ports: Port[] = [];
  private readonly hint = new Compartment();
  private readonly view: EditorView;
  private setting = false;

  constructor(onChange: (text: string) => void) {
    const extensions = [
      baseExtensions('Specification'),
      LANGUAGE,
      EditorView.lineWrapping,
      autocompletion({ override: [(context) => this.complete(context)], icons: false }),
      keymap.of([{ key: 'Tab', run: acceptCompletion }]),
      this.hint.of([]),
      EditorView.updateListener.of(
        ({ docChanged, state }) => docChanged && !this.setting && onChange(state.doc.toString()),
      ),
    ];
    this.view = mountEditor(this.element, EditorState.create({ extensions }));
  }

  /** This is not reported as a change. */
  setText(insert: string): void {
    this.setting = true;
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, selection: { anchor: 0 } });
    this.setting = false;
  }

  /** What shows while the text is empty. */
  setHint(text: string): void {
    this.view.dispatch({ effects: this.hint.reconfigure(placeholder(text)) });
  }

  mark(diagnostics: Diagnostic[]): void {
    markDiagnostics(
      this.view,
      diagnostics.filter(({ file }) => file === '<spec>'),
    );
  }

  reveal(line = Infinity, column = Infinity): void {
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state, line, column) }, scrollIntoView: true });
    this.view.focus();
  }

  private complete(context: CompletionContext): CompletionResult | null {
    const word = context.matchBefore(/[\w$]*/);
    if (!word || /^\d/.test(word.text) || (word.text === '' && !context.explicit)) return null;
    // The names inside the design are not known here.
    if (context.matchBefore(/\.[\w$]*/)) return null;
    // A name that is complete needs no list, which would take the Enter that ends the line.
    if (!context.explicit && this.ports.some(({ name }) => name === word.text)) return null;
    const ports = this.ports
      .filter(({ clock }) => !clock)
      .map(({ name, direction, signed, width }): Completion => ({
        label: name,
        apply: /^[a-z_][\w$]*$/i.test(name) ? name : `\\${name} `,
        detail: `${direction}, ${width} ${width === 1 ? 'bit' : 'bits'}${signed ? ', signed' : ''}`,
        boost: 1,
      }));
    return {
      from: word.from,
      options: [...ports, ...Object.entries(WORDS).map(([label, detail]) => ({ label, detail }))],
    };
  }
}
