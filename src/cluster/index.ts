/**
 * Several nodes that act as one, on NATS JetStream.
 * @module
 */
import { ClientError, messageOf } from '../../actors/errors.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import type { Cluster } from './member.ts'
import { ClusterNode } from './node.ts'
import { clusterSchema, withDefaults, type NatsClusterOptions } from './options.ts'

export type { NatsClusterOptions } from './options.ts'

/**
 * Makes a runtime one node of a cluster. Nothing is opened until the runtime starts.
 *
 * @example
 * const runtime = createRuntime({
 *   sources: [usgs(), emsc()],
 *   cluster: natsCluster({ nats: 'nats://127.0.0.1:4222' }),
 * })
 * await runtime.start() // resolves when this node has caught up
 */
export function natsCluster(options: NatsClusterOptions): Cluster {
  try {
    const settings = withDefaults(validate(clusterSchema, options))
    return { join: (parts, observer) => new ClusterNode(parts, observer, settings) }
  } catch (error) {
    throw new ClientError(`bad cluster options: ${messageOf(error)}`)
  }
}
