import { digest } from '../../../actors/digest.ts'
import type { HomeAssistantOptions } from './options.ts'

/** The topics of one place's device. */
export interface DeviceTopics {
  /** Unique on the broker, and the same after a restart. */
  deviceId: string
  config: string
  state: string
  event: string
  /** Whether the runtime is connected. All devices share it, as a connection has one will. */
  runtimeAvailability: string
  warningAvailability: string
  shakingAvailability: string
}

/** A place's name as Home Assistant allows it in a topic. The digest keeps two such names apart. */
export function slugOf(place: string): string {
  if (/^[\w-]{1,60}$/.test(place)) return place
  return `${place.replace(/[^\w-]+/g, '_').slice(0, 40)}_${digest(place).slice(0, 8)}`
}

/** The layout of one installation's topics. */
export class Topics {
  readonly id: string
  readonly availability: string
  /** Where Home Assistant says that it has started. */
  readonly status: string
  /** A filter for the states of all places. */
  readonly states: string
  readonly #discoveryPrefix: string

  constructor({ id = 'tremorline', discoveryPrefix = 'homeassistant' }: HomeAssistantOptions) {
    this.id = id
    this.availability = `${id}/availability`
    this.status = `${discoveryPrefix}/status`
    this.states = `${id}/+/state`
    this.#discoveryPrefix = discoveryPrefix
  }

  of(slug: string): DeviceTopics {
    const deviceId = `${this.id}_${slug}`
    const base = `${this.id}/${slug}`
    return {
      deviceId,
      config: `${this.#discoveryPrefix}/device/${deviceId}/config`,
      state: `${base}/state`,
      event: `${base}/event`,
      runtimeAvailability: this.availability,
      warningAvailability: `${base}/warning/availability`,
      shakingAvailability: `${base}/shaking/availability`,
    }
  }

  /** The slug in a topic that matches `states`. */
  slugIn(stateTopic: string): string {
    return stateTopic.slice(this.id.length + 1, -'/state'.length)
  }
}
