/** A number with its noun: 1 trap, 2 traps. */
export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
