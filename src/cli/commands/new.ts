import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { ClientError } from '../../../actors/errors.ts'
import { packageRoot, version } from '../../package.ts'

/** The manual's example, which CI runs, is the template. */
const EXAMPLE = join(packageRoot, 'docs/examples/gauge')

export function scaffold(path: string, _flags?: { js?: boolean; pushed?: boolean }): void {
  const folder = resolve(path)
  const name = basename(folder)
  if (!/^[a-z][a-z0-9-]{0,99}$/.test(name)) {
    throw new ClientError(
      `"${name}" will not do as a name; use lower-case letters, digits and hyphens`,
    )
  }
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new ClientError(`${path} exists, and is not empty`)
  }
  const manifest = {
    name: /^@[\w.-]+\/[^/]+$/.test(path) ? path : name,
    version: '0.1.0',
    type: 'module',
    exports: './index.js',
    files: ['index.js'],
    scripts: { test: 'node --test' },
    peerDependencies: { tremorline: `>=${version}` },
    // The copy that is running, since it may have come from git or a tarball.
    devDependencies: { tremorline: `file:${packageRoot}` },
  }
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`)
  for (const file of readdirSync(EXAMPLE)) {
    writeFileSync(
      join(folder, file),
      readFileSync(join(EXAMPLE, file), 'utf8').replaceAll("'gauge'", `'${name}'`),
    )
  }
  process.stdout.write(
    `Made ${path}. Next:\n\n  cd ${path}\n  npm install\n  npm test\n  npx tremorline replay .=samples.jsonl\n`,
  )
}
