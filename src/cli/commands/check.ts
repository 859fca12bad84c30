import { accessSync, constants, existsSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ClientError, messageOf } from '../../../actors/errors.ts'
import { createRedactor } from '../../../actors/secrets.ts'
import type { Source } from '../../../extensions/sdk/extension.ts'
import { withDefaults } from '../../cluster/options.ts'
import { describeRule } from '../../notify/describe.ts'
import type { Rule } from '../../notify/rule.ts'
import { hostOf, identifyOutput } from '../../outputs/output.ts'
import { Engine } from '../../runtime/engine.ts'
import { checkServeOptions } from '../../server/options.ts'
import { plainLine } from '../../wording/card.ts'
import { readConfig, requiredConfigFile, type Config } from '../config.ts'
import { doubtsOn } from '../doubts.ts'
import { setUp } from '../setup.ts'

/** Says what a config would run, and what is wrong with it. It opens no connection and no store. */
export async function check(flags: { config?: string }): Promise<void> {
  const file = requiredConfigFile(flags.config)
  const setup = await setUp([], await readConfig(file))
  const { config, options } = setup
  const redact = createRedactor(config.secrets)
  let rules: Rule[]
  try {
    if (config.server?.port !== undefined) checkServeOptions(config.server)
    // A runtime checks its options when it is made, and opens nothing until it is started.
    const runtime = new Engine(options)
    rules = runtime.notifier.rules.filter(({ callback }) => !callback)
    await runtime.stop()
  } catch (error) {
    throw new ClientError(`${file}: ${redact(messageOf(error))}`)
  }

  const sections = {
    Sources: options.sources?.map(sourceLine) ?? [],
    Places: Object.entries(config.places ?? {}).map(([name, { lat, lon, areas = [] }]) =>
      [`${name}: ${lat}, ${lon}`, ...areas].join('; '),
    ),
    Rules: rules.map(ruleLine),
    Settings: settingLines(config),
  }
  for (const [heading, lines] of Object.entries(sections)) {
    const body = (lines.length > 0 ? lines : ['none']).map((line) => plainLine(redact(line)))
    process.stdout.write(`${[heading, ...body].join('\n  ')}\n\n`)
  }

  const faults = [...doubtsOn(setup), ...fileFaults(config, options.sources ?? [])]
  for (const fault of faults) console.error(plainLine(redact(`${file}: ${fault}`)))
  if (faults.length > 0) process.exitCode = 1
  else process.stdout.write(`${plainLine(file)} has no errors.\n`)
}

/** Of a URL it shows the host alone, since the rest may hold a key. */
function sourceLine({ id, extension, options: { url } }: Source): string {
  const where = typeof url === 'string' && (pathOf(url) ?? new URL(url).host)
  return `${id}${where ? ` (${where})` : ''}: ${extension.description ?? extension.id}`
}

function ruleLine(rule: Rule): string {
  return `${rule.id} (${identifyOutput(rule).kind} at ${hostOf(rule)}): ${describeRule(rule)}`
}

function settingLines({ data, server, cluster, homeAssistant, record }: Config): string[] {
  const { port, host = '127.0.0.1' } = server ?? {}
  return [
    `Store: ${data ?? 'none, so a restart forgets what was sent and what was waiting'}`,
    `API and dashboard: ${port === undefined ? 'off' : `port ${port} of ${host}`}`,
    cluster && `Cluster: NATS at ${withDefaults(cluster).servers.join(', ')}`,
    homeAssistant && `Home Assistant: MQTT at ${new URL(homeAssistant.mqtt).host}`,
    record && `Recording: ${record.path}`,
  ].filter((line) => line !== undefined)
}

/** The files that the config names and that cannot be read, and a store's folder that cannot be one. */
function fileFaults(
  { outlines = [], cluster, data, record }: Config,
  sources: readonly Source[],
): string[] {
  const tls = typeof cluster?.tls === 'object' ? cluster.tls : {}
  const needed: [key: string, location: unknown][] = [
    ...sources.map(({ id, options }): [string, unknown] => [id, options.url]),
    ...outlines.map(({ url }, index): [string, unknown] => [`outlines[${index}]`, url]),
    ['cluster.credsFile', cluster?.credsFile],
    ...Object.entries(tls).map(([key, path]): [string, unknown] => [`cluster.tls.${key}`, path]),
    ['record', record && dirname(record.path)],
  ]
  const faults = needed.flatMap(([key, location]) => {
    try {
      const path = typeof location === 'string' ? pathOf(location) : undefined
      if (path !== undefined) accessSync(path, constants.R_OK)
      return []
    } catch (error) {
      return `${key}: ${messageOf(error)}`
    }
  })
  if (data !== undefined && existsSync(data) && !statSync(data).isDirectory()) {
    faults.push(`data: ${data} is not a folder`)
  }
  return faults
}

/** The path that a location stands for, unless it is on a network. */
function pathOf(location: string): string | undefined {
  if (/^file:/i.test(location)) return fileURLToPath(location)
  return /^[a-z][\w+.-]+:\/\//i.test(location) ? undefined : location
}
