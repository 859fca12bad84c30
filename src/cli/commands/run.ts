import { ClientError } from '../../../actors/errors.ts'
import { Recorder } from '../../recording/recorder.ts'
import type { RuntimeOptions } from '../../runtime/runtime.ts'
import { doubtsOnRules, sourcesToRun } from '../catalog.ts'
import { defaultConfigFile, readConfig, type Config } from '../config.ts'
import { operate } from '../operate.ts'
import { createOutput } from '../output.ts'

interface RunFlags {
  config?: string
  data?: string
  port?: number
  record?: string
  inspect?: boolean
  locale?: string
  json?: boolean
}

export async function run(names: string[], flags: RunFlags): Promise<void> {
  const config = await readConfig(
    flags.config ?? (names.length === 0 ? defaultConfigFile() : undefined),
  )
  const options = await runtimeOptions(names, {
    ...config,
    data: flags.data ?? config.data,
    locale: flags.locale ?? config.locale,
  })
  const port = flags.port ?? config.server?.port
  const server = port === undefined ? undefined : { ...config.server, port }
  if (!server && options.sources?.length === 0) {
    throw new ClientError(`${config.file}: it lists no sources`)
  }
  const output = createOutput({
    json: flags.json,
    locale: options.locale,
    logLevel: config.logLevel,
  })
  for (const doubt of doubtsOnRules(config, options.sources ?? [])) output.logger.warn(doubt)
  const logFailure = (error: Error): void =>
    output.logger.error({ source: 'recording' }, error.message)
  const recorder =
    flags.record === undefined ? undefined : new Recorder(flags.record, options, logFailure)
  try {
    await operate({
      options,
      hooks: { tap: (source) => recorder?.tap(source) },
      output,
      server,
      inspect: flags.inspect,
    })
  } finally {
    recorder?.close()
  }
}

async function runtimeOptions(names: string[], config: Config): Promise<RuntimeOptions> {
  const { locale, deadlines, restarts, retentionMs, notify, secrets, data, historyMs } = config
  const sources = await sourcesToRun(names, config)
  const store =
    data === undefined
      ? undefined
      : (await import('../../sqlite/store.ts')).sqliteStore(data, { historyMs })
  const cluster =
    config.cluster && (await import('../../cluster/index.ts')).natsCluster(config.cluster)
  return { sources, locale, deadlines, restarts, retentionMs, notify, secrets, store, cluster }
}
