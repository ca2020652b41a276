/** Says that it is about to reply, and replies. */
export default function reply(flag) {
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
}
