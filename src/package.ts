import { createRequire } from 'node:module'
import { dirname } from 'node:path'

const require = createRequire(import.meta.url)

/** The package's folder, whether this file runs from the source or from the build. */
export const packageRoot = dirname(require.resolve('tremorline/package.json'))

export const { version } = require('tremorline/package.json') as { version: string }
