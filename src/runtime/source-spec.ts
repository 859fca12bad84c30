import { ClientError, kindOf, messageOf } from '../../actors/errors.ts'
import { createRedactor, type Redact } from '../../actors/secrets.ts'
import type { SourceSpec } from '../../actors/source-actor.ts'
import type { Worker } from '../../actors/worker.ts'
import { secretsOf, type Source } from '../../extensions/sdk/extension.ts'
import { defaultBackoff } from '../../machines/backoff.ts'

/** What a source actor needs to know of a source: its worker, decoder, timing and secrets. */
export function describeSource(
  source: Source,
  redactShared: Redact,
): Pick<SourceSpec, 'id' | 'worker' | 'decode' | 'timing' | 'deadline' | 'redact'> {
  const { id, extension, options, settings } = source
  const redactOwn = createRedactor(secretsOf(source))
  return {
    id,
    worker: workerOf(source),
    decode: (message, name) => extension.decode(message, { name, options }),
    timing: {
      backoff: { ...defaultBackoff, ...settings.backoff },
      heartbeatTimeoutMs: settings.heartbeatTimeoutMs,
    },
    deadline: settings.deadline,
    redact: (text) => redactShared(redactOwn(text)),
  }
}

function workerOf({ id, extension, options }: Source): Worker {
  try {
    return extension.worker(options)
  } catch (error) {
    throw kindOf(error) === 'client' ? new ClientError(`${id}: ${messageOf(error)}`) : error
  }
}
