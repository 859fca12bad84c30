import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { ClientError } from '../../../actors/errors.ts'
import { packageRoot, version } from '../../package.ts'

interface NewFlags {
  js?: boolean
  pushed?: boolean
}

/** The manual's example is the template. It is valid as JavaScript and as strict TypeScript. */
const EXAMPLE = join(packageRoot, 'docs/examples/gauge')

const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    lib: ['es2023', 'esnext.disposable'],
    module: 'nodenext',
    types: ['node'],
    strict: true,
    noUncheckedIndexedAccess: true,
    declaration: true,
    rootDir: 'src',
    outDir: 'dist',
  },
  include: ['src'],
}

export function scaffold(path: string, flags: NewFlags = {}): void {
  const folder = resolve(path)
  const name = basename(folder)
  if (!/^[a-z][a-z0-9-]{0,99}$/.test(name)) {
    throw new ClientError(
      `"${name}" is not a valid name; use lower-case letters, digits and hyphens`,
    )
  }
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new ClientError(`${path} exists, and is not empty`)
  }
  const packageName = /^@[\w.-]+\/[^/]+$/.test(path) ? path : name
  const files = { 'package.json': toJson(manifestOf(packageName, flags)), ...filesOf(name, flags) }
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    writeFileSync(join(folder, file), text)
  }
  process.stdout.write(`Created ${path}. Next:

  cd ${path}
  npm install
  npm test
  npx tremorline replay .=samples.jsonl

If your Tremorline is not from the npm registry, install with this instead:

  npm install --no-save ${JSON.stringify(packageRoot.replace(/[\\/]$/, ''))}
`)
}

function manifestOf(name: string, { js }: NewFlags): object {
  const common = { name, version: '0.1.0', type: 'module', keywords: ['tremorline'] }
  const peerDependencies = { tremorline: `>=${version}` }
  const tremorline = `^${version}`
  if (js) {
    const layout = { exports: './index.js', files: ['index.js'], scripts: { test: 'node --test' } }
    return { ...common, ...layout, peerDependencies, devDependencies: { tremorline } }
  }
  const { devDependencies: own } = JSON.parse(
    readFileSync(join(packageRoot, 'package.json'), 'utf8'),
  ) as { devDependencies: Record<string, string> }
  return {
    ...common,
    exports: { types: './dist/index.d.ts', default: './dist/index.js' },
    files: ['dist', '!dist/**/*.test.*'],
    scripts: {
      build: 'tsc',
      typecheck: 'tsc --noEmit',
      prepare: 'tsc',
      test: 'tsc && cd dist && node --test',
    },
    peerDependencies,
    devDependencies: { '@types/node': own['@types/node'], tremorline, typescript: own.typescript },
  }
}

function filesOf(name: string, { js, pushed }: NewFlags): Record<string, string> {
  const read = (file: string): string => readFileSync(join(EXAMPLE, file), 'utf8')
  const polled = read('index.js').replaceAll("'gauge'", `'${name}'`)
  const source = pushed ? asPushed(polled) : polled
  const test = read('index.test.js')
  const common = { '.gitignore': 'node_modules\ndist\n', 'samples.jsonl': read('samples.jsonl') }
  if (js) return { ...common, 'index.js': source, 'index.test.js': test }
  return {
    ...common,
    'tsconfig.json': toJson(TSCONFIG),
    'src/index.ts': source,
    'src/index.test.ts': test.replace("'samples.jsonl'", "'../samples.jsonl'"),
  }
}

function asPushed(source: string): string {
  return source
    .replace('httpPull(options)', "webSocket({ ...options, sendOnOpen: ['subscribe'] })")
    .replace('  httpPull,\n  pullOptions,\n', '')
    .replace('  z,\n', '  socketOptions,\n  webSocket,\n  z,\n')
    .replace('...pullOptions', '...socketOptions')
}

function toJson(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`
}
