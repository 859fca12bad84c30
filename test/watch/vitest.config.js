/**
 * `npm run test:watch`. Nearly every test imports the whole product, so to follow imports, as Vitest
 * does by itself, would run nearly all of them after each save.
 */
import { posix } from 'node:path'
import { mergeConfig } from 'vitest/config'
import all from '../../vitest.config.js'
import { nearestTests, root } from './nearest.js'
import { rebuildFor } from './rebuild.js'

const SOURCE = /^(actors|extensions|machines|src)\//

export default mergeConfig(all, {
  test: {
    watchTriggerPatterns: [
      {
        pattern: /\.(tsx?|css|html)$/,
        testsToRun(path) {
          const file = posix.relative(root, path)
          return SOURCE.test(file) ? nearestTests(file) : undefined
        },
      },
    ],
    reporters: [
      'default',
      { onTestRunStart: (specs) => rebuildFor(specs.map(({ moduleId }) => moduleId)) },
    ],
  },
})
