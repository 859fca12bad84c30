import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  test: {
    include: ['test/**/*.test.{js,ts}'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // A zone far from UTC and from every agency's shows up any reliance on the machine's own.
    env: { TZ: 'America/St_Johns' },
  },
})
