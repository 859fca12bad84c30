import { z } from 'zod'
import { brokerUrlSchema, credentialsOf, topicSchema, type Broker } from '../mqtt/broker.ts'

/** Makes each place a device in Home Assistant, by MQTT discovery. */
export interface HomeAssistantOptions {
  /** The broker's URL. It may hold the user name and password. */
  mqtt: string
  username?: string
  password?: string
  /** Tells installations that share a broker apart, in topics and entity ids. Default `tremorline`. */
  id?: string
  /** As set in Home Assistant's MQTT integration. Default `homeassistant`. */
  discoveryPrefix?: string
  /** The ids of the sources that must be heard for a place to read as safe. Default: all. */
  sources?: string[]
}

export const homeAssistantSchema: z.ZodType<HomeAssistantOptions> = z.strictObject({
  mqtt: brokerUrlSchema,
  username: z.string().optional(),
  password: z.string().optional(),
  id: z
    .string()
    .regex(/^[\w-]{1,40}$/, 'use up to 40 letters, digits and the signs _ -')
    .optional(),
  discoveryPrefix: topicSchema.optional(),
  sources: z.array(z.string()).min(1).optional(),
})

export function brokerOf({ mqtt, username, password }: HomeAssistantOptions): Broker {
  return { url: mqtt, username, password }
}

/** The values that must be blanked out of logs and errors. */
export function homeAssistantSecrets(options: HomeAssistantOptions): string[] {
  const { password } = credentialsOf(brokerOf(options))
  return password ? [password] : []
}
