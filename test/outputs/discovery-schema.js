/** Home Assistant's rules for device discovery, as strict schemas: an unknown key is an error. */
import { z } from 'zod'

const text = z.string().min(1)
const topic = z.string().regex(/^[^+#\0]+$/)
const template = z.string().regex(/^\{\{ value_json\.\w+( \| tojson)? \}\}$/)

const shared = {
  state_topic: topic.optional(),
  qos: z.literal([0, 1, 2]).optional(),
  availability: z.array(z.strictObject({ topic })).optional(),
  availability_mode: z.enum(['all', 'any', 'latest']).optional(),
}
const entity = {
  ...shared,
  unique_id: text,
  name: text,
  default_entity_id: z.string().regex(/^[a-z_]+\.[a-z\d]+(_[a-z\d]+)*$/),
  entity_category: z.literal('diagnostic').optional(),
  json_attributes_topic: topic.optional(),
  json_attributes_template: template.optional(),
}
const sensor = { ...entity, value_template: template, expire_after: z.int().positive() }

export const discoveryTopic = /^homeassistant\/device\/[A-Za-z0-9_-]+\/config$/

export const discoverySchema = z.strictObject({
  ...shared,
  device: z.strictObject({
    identifiers: z.array(text).min(1),
    name: text,
    model: text.optional(),
    sw_version: text.optional(),
  }),
  origin: z.strictObject({ name: text, sw_version: text.optional() }),
  components: z.record(
    z.string(),
    z.discriminatedUnion('platform', [
      z.strictObject({ ...sensor, platform: z.literal('sensor') }),
      z.strictObject({
        ...sensor,
        platform: z.literal('binary_sensor'),
        device_class: z.enum(['safety', 'problem', 'connectivity']),
      }),
      z.strictObject({ ...entity, platform: z.literal('event'), event_types: z.array(text) }),
    ]),
  ),
})

const states = {
  binary_sensor: z.enum(['ON', 'OFF']),
  sensor: z.union([z.string().max(255), z.number(), z.null()]),
}

/** What Home Assistant would show of a device, given the last payload of each topic. */
export function entitiesOf(latest, deviceId) {
  const { components, ...root } = discoverySchema.parse(
    JSON.parse(latest.get(`homeassistant/device/${deviceId}/config`)),
  )
  const read = (from, field) => JSON.parse(latest.get(from))[/\.(\w+)/.exec(field)[1]]
  const shown = {}
  for (const [key, own] of Object.entries(components)) {
    const { platform, availability, availability_mode: mode, ...config } = { ...root, ...own }
    if (platform === 'event') continue
    const isOnline = (each) => latest.get(each.topic) === 'online'
    shown[key] = availability[mode === 'all' ? 'every' : 'some'](isOnline)
      ? states[platform].parse(read(config.state_topic, config.value_template))
      : 'unavailable'
    if (config.json_attributes_topic) {
      const attributes = read(config.json_attributes_topic, config.json_attributes_template)
      if (Buffer.byteLength(JSON.stringify(attributes)) > 16_384) throw new Error('too large')
    }
  }
  return shown
}
