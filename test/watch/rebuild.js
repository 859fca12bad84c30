import { execSync } from 'node:child_process'
import { root } from './nearest.js'

function build(target) {
  const env = { ...process.env, NODE_ENV: 'production' }
  execSync(`vite build ${target} --logLevel error`, { cwd: root, env, stdio: 'inherit' })
}

/** Many tests run the built command, so it is brought up to date before each run. */
export function rebuildFor(testFiles) {
  try {
    build('--config bundle.config.js')
    if (testFiles.some((path) => path.includes('/test/dashboard/'))) build('src/dashboard')
  } catch {
    // Vite has said what is wrong, and the next save may mend it.
  }
}
