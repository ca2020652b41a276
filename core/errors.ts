/** A fault in what the user gave. The message names the cause and the cure; the command exits with status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** What a user's code threw, as text. It may be anything, even a value that cannot be printed. */
export function describeThrown(thrown: unknown): string {
  try {
    return String(thrown instanceof Error ? thrown.message : thrown);
  } catch {
    return 'a value that cannot be shown';
  }
}
