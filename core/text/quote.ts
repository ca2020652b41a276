/** A user's text as it appears in a message: quoted, short and free of control characters. */
export const quote = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
