/** A fault in what the user gave. The message names the cause and the cure; the command exits with status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}
