import { randomBytes } from 'node:crypto'
import { existsSync, writeFileSync } from 'node:fs'
import * as prompts from '@clack/prompts'
import { ClientError } from '../../../actors/errors.ts'
import { distanceKm, type Point } from '../../../machines/geo.ts'
import { outputShape } from '../../outputs/output.ts'
import { timeZoneAt } from '../../places/territory.ts'
import { DEFAULT_FILE } from '../config.ts'
import { fileFault } from '../files.ts'
import { findCities, labelOf, nearestCity, similarName, type City } from '../setup/cities.ts'
import { configText, type HomeSettings } from '../setup/config-text.ts'
import { readCoordinates } from '../setup/coordinates.ts'
import { sourcesFor } from '../setup/local-sources.ts'

interface InitFlags {
  name: string
  config: string
  ntfy?: string
  force?: boolean
  locale?: string
}

/** The place that the user named. */
interface Resolved {
  point: Point
  label: string
  /** Other cities of the same name. */
  others: City[]
}

const MAX_OTHERS = 5
const NO_LOCAL_WARNINGS =
  'You will NOT get your country\'s own warnings yet. To add them, see the comments under "sources".'

export async function init(words: string[], flags: InitFlags): Promise<void> {
  // Commander would take a negative latitude for an option, so unknown ones are refused here.
  const unknown = words.find((word) => /^-[^\d.]/.test(word))
  if (unknown) throw new ClientError(`unknown option "${unknown}"; add --help for usage`)
  if (existsSync(flags.config) && !flags.force) {
    throw new ClientError(`${flags.config} exists; add --force to replace it`)
  }
  if (!/^[\p{L}\p{N}_ .-]{1,100}$/u.test(flags.name)) {
    throw new ClientError('--name: use up to 100 letters, digits, spaces and the signs _ . -')
  }
  const asks = words.length === 0
  if (asks && !(process.stdin.isTTY && process.stdout.isTTY)) {
    throw new ClientError(
      'name a city or coordinates, as in "init Wellington" or "init 35.7,139.8"',
    )
  }

  const { point, label, others } = asks ? await askForPlace() : resolve(words.join(' '))
  const ntfyUrl = flags.ntfy ?? (asks ? await askForTopic() : newTopic())
  const problem = problemWithTopic(ntfyUrl)
  if (problem) throw new ClientError(`--ntfy: ${problem}`)
  const { name, locale = 'en' } = flags
  const [timeZone, sources] = [timeZoneAt(point), sourcesFor(point)]
  const setup = { name, label, point, timeZone, locale, sources, ntfyUrl }
  try {
    // Whoever reads the file learns where the user lives, and can post to their phone.
    writeFileSync(flags.config, configText(setup), { mode: 0o600 })
  } catch (error) {
    throw new ClientError(`cannot write ${flags.config}: ${fileFault(error)}`)
  }
  process.stdout.write(summary(setup, others, flags.config))
}

function resolve(text: string): Resolved {
  const point = readCoordinates(text)
  if (point) {
    const city = nearestCity(point)
    const km = Math.round(distanceKm(point, city))
    return { point, label: `${km > 0 ? `${km} km from ` : ''}${labelOf(city)}`, others: [] }
  }
  const [city, ...others] = findCities(text)
  if (city) return { ...cityAt(city), others: others.slice(0, MAX_OTHERS) }
  const similar = similarName(text)
  throw new ClientError(
    `no city is named "${text}"${similar ? ` (did you mean "${similar}"?)` : ''}; give its name ` +
      'in Latin letters and perhaps its country, like "Kochi, JP", or coordinates, like 33.56,133.53',
  )
}

function cityAt(city: City): Resolved {
  return { point: { lat: city.lat, lon: city.lon }, label: labelOf(city), others: [] }
}

async function askForPlace(): Promise<Resolved> {
  const validate = (text = ''): Error | undefined => {
    try {
      return void resolve(text)
    } catch (error) {
      return error as Error
    }
  }
  const message = 'Where is the place? Give a city, or its latitude and longitude.'
  const text = answered(await prompts.text({ message, validate }))
  const resolved = resolve(text)
  if (resolved.others.length === 0) return resolved
  const options = findCities(text).map((city) => ({
    value: city,
    label: `${labelOf(city)} (${city.lat}, ${city.lon})`,
  }))
  return cityAt(answered(await prompts.select({ message: 'Which one?', options, maxItems: 10 })))
}

async function askForTopic(): Promise<string> {
  const message = 'Which ntfy topic should get the alerts? Press Enter for a new one.'
  const topic = newTopic()
  const validate = (url = ''): string | undefined => (url ? problemWithTopic(url) : undefined)
  return answered(
    await prompts.text({ message, placeholder: topic, defaultValue: topic, validate }),
  )
}

function answered<Answer>(answer: Answer): Exclude<Answer, symbol> {
  if (prompts.isCancel(answer)) throw new ClientError('cancelled; nothing was written')
  return answer as Exclude<Answer, symbol>
}

/** On ntfy.sh a topic's name is its only password. */
function newTopic(): string {
  return `https://ntfy.sh/tremorline-${randomBytes(12).toString('hex')}`
}

function problemWithTopic(url: string): string | undefined {
  const isTopic = outputShape.ntfy.safeParse({ url }).success && new URL(url).pathname.length > 1
  return isTopic ? undefined : "give a topic's URL, like https://ntfy.sh/my-secret-topic"
}

function summary(setup: HomeSettings, others: readonly City[], file: string): string {
  const { name, label, point, timeZone, sources, ntfyUrl } = setup
  const config = file === DEFAULT_FILE ? '' : ` --config ${/\s/.test(file) ? `"${file}"` : file}`
  const used = sources.filter(({ off }) => !off).map(({ entry }) => entry)
  const { origin, pathname } = new URL(ntfyUrl)
  return [
    `${name}: ${label} (${point.lat}, ${point.lon}), in the time zone ${timeZone}`,
    ...(others.length > 0
      ? ['If you meant one of these, run init again with its coordinates and --force:']
      : []),
    ...others.map((city) => `  ${labelOf(city)} (${city.lat},${city.lon})`),
    `Wrote ${file}, with the sources ${used.join(', ')}.`,
    ...(sources.some(({ off }) => off) ? [NO_LOCAL_WARNINGS] : []),
    '',
    'Next:',
    `  1. In the ntfy app on your phone, subscribe to ${origin}${pathname}`,
    `  2. See which areas the place lies in: npx tremorline places${config}`,
    `  3. Send a drill to your phone:        npx tremorline notify-test${config}`,
    `  4. Start listening:                   npx tremorline run${config}`,
    '',
  ].join('\n')
}
