import { execFile } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { describe, expect, it } from 'vitest'
import { sourcesToRun } from '../../src/cli/catalog.ts'
import { readConfig } from '../../src/cli/config.ts'
import { folder, root, start } from '../support/cli.js'
import { emscMessage, usgsFeature, usgsFeed } from '../support/feeds.js'
import { until } from '../support/runtime.js'
import { serveSocket } from '../support/servers.js'
import { blocksOf, read } from './pages.js'

/** What each program of the manual must print. The cluster's needs NATS, and test/cluster has its like. */
const PRINTS = {
  'README.md, no. 1': ['usgs connected', 'emsc connected', 'at home'],
  'docs/api.md, no. 1': ['/hazards/'],
  'docs/embedding.md, no. 1': ['emsc connected', 'Tell: M7.0'],
  'docs/embedding.md, no. 2': ['usgs connected'],
  'docs/embedding.md, no. 3': ['Erdbeben Off the coast'],
  'docs/extensions.md, no. 2': ['Bell 2'],
  'docs/extensions.md, no. 3': ['2030-01-01T05:00:00.000Z'],
  'docs/guide-xstate.md, no. 1': ['Strong quake:'],
  'docs/inspecting.md, no. 1': ['http://127.0.0.1:'],
  'docs/inspecting.md, no. 2': ['supervisor start', 'usgs heartbeat'],
  'docs/storage.md, no. 1': ['[] undefined'],
}

const programs = blocksOf('js').filter(
  ([, code]) => code.startsWith('import') && !code.includes('natsCluster'),
)

/** A project in which the sources that the examples use are aimed at loopback. */
async function projectWith(code) {
  const time = new Date().toISOString()
  const { url, httpUrl } = await serveSocket(
    (socket) => socket.send(JSON.stringify(emscMessage('e', { time, lastupdate: time, mag: 7 }))),
    () =>
      JSON.stringify(
        usgsFeed(usgsFeature('u', { time: Date.now() - 86_400_000, updated: Date.now() })),
      ),
  )
  const project = folder({
    'main.mjs': code.replace("'tremorline/extensions'", "'./loopback.mjs'"),
    'loopback.mjs': `
      import * as real from 'tremorline/extensions'
      export const usgs = (options) => real.usgs({ ...options, url: '${httpUrl}' })
      export const emsc = (options) => real.emsc({ ...options, url: '${url}' })`,
  })
  const modules = join(project, 'node_modules')
  mkdirSync(modules)
  symlinkSync(root, join(modules, 'tremorline'))
  for (const name of ['hono', '@hono', 'xstate']) {
    symlinkSync(join(root, 'node_modules', name), join(modules, name))
  }
  return project
}

describe("the manual's", () => {
  it('programs are all run', () => {
    expect(programs.map(([name]) => name)).toEqual(Object.keys(PRINTS))
  })

  it.each(programs)('program in %s works', async (name, code) => {
    const running = start([], { script: 'main.mjs', cwd: await projectWith(code) })
    for (const text of PRINTS[name]) {
      await until(() => expect(running.stdout, running.stderr).toContain(text))
    }
    expect(running.stderr).toBe('')
  })

  it.each([...blocksOf('yaml'), ['its example', read('docs/examples/tremorline.yaml')]])(
    'config in %s is valid',
    async (_name, yaml) => {
      const value = (name) =>
        name.endsWith('URL') ? 'http://127.0.0.1/hook' : 'c2VjcmV0'.repeat(4)
      const env = new Proxy({}, { get: (_, name) => value(name) })
      const config = await readConfig(join(folder({ 'a.yaml': yaml }), 'a.yaml'), env)
      expect(await sourcesToRun([], config)).not.toEqual([])
    },
  )

  it('tests of an extension pass', async () => {
    const args = ['--test', '--test-reporter=tap', 'gauge/index.test.js', 'model.test.js']
    const cwd = join(root, 'docs/examples')
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd })
    expect(stdout).toContain('# pass 3\n# fail 0')
  })
})
