/** The peer: Node-RED flows that read the same socket, and do the same job in a function node. */
import { execFileSync, spawn } from 'node:child_process'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { homeOf } from './messages.js'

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

/** Keeps each event's newest revision. */
export const keepNewest = `
  const held = state.kept.get(properties.unid)
  if (!held || held.lastupdate < properties.lastupdate) state.kept.set(properties.unid, properties)`

/**
 * Checks each subscriber's distance, and remembers whom it has told of a shaking of MMI 4 or more.
 * Globals are slow in a function node, so it takes what it needs from `Math` before the loop.
 */
export const tellSubscribers = (count) => `
  const { asin, cos, exp, hypot, log, max, min, sin, sqrt, PI } = Math
  const homes = (state.homes ??= Array.from({ length: ${count} }, (_, n) => (${homeOf.toString()})(n)))
  const { unid, lat, lon, depth, mag } = properties
  const [radians, cosLat] = [PI / 180, cos((lat * PI) / 180)]
  for (let n = 0; n < homes.length; n++) {
    const home = homes[n]
    const north = sin(((home.lat - lat) * radians) / 2)
    const east = sin(((home.lon - lon) * radians) / 2)
    const km = 12742 * asin(sqrt(north * north + cosLat * cos(home.lat * radians) * east * east))
    if (km > 500) continue
    const far = max(hypot(km, depth), min(10, 20 * (5 - mag)))
    const mmi = 2.085 + 1.428 * mag - 1.402 * log(hypot(far, 2.042 * exp(mag - 5) - 0.209))
    if (mmi + 0.078 * log(max(far, 50) / 50) >= 3.5) state.kept.set(unid + ' ' + n, mag)
  }`

const timed = (job, count) => `
  const state = context.get('state') ?? { began: Date.now(), seen: 0, kept: new Map() }
  if (state.seen === 0) context.set('state', state)
  const { properties } = msg.payload.data
  ${job}
  if (++state.seen === ${count}) node.warn('done ' + state.kept.size + ' ' + (Date.now() - state.began))`

/** Without a position, Node-RED takes a node for configuration. */
const node = (id, fields) => ({ id, z: 'tab', x: 0, y: 0, ...fields })

/** Gives the messages a second, and how many entries the job kept. */
export async function runNodeRed(job, { host, stream, count }) {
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
    node('keep', { type: 'function', func: timed(job, count), outputs: 0, wires: [] }),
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
      const [, kept, ms] = /done (\d+) (\d+)/.exec(line) ?? []
      if (kept) return { rate: (count * 1000) / ms, kept: Number(kept) }
    }
    throw new Error('Node-RED ended before the messages did')
  } finally {
    child.kill('SIGKILL')
  }
}
