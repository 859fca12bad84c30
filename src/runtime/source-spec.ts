import { ClientError, kindOf, messageOf } from '../../actors/errors.ts'
import type { Pipeline } from '../../actors/reader.ts'
import { createRedactor } from '../../actors/secrets.ts'
import type { SourceSpec } from '../../actors/source-actor.ts'
import type { Worker } from '../../actors/worker.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { defaultBackoff } from '../../machines/backoff.ts'
import type { Coordinator } from './coordinator.ts'
import type { Arrival } from './intake.ts'

/** Wires a source's worker, decoder and generator to the coordinator. */
export function specOf(
  source: Source,
  generate: (event: unknown) => Arrival['drafts'],
  coordinator: Coordinator,
  secrets: readonly string[],
): SourceSpec {
  const { id, extension, options, settings } = source
  let openMessages = 0
  const pipeline: Pipeline = {
    *decode(message, name) {
      openMessages += 1
      try {
        yield* extension.decode(message, { name, options })
      } finally {
        if (--openMessages === 0) coordinator.noteMessageEnd(id)
      }
    },
    deliver(event, history) {
      const drafts = generate(event)
      if (drafts.length === 0) return undefined
      return coordinator.deliver(id, { event, drafts, history, more: openMessages > 0 })
    },
  }
  return {
    id,
    worker: workerOf(source),
    pipeline,
    checkpoint: coordinator.checkpoint(id),
    timing: {
      backoff: { ...defaultBackoff, ...settings.backoff },
      heartbeatTimeoutMs: settings.heartbeatTimeoutMs,
    },
    deadline: settings.deadline,
    redact: createRedactor([...secrets, ...secretsOf(source)]),
  }
}

function workerOf({ id, extension, options }: Source): Worker {
  try {
    return extension.worker(options)
  } catch (error) {
    throw kindOf(error) === 'client' ? new ClientError(`${id}: ${messageOf(error)}`) : error
  }
}

const SECRET_NAME = /auth|key|token|secret|pass|cookie|sig/i

/** What the extension declares, and what looks like a key among the usual options. */
export function secretsOf({ extension, options }: Source): string[] {
  const { url, mirrors, headers } = options as {
    url?: unknown
    mirrors?: unknown
    headers?: object
  }
  const urls = [url, mirrors]
    .flat()
    .flatMap((each) => (URL.canParse(String(each)) ? [new URL(String(each))] : []))
  const named = [
    ...Object.entries(headers ?? {}),
    ...urls.flatMap((each) => [...each.searchParams]),
  ]
  return [
    ...(extension.secrets?.(options) ?? []),
    ...urls.map((each) => each.password),
    ...named
      .filter(([name]) => SECRET_NAME.test(name))
      .map(([, value]) => String(value).replace(/^\w+ /, '')),
  ].filter((secret) => secret !== undefined)
}
