/**
 * A piece of generated JavaScript. Only `js` makes one, and it takes only other pieces and whole
 * numbers, so no string from a rule can become source.
 */
export class Code {
  private constructor(private readonly source: string) {}

  static template(
    this: void,
    parts: TemplateStringsArray,
    ...pieces: (Code | readonly Code[] | number)[]
  ): Code {
    let source = parts[0]!;
    pieces.forEach((piece, i) => {
      if (typeof piece === 'number') source += String(Math.trunc(piece));
      else
        source +=
          piece instanceof Code ? piece.source : piece.map((line) => line.source).join('\n');
      source += parts[i + 1]!;
    });
    return new Code(source);
  }

  toString(): string {
    return this.source;
  }

  /** Evaluates this expression. */
  run(): unknown {
    // The engine shares what it has learnt among functions of the same text. Ours differ in their
    // constants, so each gets a text of its own.
    // oxlint-disable-next-line typescript/no-implied-eval -- the class guarantees what the source holds
    return new Function(`'use strict'; return ${this.source}; // ${Code.serial++}`)();
  }

  private static serial = 0;
}

export const js = Code.template;

function canGenerate(): boolean {
  try {
    return js`true`.run() === true;
  } catch {
    return false;
  }
}

/** False under `--disallow-code-generation-from-strings`. */
export const CAN_GENERATE = canGenerate();
