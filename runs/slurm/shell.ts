/** zsh, the shell of macOS, expands a word that begins with =. */
const posixWord = (word: string): string =>
  /^(?!=)[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** Double quotes serve both cmd and PowerShell. What either expands inside them gets PowerShell's single quotes. */
function windowsWord(word: string): string {
  if (/^[\w+./:\\-]+$/.test(word)) return word;
  if (/["$`%!“”„]/.test(word)) return `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;
  // Before the closing quote, a backslash would escape it.
  return `"${word.replace(/\\+$/, '$&$&')}"`;
}

/** The words as one line of a POSIX script, which reads each back unchanged whatever it holds. */
export const posixLine = (...words: readonly string[]): string => words.map(posixWord).join(' ');

export const windowsLine = (...words: readonly string[]): string => words.map(windowsWord).join(' ');

/** The words as a line to paste into this machine's shell. */
export const shellLine = process.platform === 'win32' ? windowsLine : posixLine;
