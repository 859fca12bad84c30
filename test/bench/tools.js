import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { createRuntime } from 'tremorline'
import { defineExtension } from 'tremorline/extension'
import { emsc } from 'tremorline/extensions'
import { emscMessage } from './messages.js'

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

/** The time since a reading of the monotonic clock, which all processes share. */
export const msSince = (stamp) => Number(process.hrtime.bigint() - BigInt(stamp)) / 1e6

/** Messages a second, from the first to the last. `listen` calls back at each. */
export function rateOf(count, listen) {
  let seen = 0
  let began
  return new Promise((resolve) =>
    listen(() => {
      began ??= performance.now()
      if (++seen === count) resolve((count * 1000) / (performance.now() - began))
    }),
  )
}

/** A folder that is deleted when the process exits. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tremorline-'))
  process.on('exit', () => rmSync(folder, { recursive: true }))
  return folder
}

export function cpuMs() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

export async function collectGarbage() {
  for (let round = 0; round < 3; round++) await setImmediate(globalThis.gc())
}

export async function heapBytes() {
  await collectGarbage()
  const { heapUsed, external } = process.memoryUsage()
  return heapUsed + external
}

/** A started runtime. Any error in it fails the benchmark. */
export async function started(options) {
  const runtime = createRuntime(options)
  runtime.on('error', (error) => {
    console.error(error)
    process.exit(1)
  })
  await runtime.start()
  return runtime
}

/** Resolves at the `count`th new report that passes the test. */
export function reportsReach(runtime, count, test = () => true) {
  return new Promise((resolve) => {
    const off = runtime.on('report', ({ report, previous }) => {
      if (!previous && test(report) && --count === 0) resolve(off())
    })
  })
}

/** Adds a source of this extension, and gives the context with which to feed it by hand. */
export function fedBy(runtime, { extension }, id = 'by-hand') {
  return new Promise((resolve) => {
    const worker = () => ({ run: (context) => new Promise(() => resolve(context)) })
    runtime.add(defineExtension({ ...extension, worker })({ id, heartbeatTimeoutMs: false }))
  })
}

/** Gives a runtime some of the numbered EMSC messages, without a socket. */
export async function fill(runtime, from, to, messageOf = emscMessage) {
  const { receive } = (runtime.byHand ??= await fedBy(runtime, emsc))
  for (let n = from; n < to; n++) await receive(messageOf(n))
  // The last messages of a flood reach the ledger at the end of the turn.
  await setImmediate()
}

/** Checks that there are so many groups, each of one unit whose last revision alone stands. */
export function checkGroups(runtime, count, revisions, query) {
  const { groups } = runtime.snapshot(query)
  const isRight = ({ units: [{ reports }, other] }) =>
    !other &&
    reports.length === revisions &&
    reports.every(({ state }, n) => (state === 'current') === (n === revisions - 1))
  if (groups.length !== count || !groups.every(isRight)) {
    throw new Error(
      `expected ${count} right groups; there are ${groups.length}, and ${groups.filter(isRight).length} are right`,
    )
  }
}
