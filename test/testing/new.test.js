import { exec } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { folder, root, tremorline } from '../support/cli.js'

it.each([
  [[], 'src/index.ts', 'httpPull('],
  [['--pushed'], 'src/index.ts', 'webSocket('],
  [['--js'], 'index.js', 'httpPull('],
])('new %j makes a package whose tests pass, and which loads', async (flags, file, worker) => {
  const parent = folder()
  expect((await tremorline(['new', 'tide', ...flags], { cwd: parent })).status).toBe(0)
  const cwd = join(parent, 'tide')
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(root, join(cwd, 'node_modules/tremorline'))
  symlinkSync(join(root, 'node_modules/@types'), join(cwd, 'node_modules/@types'))
  const manifest = readFileSync(join(cwd, 'package.json'), 'utf8')
  expect(manifest).not.toContain('file:')
  expect(readFileSync(join(cwd, file), 'utf8')).toContain(worker)

  const PATH = [join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter)
  const script = `${JSON.parse(manifest).scripts.test} --test-reporter=tap`
  const { stdout } = await promisify(exec)(script, { cwd, env: { PATH } }).catch((error) => error)
  expect(stdout).toMatch(/took \d\d transitions[^]*# pass 2\n# fail 0/)
  expect((await tremorline(['replay', '.=samples.jsonl'], { cwd })).stdout).toMatch(
    /Level 2.2 m[^]*Sources: tide/,
  )
})

it('new never writes into a folder that has files', async () => {
  const { stderr } = await tremorline(['new', 'tide'], { cwd: folder({ 'tide/notes': 'mine' }) })
  expect(stderr).toContain('exists, and is not empty')
})
