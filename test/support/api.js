import { request } from 'node:http'
import { pino } from 'pino'
import { onTestFinished } from 'vitest'
import { serve } from '../../src/server/index.ts'
import { run, steered } from './runtime.js'

/** A runtime with the source `lab`, served on loopback for one test. */
export async function served(serverOptions = {}, runtimeOptions = {}) {
  const lab = steered()
  const logs = []
  const logger = pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) })
  const running = await run([lab.source], { logger, ...runtimeOptions })
  const server = await serve(running.runtime, serverOptions)
  onTestFinished(() => server.close())
  return { ...running, lab, logs, server, ask: (path, options) => ask(server.url + path, options) }
}

/** Resolves once the headers have come. Unlike `fetch`, it can set Host and Origin. */
export function open(url, options = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { agent: false, ...options }, resolve)
      .on('error', reject)
      .end()
    onTestFinished(() => void outgoing.destroy())
  })
}

export async function ask(url, options) {
  const response = await open(url, options)
  const text = Buffer.concat(await response.toArray()).toString()
  const { statusCode: status, headers } = response
  return {
    status,
    headers,
    text,
    body: text && /json/.test(headers['content-type']) ? JSON.parse(text) : undefined,
  }
}

/** Reads server-sent events into `events` as they come. */
export async function listenTo(url, options) {
  const response = await open(url, options)
  const stream = { response, events: [], ended: false }
  let rest = ''
  response
    .setEncoding('utf8')
    .on('error', () => {})
    .on('close', () => (stream.ended = true))
  response.on('data', (text) => {
    const blocks = (rest + text).split('\n\n')
    rest = blocks.pop()
    for (const block of blocks) {
      const fields = Object.fromEntries(
        block.split('\n').map((line) => /^(\w+): (.*)$/s.exec(line).slice(1)),
      )
      stream.events.push({ ...fields, data: JSON.parse(fields.data) })
    }
  })
  return stream
}
