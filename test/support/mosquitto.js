import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { userInfo } from 'node:os'
import mqtt from 'mqtt'
import { expect, onTestFinished } from 'vitest'
import { folder } from './cli.js'
import { describeWith, findProgram } from './needs.js'
import { freePort } from './ports.js'
import { until } from './runtime.js'

const program = findProgram('mosquitto')

export const describeMosquitto = describeWith('mosquitto', program !== undefined)

/** A broker on loopback for one test, which keeps nothing over a restart. */
export async function startMosquitto({ login, acl } = {}) {
  const port = await freePort()
  const home = folder({
    'mosquitto.conf': [
      `user ${userInfo().username}`,
      `listener ${port} 127.0.0.1`,
      login ? 'password_file passwords' : 'allow_anonymous true',
      acl ? 'acl_file acl\n' : '',
    ].join('\n'),
    acl: acl ?? '',
  })
  if (login) {
    const args = ['-c', '-b', 'passwords', login.username, login.password]
    execFileSync(findProgram('mosquitto_passwd'), args, { cwd: home, stdio: 'ignore' })
  }
  let child
  let ended
  const broker = {
    host: `127.0.0.1:${port}`,
    url: `mqtt://127.0.0.1:${port}`,
    log: '',
    start: async () => {
      child = spawn(program, ['-c', 'mosquitto.conf'], { cwd: home })
      ended = once(child, 'close')
      broker.log = ''
      child.stderr.on('data', (text) => (broker.log += text))
      await until(() => expect(broker.log).toContain(' running'))
    },
    signal: (name) => child.kill(name),
    stop: async () => {
      child.kill('SIGKILL')
      await ended
    },
    /** A subscriber to everything. `latest` has each topic's last payload. */
    listen: async () => {
      const client = await mqtt.connectAsync(broker.url, { ...login, reconnectPeriod: 0 })
      onTestFinished(() => void client.end(true))
      const messages = []
      const latest = new Map()
      client.on('error', () => {})
      client.on('message', (topic, bytes, { retain }) => {
        messages.push({ topic, payload: String(bytes), retain })
        latest.set(topic, String(bytes))
      })
      await client.subscribeAsync('#', { qos: 1 })
      return { client, messages, latest }
    },
  }
  onTestFinished(() => broker.stop())
  await broker.start()
  return broker
}
