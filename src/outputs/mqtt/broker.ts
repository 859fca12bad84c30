import { unescape } from 'node:querystring'
import { z } from 'zod'

/** Where an MQTT broker is, and how to log in to it. */
export interface Broker {
  /** `mqtt://`, `mqtts://`, `ws://` or `wss://`. It may hold the user name and password. */
  url: string
  username?: string
  password?: string
}

export const brokerUrlSchema = z.url({
  protocol: /^(mqtts?|wss?)$/,
  hostname: /./,
  error: 'must be a URL like mqtt://host:1883, or one with mqtts://, ws:// or wss://',
})

/** A broker hangs up on a client that publishes to a wildcard, so that is refused in the config. */
export const topicSchema = z
  .string()
  .regex(
    /^(?!\$)[^+#\p{Cc}]{1,1000}$/u,
    'must be a topic of up to 1000 characters, without + or #, that does not start with $',
  )

export function credentialsOf(broker: Broker): Pick<Broker, 'username' | 'password'> {
  const url = new URL(broker.url)
  return {
    username: broker.username ?? (unescape(url.username) || undefined),
    password: broker.password ?? (unescape(url.password) || undefined),
  }
}
