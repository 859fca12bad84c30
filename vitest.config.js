import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { BaseSequencer } from 'vitest/node'

/** These take longest, so they begin first and none is left to run alone at the end. */
const SLOW = /\/test\/(soak|cluster|dashboard|docs|sqlite\/crash|testing\/faulty)/

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId))
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a))
  }
}

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  test: {
    include: ['test/**/*.test.{js,ts}'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // A zone far from UTC and from every agency's shows up any reliance on the machine's own.
    env: { TZ: 'America/St_Johns' },
    // Loading the product takes longer than most suites do, so a worker loads it once for all its
    // files. A test must therefore leave nothing behind.
    isolate: false,
    unstubEnvs: true,
    unstubGlobals: true,
    // Many suites wait on sockets and other processes, and the spare worker uses that time.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowFirst },
  },
})
