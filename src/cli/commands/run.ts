import { ClientError } from '../../../actors/errors.ts'
import { Recorder } from '../../recording/recorder.ts'
import { doubtsOnRules } from '../catalog.ts'
import { defaultConfigFile, readConfig } from '../config.ts'
import { operate } from '../operate.ts'
import { createOutput } from '../output.ts'
import { runtimeOptions, storeAndCluster } from '../runtime-options.ts'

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
  const written = await readConfig(
    flags.config ?? (names.length === 0 ? defaultConfigFile() : undefined),
  )
  const config = {
    ...written,
    data: flags.data ?? written.data,
    locale: flags.locale ?? written.locale,
  }
  const options = { ...(await runtimeOptions(names, config)), ...(await storeAndCluster(config)) }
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
