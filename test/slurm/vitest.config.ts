import { defineConfig } from 'vitest/config';

/** These tests need a cluster: `.ci/slurm.sh npx vitest run --config test/slurm/vitest.config.ts`, after a build. */
export default defineConfig({
  test: { include: ['test/slurm/*.slurm.ts'], testTimeout: 300_000, fileParallelism: false },
});
