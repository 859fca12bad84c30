import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: { include: ['test/package/*.check.js'], testTimeout: 300_000, hookTimeout: 900_000 },
})
