import { setImmediate } from 'node:timers/promises'
import { createRuntime } from 'tremorline'
import { defineExtension } from 'tremorline/extension'

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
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
export function fedBy(runtime, { extension }) {
  return new Promise((resolve) => {
    const worker = () => ({ run: (context) => new Promise(() => resolve(context)) })
    runtime.add(
      defineExtension({ ...extension, worker })({ id: 'by-hand', heartbeatTimeoutMs: false }),
    )
  })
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
