// Piscina loads a worker with require(). Given an ES module, Node then links it in one synchronous step, and V8 aborts
// the whole process (IsGraphAsync) if the thread is ended during that step. import() can be cut short safely.
const loaded: Promise<{ default: (input: unknown) => unknown }> = import(String(process.env.NARROWCAP_WORKER_MODULE));
// The first call reports a module that failed to load.
loaded.catch(() => {});

// After an uncaught error Node itself calls exit, which must then work.
const exit = process.exit.bind(process);
process.once('uncaughtExceptionMonitor', () => (process.exit = exit));
// Ending the thread would lose the place of the call, which an error's stack keeps.
process.exit = (status): never => {
  throw new Error(`It called process.exit(${status ?? ''}).`);
};

module.exports = async (input: unknown): Promise<unknown> => (await loaded).default(input);
