import { join } from 'node:path'
import { expect, it } from 'vitest'
import * as extensions from '../../extensions/index.ts'
import { sourceSettings } from '../../extensions/sdk/options.ts'
import * as machines from '../../machines/index.ts'
import { configSchema } from '../../src/cli/config.ts'
import { createProgram } from '../../src/cli/program.ts'
import { createRuntime } from '../../src/index.ts'
import { Metrics } from '../../src/server/metrics.ts'
import { routes } from '../../src/server/routes.ts'
import { sourceModel } from '../../src/testing/index.ts'
import { root } from '../support/cli.js'
import { exportsOf, outline } from './declarations.js'
import { read } from './pages.js'

const entries = Object.entries(JSON.parse(read('package.json')).exports)
  .filter(([, { types }]) => types)
  .map(([path, { types }]) => [join('tremorline', path), exportsOf(join(root, types))])

const charts = { ...machines, sourceModel }
const keysOf = (schema) => Object.keys(schema?.shape ?? {})
const line = (name, items) => `${name}: ${items.join(', ')}`

it('has a doc comment on every export', () => {
  const bare = entries
    .flatMap(([, exported]) => exported)
    .filter(({ declaration }) => declaration?.isDocumented === false)
  expect(bare.map(({ name }) => name)).toEqual([])
})

it('has the public surface that is listed', async () => {
  const shapes = new Set()
  for (const { name, declaration } of entries.flatMap(([, exported]) => exported)) {
    // These are listed below, by what they are at run time.
    if (declaration && !(name in charts) && !(name in extensions)) outline(declaration, shapes)
  }
  const metrics = new Metrics(createRuntime(), new AbortController().signal).text(0)
  const sections = {
    Exports: entries.map(([path, exported]) => line(path, exported.map(({ name }) => name).sort())),
    Shapes: [...shapes].filter((shape) => !shape.endsWith(': ')).sort(),
    'States and events': Object.entries(charts).map(([name, { idMap, events }]) =>
      line(name, [...idMap.keys(), ...events.filter((type) => !type.startsWith('xstate.'))]),
    ),
    'Options of sources': [
      line('all', keysOf(sourceSettings)),
      ...Object.entries(extensions).map(([id, { extension }]) =>
        line(id, keysOf(extension.options)),
      ),
    ],
    Commands: createProgram().commands.flatMap((command) => {
      const usage = `${command.name()} ${command.usage()}`
      const listed = line(
        usage,
        command.options.map(({ flags }) => flags),
      )
      // It was released without options, and a released line stays.
      return command.name() === 'new' ? [usage, listed] : listed
    }),
    'Config keys': [keysOf(configSchema).join(', ')],
    Routes: routes.map(({ name, method = 'get', path, query }) =>
      line(`${method.toUpperCase()} ${path} (${name})`, keysOf(query)),
    ),
    Metrics: metrics.match(/(?<=# TYPE ).*/g),
  }
  const text = Object.entries(sections)
    .map(([heading, lines]) => `# ${heading}\n\n${lines.join('\n').replace(/: $/gm, '')}\n`)
    .join('\n')
  await expect(text).toMatchFileSnapshot(join(root, 'test/surface.txt'))
})
