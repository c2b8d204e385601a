// Colours for Prolog text. What the text means, and whether it is right, is the engine's to say.

import { StreamLanguage } from "@codemirror/language";

const TOKENS: [RegExp, string | null][] = [
  [/^%.*/, "comment"],
  [/^0'(?:\\.|''|.)/u, "number"],
  [/^(?:0[box][\da-f]+|\d+'\w+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)/i, "number"],
  [/^(['"`])(?:\\(?:x[\da-fA-F]+\\|\d+\\|.)|(?!\1).)*\1?/, "string"],
  [/^[\p{Lu}_][\p{L}\p{N}_]*/u, "typeName"],
  [/^(?:handle|raise|catch|throw|intercept|reset|shift)(?=\()/, "keyword"],
  [/^\p{L}[\p{L}\p{N}_]*/u, null],
  [/^(?:[-+*/\\^<>=~:.?@#&$]+|[!;])/, "operator"],
];

export const prolog = StreamLanguage.define<{ isInComment: boolean }>({
  languageData: { commentTokens: { line: "%" } },
  startState: () => ({ isInComment: false }),
  token(stream, state) {
    if (state.isInComment || stream.match("/*")) {
      state.isInComment = !stream.match(/^.*?\*\//);
      if (state.isInComment) stream.skipToEnd();
      return "comment";
    }
    const token = TOKENS.find(([pattern]) => stream.match(pattern));
    if (!token) stream.next();
    return token?.[1] ?? null;
  },
});
