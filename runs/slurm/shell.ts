/** The words as one line of a POSIX shell, which reads each back unchanged whatever it holds. */
export const shellLine = (...words: readonly string[]): string =>
  words.map((word) => (/^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)).join(' ');
