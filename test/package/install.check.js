/** `npm run test:package`. It needs the npm registry, and so is no part of `npm test`. */
import { execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { root, start } from '../support/cli.js'
import { corpus, describeCorpus } from '../support/corpus.js'

const scratch = mkdtempSync(join(tmpdir(), 'tremorline-'))
const tool = (name) => join(root, 'node_modules/.bin', name)

async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 26 })).stdout
  } catch (error) {
    throw new Error(error.message + error.stdout)
  }
}

/** The store's driver takes minutes to compile, and all but the store must work without it. */
const install = (cwd, ...what) => run(cwd, 'npm', 'install', '--omit=optional', ...what)

let packed
beforeAll(async () => {
  await run(root, 'npm', 'run', 'build')
  const args = ['pack', '--json', '--ignore-scripts', '--pack-destination', scratch]
  packed = JSON.parse(await run(root, 'npm', ...args))[0]
})
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

describe('the packed package', () => {
  it('holds the build and the manual, and nothing else', () => {
    const tops = new Set(packed.files.map(({ path }) => path.split('/')[0]))
    expect([...tops].sort()).toEqual(['LICENSE', 'README.md', 'dist', 'docs', 'package.json'])
  })

  it('passes publint and are-the-types-wrong', async () => {
    const { filename } = packed
    expect(await run(scratch, tool('publint'), 'run', filename, '--strict')).toContain('All good')
    expect(await run(scratch, tool('attw'), filename, '--profile', 'esm-only')).toContain('(ESM)')
  })
})

/** A repository of the files as they are now, whether or not they are committed. */
async function gitUrl() {
  const repository = join(scratch, 'repository')
  const left = /^(\.git|node_modules|dist|data|test)$/
  cpSync(root, repository, {
    recursive: true,
    filter: (path) => !left.test(path.slice(root.length)),
  })
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.org']
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'All']]) {
    await run(repository, 'git', ...args)
  }
  return `git+${pathToFileURL(repository).href}`
}

describe.each([
  ['its tarball', () => join(scratch, packed.filename)],
  ['a git URL', gitUrl],
])('installed from %s into an empty folder', (name, locate) => {
  const cwd = join(scratch, name)
  const script = join(cwd, 'node_modules/.bin/tremorline')
  beforeAll(async () => {
    mkdirSync(cwd)
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }')
    await install(cwd, await locate(), '@types/node@20')
  })

  it('runs the demo, with its dashboard', async () => {
    const demo = start(['demo', '--speed', '20', '--stay'], { cwd, script })
    const url = await demo.url()
    const page = await (await fetch(url)).text()
    expect((await fetch(new URL(/src="([^"]+\.js)"/.exec(page)[1], url))).status).toBe(200)
    await expect.poll(() => demo.stdout, { timeout: 30_000 }).toContain('It is over')
    expect(await demo.stop()).toBe(0)
  })

  it('makes an extension whose tests pass, and loads it', async () => {
    await run(cwd, script, 'new', 'tide')
    // TypeScript's own binary is an optional dependency, so here they are fetched but not compiled.
    const flags = ['--ignore-scripts', '--no-save']
    await run(join(cwd, 'tide'), 'npm', 'install', ...flags, join(scratch, packed.filename))
    // The kit's restarts need the store's driver, which this project has compiled already.
    const driver = 'node_modules/better-sqlite3/build'
    if (existsSync(join(root, driver)))
      cpSync(join(root, driver), join(cwd, 'tide', driver), { recursive: true })
    expect(await run(join(cwd, 'tide'), 'npm', 'test')).toContain('pass 2')
    expect(await run(cwd, script, 'replay', './tide=tide/samples.jsonl')).toContain('Level 2.2 m')
  })

  it('compiles in a strict TypeScript project', async () => {
    cpSync(join(root, 'test/package/consumer.ts'), join(cwd, 'consumer.ts'))
    const flags = ['consumer.ts', '--strict', '--noEmit', '--module', 'nodenext', '--types', 'node']
    expect(await run(cwd, tool('tsc'), ...flags)).toBe('')
    // As `tsc --init` sets it up. XState's own declarations need the second of these with the first.
    const stricter = ['--exactOptionalPropertyTypes', '--skipLibCheck']
    expect(await run(cwd, tool('tsc'), ...flags, ...stricter)).toBe('')
  })

  describeCorpus('on real files', () => {
    it('replays them', async () => {
      const input = `jma=${join(corpus, 'jma/real/2024-01-01-noto')}`
      expect(JSON.parse(await run(cwd, script, 'replay', input, '--json')).groups).toHaveLength(1)
    })
  })
})
