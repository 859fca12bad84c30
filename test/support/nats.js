import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { jetstreamManager } from '@nats-io/jetstream'
import { connect } from '@nats-io/transport-node'
import { expect, onTestFinished } from 'vitest'
import { folder } from './cli.js'
import { describeWith, findProgram } from './needs.js'
import { freePort } from './ports.js'
import { until } from './runtime.js'

const program = findProgram('nats-server')

export const describeNats = describeWith('nats-server', program !== undefined)

/** A NATS server on loopback for one test. `config` is added to its config file. */
export async function startNats({ config = '', jetstream = true } = {}) {
  const port = await freePort()
  const home = folder({
    'nats.conf': `listen: "127.0.0.1:${port}"\nserver_name: s${port}\n${config}\n`,
  })
  let stores = 0
  let child
  let ended
  const server = {
    name: `s${port}`,
    url: `nats://127.0.0.1:${port}`,
    log: '',
    /** With `empty`, it comes back without its data. */
    start: async ({ empty = false } = {}) => {
      if (empty) stores += 1
      const store = jetstream ? ['-js', '-sd', `store-${stores}`] : []
      child = spawn(program, ['-c', 'nats.conf', ...store], { cwd: home })
      ended = once(child, 'close')
      server.log = ''
      child.stderr.on('data', (text) => (server.log += text))
      await until(() => expect(server.log).toContain('Server is ready'))
    },
    /** Its other threads work on until one has taken the signal, so where Linux shows that, it is waited for. */
    freeze: async () => {
      child.kill('SIGSTOP')
      const stat = `/proc/${child.pid}/stat`
      if (existsSync(stat)) await until(() => expect(readFileSync(stat, 'utf8')).toContain(') T '))
    },
    thaw: () => child.kill('SIGCONT'),
    stop: async (signal = 'SIGKILL') => {
      child.kill(signal)
      await ended
    },
    /** Runs something against its JetStream API. */
    manage: async (use) => {
      const connection = await connect({ servers: server.url, reconnect: false })
      try {
        return await use(await jetstreamManager(connection, { timeout: 2_000, checkAPI: false }))
      } finally {
        await connection.close()
      }
    },
  }
  onTestFinished(() => server.stop())
  await server.start()
  return server
}

/** Three servers that are one NATS cluster. */
export async function startNatsCluster() {
  const addresses = await Promise.all([1, 2, 3].map(async () => `127.0.0.1:${await freePort()}`))
  const routes = JSON.stringify(addresses.map((address) => `nats://${address}`))
  return Promise.all(
    addresses.map((address) =>
      startNats({ config: `cluster { name: test, listen: "${address}", routes: ${routes} }` }),
    ),
  )
}
