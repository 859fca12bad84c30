import { plainOptions } from '../runtime/options.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'
import { sourcesToRun } from './catalog.ts'
import type { Config } from './config.ts'

/** The runtime's options from a config, without the store and the cluster. Nothing is opened. */
export async function runtimeOptions(names: string[], config: Config): Promise<RuntimeOptions> {
  const plain = Object.entries(config).filter(([key]) => key in plainOptions)
  const { notify, secrets } = config
  return {
    ...Object.fromEntries(plain),
    notify,
    secrets,
    sources: await sourcesToRun(names, config),
  }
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
