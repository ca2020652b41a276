/** A finished piece of work in a run's log. It is plain JSON and survives the log bit for bit; only `id` is public. */
export interface LogRecord {
  /** Unique within a run. Two records of one run with the same id hold the same result. */
  readonly id: string;
}
