import { Recorder } from '../../recording/recorder.ts'
import { defaultConfigFile, readConfig, type Config } from '../config.ts'
import { doubtsOn } from '../doubts.ts'
import { aborted, operate } from '../operate.ts'
import { createOutput, type Output } from '../output.ts'
import { Reloader } from '../reload.ts'
import { setUp, storeAndCluster, type Setup } from '../setup.ts'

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
  const file = flags.config ?? (names.length === 0 ? defaultConfigFile() : undefined)
  const load = async (): Promise<Setup> => setUp(names, withFlags(await readConfig(file), flags))
  // Unless it has a listener, SIGHUP ends the process.
  const onEarlyHangUp = (): void => {}
  process.on('SIGHUP', onEarlyHangUp)

  const first = await load()
  const { config, options } = first
  const output = createOutput({
    json: flags.json,
    locale: config.locale,
    logLevel: config.logLevel,
  })
  for (const doubt of doubtsOn(first, { atStart: true })) output.logger.warn(doubt)
  const recorder = openRecorder(first, output)
  const onApplying = (next: Setup): void => {
    for (const doubt of doubtsOn(next)) output.logger.warn(doubt)
    recorder?.update(next.options)
  }
  const reloader = new Reloader({ first, load, output, onApplying })
  process.on('SIGHUP', () => reloader.reload()).off('SIGHUP', onEarlyHangUp)
  try {
    await operate({
      options: { ...options, ...(await storeAndCluster(config)) },
      hooks: { tap: (source) => recorder?.tap(source) },
      output,
      server: config.server?.port === undefined ? undefined : config.server,
      inspect: flags.inspect,
      during: (signal, runtime) => {
        reloader.attach(runtime)
        return aborted(signal)
      },
    })
  } finally {
    recorder?.close()
  }
}

/** Flags override the file. */
function withFlags(config: Config, flags: RunFlags): Config {
  const { data = config.data, locale = config.locale, port = config.server?.port } = flags
  const record =
    flags.record === undefined ? config.record : { ...config.record, path: flags.record }
  return { ...config, data, locale, record, server: { ...config.server, port } }
}

function openRecorder({ config, options }: Setup, { logger }: Output): Recorder | undefined {
  const onError = (error: Error): void => logger.error({ source: 'recording' }, error.message)
  return config.record && new Recorder(config.record.path, options, onError, config.record)
}
