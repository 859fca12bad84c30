import { readdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import { expect, it } from 'vitest'
import { nearestTests, root } from './nearest.js'

const nearest = (source) => nearestTests(source).map((path) => relative(join(root, 'test'), path))

it.each([
  ['extensions/usgs/deletions.ts', ['extensions/usgs.test.js']],
  ['machines/ledger/retention.ts', ['machines/retention.test.js']],
  ['src/cli/commands/init.ts', ['cli/init.test.js']],
  ['src/demo/drill.ts', ['cli/demo.test.js']],
])('after a change to %s, the watch runs %s', (source, tests) => {
  expect(nearest(source)).toEqual(tests)
})

it('runs the whole folder where no test is named after a file', () => {
  expect(nearest('src/runtime/engine.ts')).toEqual(
    expect.arrayContaining(['runtime/runtime.test.js', 'runtime/leaks.test.js']),
  )
})

it('has tests to run for every source file', () => {
  const sources = ['actors', 'extensions', 'machines', 'src'].flatMap((part) =>
    readdirSync(join(root, part), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => `${part}/${name}`),
  )
  expect(sources.length).toBeGreaterThan(100)
  expect(sources.filter((source) => nearestTests(source).length === 0)).toEqual([])
})
