/** From a config to the options of a runtime. */
import { ClientError } from '../../actors/errors.ts'
import { plainOptions } from '../runtime/options.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'
import { sourcesToRun } from './catalog.ts'
import type { Config } from './config.ts'

/** A config, and the runtime's options from it, without the store and the cluster. */
export interface Setup {
  config: Config
  options: RuntimeOptions
  /** There is no config file, and no source is named. */
  isUnconfigured: boolean
}

/** Opens nothing. @param names The sources that are named on the command line. */
export async function setUp(names: string[], config: Config): Promise<Setup> {
  const { notify, secrets, server, file } = config
  const sources = await sourcesToRun(names, config)
  if (sources.length === 0 && server?.port === undefined) {
    throw new ClientError(`${file}: it lists no sources`)
  }
  const plain = Object.entries(config).filter(([key]) => key in plainOptions)
  const options = { ...Object.fromEntries(plain), notify, secrets, sources }
  return { config, options, isUnconfigured: file === undefined && names.length === 0 }
}

/** The store and the cluster of a config. Their packages are loaded only if it has them. */
export async function storeAndCluster({
  data,
  historyMs,
  cluster,
}: Config): Promise<Pick<RuntimeOptions, 'store' | 'cluster'>> {
  return {
    store:
      data === undefined
        ? undefined
        : (await import('../sqlite/store.ts')).sqliteStore(data, { historyMs }),
    cluster: cluster && (await import('../cluster/index.ts')).natsCluster(cluster),
  }
}
