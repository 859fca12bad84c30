import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished } from 'vitest'
import { until } from './runtime.js'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** The built command. `npm test` builds it first. */
export const command = join(root, 'dist/src/cli/main.js')

/** Most processes here end before the optimising compiler has paid for the time that it takes from other tests. */
const BRIEF = ['--no-opt']

/** A folder for one test, with the given files in it. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), 'tremorline-'))
  onTestFinished(() => rmSync(path, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true })
    const isRaw = typeof content === 'string' || content instanceof Uint8Array
    writeFileSync(join(path, name), isRaw ? content : JSON.stringify(content))
  }
  return path
}

/** Starts the command, or another script, as a real process, which is killed when the test ends. */
export function start(args, { env, node = BRIEF, script = command, ...options } = {}) {
  const child = spawn(process.execPath, [...node, script, ...args], {
    ...options,
    env: { ...process.env, FORCE_COLOR: '0', ...env },
  })
  const running = {
    child,
    stdout: '',
    stderr: '',
    /** Resolves to the exit status, or the signal's name. */
    ended: once(child, 'close').then(([status, signal]) => status ?? signal),
    /** The whole lines that `--json` has printed so far. */
    changes: () =>
      running.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    /** The URL that it announces for the `Dashboard` or the `Inspector`. */
    url: (what = 'Dashboard') =>
      until(() => {
        const line = (running.stdout + running.stderr)
          .split('\n')
          .find((each) => each.includes(what))
        expect(line, running.stderr).toContain('http://')
        return /http:\/\/[^\s"]+/.exec(line)[0]
      }),
    stop: (signal = 'SIGINT') => {
      child.kill(signal)
      return running.ended
    },
  }
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (running.stderr += text))
  onTestFinished(() => running.stop('SIGKILL'))
  return running
}

/** Runs the command to its end. */
export async function tremorline(args, options) {
  const running = start(args, options)
  const status = await running.ended
  return { status, stdout: running.stdout, stderr: running.stderr }
}
