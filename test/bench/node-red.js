/** The peer: a Node-RED flow that reads the same socket and keeps each event's newest revision. */
import { execFileSync, spawn } from 'node:child_process'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { REVISIONS } from './messages.js'

const folder = join(tmpdir(), 'tremorline-bench-node-red')
const program = join(folder, 'node_modules/node-red/red.js')

export function installNodeRed() {
  if (existsSync(program)) return
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{}')
  execFileSync('npm', ['install', '--ignore-scripts', 'node-red@4'], {
    cwd: folder,
    stdio: ['ignore', 2, 2],
  })
}

const keepNewest = (count) => `
  const state = context.get('state') ?? { began: Date.now(), seen: 0, newest: new Map() }
  if (state.seen === 0) context.set('state', state)
  const { properties } = msg.payload.data
  const held = state.newest.get(properties.unid)
  if (!held || held.lastupdate < properties.lastupdate) state.newest.set(properties.unid, properties)
  if (++state.seen === ${count}) node.warn('done ' + state.newest.size + ' ' + (Date.now() - state.began))`

/** Without a position, Node-RED takes a node for configuration. */
const node = (id, fields) => ({ id, z: 'tab', x: 0, y: 0, ...fields })

/** Messages a second. */
export async function nodeRedRate({ host, stream, count }) {
  const flow = [
    { id: 'tab', type: 'tab' },
    {
      id: 'client',
      type: 'websocket-client',
      path: `ws://${host}/${stream}/${count}`,
      wholemsg: 'false',
    },
    node('in', { type: 'websocket in', client: 'client', wires: [['parse']] }),
    node('parse', { type: 'json', property: 'payload', action: 'obj', wires: [['keep']] }),
    node('keep', { type: 'function', func: keepNewest(count), outputs: 0, wires: [] }),
  ]
  const settings = {
    flowFile: 'flows.json',
    httpAdminRoot: false,
    httpNodeRoot: false,
    credentialSecret: false,
    telemetry: { enabled: false },
  }
  writeFileSync(join(folder, 'flows.json'), JSON.stringify(flow))
  writeFileSync(join(folder, 'settings.js'), `module.exports = ${JSON.stringify(settings)}`)
  const child = spawn(process.execPath, [program, '--userDir', folder], {
    stdio: ['ignore', 'pipe', 2],
    timeout: 120_000,
  })
  try {
    for await (const line of createInterface(child.stdout)) {
      const [, events, ms] = /done (\d+) (\d+)/.exec(line) ?? []
      if (!events) continue
      if (Number(events) !== count / REVISIONS) throw new Error(`Node-RED kept ${events} events`)
      return (count * 1000) / ms
    }
    throw new Error('Node-RED ended before the messages did')
  } finally {
    child.kill('SIGKILL')
  }
}
