/** The messages that make a place a device in Home Assistant. Feed text goes only into values. */
import type { SourceStatus } from '../../../actors/source-actor.ts'
import { version } from '../../package.ts'
import { cut } from '../formats.ts'
import type { GroupNotification } from '../notification.ts'
import type { DeviceTopics } from './topics.ts'

/** What a device shows of `runtime.impact(place)`. */
export interface PlaceImpact {
  stale?: boolean | undefined
  sources: readonly SourceStatus[]
  unresolved: readonly string[]
  warnings: readonly {
    hazard: string
    title: string
    area?: string | undefined
    severity?: number | undefined
    until?: string | undefined
  }[]
  /** Newest first. */
  shaking: readonly {
    groupId: string
    basis: string
    scale: string
    value: number
    text: string
    distanceKm?: number | undefined
    pAt?: string | undefined
    sAt?: string | undefined
  }[]
}

export type RetainedMessage = [topic: string, payload: string]

/** Home Assistant makes a sensor unavailable when its state has not been repeated for this long. */
export const EXPIRE_AFTER_MS = 180_000

/** Home Assistant takes a state of up to 255 characters, and records 16 KB of attributes. */
const MAX_STATE_LENGTH = 255
const MAX_WARNINGS = 8
const MAX_SOURCES = 20

const EVENT_TYPES: GroupNotification['kind'][] = [
  'new',
  'escalated',
  'eased',
  'lifted',
  'retracted',
]

/**
 * A device's retained messages, in the order to publish them. An entity goes offline before its
 * state changes and online after, so "no warning" never shows while the sources are not heard.
 *
 * @param required The ids of the sources that must be heard. Default: all.
 */
export function deviceMessages(
  place: string,
  topics: DeviceTopics,
  impact: PlaceImpact,
  required: readonly string[] = impact.sources.map(({ id }) => id),
): RetainedMessage[] {
  const healthy = new Set(impact.sources.flatMap(({ id, healthy }) => (healthy ? [id] : [])))
  const silent = required.filter((id) => !healthy.has(id))
  const isHeard = !impact.stale && required.length > 0 && silent.length === 0
  // What is known to have happened stays true when a source falls silent.
  const availability: RetainedMessage[] = [
    [topics.warningAvailability, isHeard || impact.warnings.length > 0 ? 'online' : 'offline'],
    [topics.shakingAvailability, isHeard || impact.shaking.length > 0 ? 'online' : 'offline'],
  ]
  return [
    ...availability.filter(([, payload]) => payload === 'offline'),
    [topics.config, JSON.stringify(discovery(place, topics))],
    [topics.state, JSON.stringify(state(impact, isHeard, silent))],
    ...availability.filter(([, payload]) => payload === 'online'),
  ]
}

/** Empty retained messages, which remove a device. */
export function removalMessages(topics: DeviceTopics): RetainedMessage[] {
  const { config, warningAvailability, shakingAvailability, state } = topics
  return [config, warningAvailability, shakingAvailability, state].map((topic) => [topic, ''])
}

export function eventPayload(notification: GroupNotification): string {
  const { kind, id, at, title, text, severity, urgent, matter, level, url, report } = notification
  return JSON.stringify({
    event_type: kind,
    id,
    at,
    title: cut(title, MAX_STATE_LENGTH),
    text: cut(text, 2_000),
    hazard: report.hazard,
    matter,
    level,
    severity,
    urgent: urgent === true,
    url,
  })
}

function discovery(place: string, topics: DeviceTopics): object {
  const entity = (key: string, platform: string, name: string): object => ({
    platform,
    name,
    unique_id: `${topics.deviceId}_${key}`,
    default_entity_id: `${platform}.${topics.deviceId}_${key}`.toLowerCase().replace(/[_-]+/g, '_'),
  })
  const reads = (field: string, ...alsoNeeds: string[]): object => ({
    value_template: `{{ value_json.${field} }}`,
    expire_after: EXPIRE_AFTER_MS / 1_000,
    availability: [topics.runtimeAvailability, ...alsoNeeds].map((topic) => ({ topic })),
  })
  const attributes = (field: string): object => ({
    json_attributes_topic: topics.state,
    json_attributes_template: `{{ value_json.${field} | tojson }}`,
  })
  return {
    device: {
      identifiers: [topics.deviceId],
      name: `Tremorline ${place}`,
      model: 'Place',
      sw_version: version,
    },
    origin: { name: 'Tremorline', sw_version: version },
    state_topic: topics.state,
    qos: 1,
    availability: [{ topic: topics.runtimeAvailability }],
    availability_mode: 'all',
    components: {
      warning: {
        ...entity('warning', 'binary_sensor', 'Warning in force'),
        ...reads('warning', topics.warningAvailability),
        ...attributes('warning_attributes'),
        device_class: 'safety',
      },
      warning_title: {
        ...entity('warning_title', 'sensor', 'Warning'),
        ...reads('warning_title', topics.warningAvailability),
      },
      shaking: {
        ...entity('shaking', 'sensor', 'Latest shaking'),
        ...reads('shaking', topics.shakingAvailability),
        ...attributes('shaking_attributes'),
      },
      notification: {
        ...entity('notification', 'event', 'Notification'),
        state_topic: topics.event,
        event_types: EVENT_TYPES,
      },
      sources: {
        ...entity('sources', 'binary_sensor', 'Sources heard'),
        ...reads('sources'),
        ...attributes('sources_attributes'),
        device_class: 'connectivity',
        entity_category: 'diagnostic',
      },
    },
  }
}

function state(impact: PlaceImpact, isHeard: boolean, silent: string[]): object {
  // A warning whose severity is not known may be grave.
  const warnings = impact.warnings
    .toSorted((a, b) => (b.severity ?? 0.75) - (a.severity ?? 0.75))
    .slice(0, MAX_WARNINGS)
    .map(({ hazard, title, area, severity, until }) => ({
      hazard: cut(hazard, 50),
      title: cut(title, MAX_STATE_LENGTH),
      area: area && cut(area, 100),
      severity,
      until,
    }))
  const [gravest] = warnings
  const [latest] = impact.shaking
  return {
    warning: gravest ? 'ON' : 'OFF',
    warning_title: gravest?.title ?? null,
    warning_attributes: {
      count: impact.warnings.length,
      severity: gravest?.severity,
      warnings,
      unresolved: impact.unresolved,
    },
    shaking: latest?.value ?? 0,
    shaking_attributes: {
      group_id: latest?.groupId,
      text: latest?.text,
      scale: latest?.scale,
      basis: latest?.basis,
      distance_km: latest?.distanceKm,
      p_at: latest?.pAt,
      s_at: latest?.sAt,
    },
    sources: isHeard ? 'ON' : 'OFF',
    sources_attributes: { silent: silent.slice(0, MAX_SOURCES), stale: impact.stale === true },
  }
}
