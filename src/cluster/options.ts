/** Imports nothing of NATS, so that the command line can check a config without loading it. */
import { hostname } from 'node:os'
import { resolve } from 'node:path'
import { unescape } from 'node:querystring'
import { z } from 'zod'

/** The options of `natsCluster`, and of the config key `cluster`. */
export interface NatsClusterOptions {
  /** The URL of every NATS server, `nats://` or `tls://`. It may hold a user and password, or a token. */
  nats: string | string[]
  /** Nodes with one name are one cluster. It names the stream and the bucket. Default `tremorline`. */
  name?: string
  /** How this node is shown in source states. Default: its host name and process id. */
  node?: string
  user?: string
  password?: string
  token?: string
  /** A NATS `.creds` file, with a user JWT and its seed. */
  credsFile?: string
  /** Requires TLS. The files are PEM: an authority to trust, and this node's certificate and key. */
  tls?: boolean | { caFile?: string; certFile?: string; keyFile?: string }
  /** Copies that NATS keeps. Default: 3 if the server is one of a cluster, else 1. */
  replicas?: number
  /** How long events stay in the stream. Groups outlive it, in a snapshot. Default 1 day. */
  retentionMs?: number
  /** A stream larger than this is trimmed before `retentionMs` is up. Default 256 MiB. */
  retentionBytes?: number
  /** How long a silent node keeps its sources. Default 10 s. */
  leaseMs?: number
}

const text = z.string().min(1)
const serverUrl = text.refine(isServerUrl, 'must be a URL like nats://127.0.0.1:4222')

export const clusterSchema: z.ZodType<NatsClusterOptions> = z
  .strictObject({
    nats: z.union([serverUrl, z.array(serverUrl).min(1)], {
      error: 'must be a URL like nats://127.0.0.1:4222, or a list of them',
    }),
    name: z
      .string()
      .regex(/^[\w-]{1,32}$/, 'use up to 32 letters, digits and the signs _ -')
      .optional(),
    node: text.max(100).optional(),
    user: text.optional(),
    password: text.optional(),
    token: text.optional(),
    credsFile: text.optional(),
    tls: z
      .union([
        z.boolean(),
        z
          .strictObject({ caFile: text, certFile: text, keyFile: text })
          .partial()
          .refine((tls) => !tls.certFile === !tls.keyFile, 'certFile and keyFile go together'),
      ])
      .optional(),
    replicas: z.int().min(1).max(5).optional(),
    retentionMs: z.number().positive().optional(),
    retentionBytes: z.number().positive().optional(),
    leaseMs: z.int().min(1_000).max(600_000).optional(),
  })
  .refine(({ user, password }) => !user === !password, 'user and password go together')
  .refine(
    ({ user, token, credsFile }) => [user, token, credsFile].filter(Boolean).length <= 1,
    'give only one of user, token and credsFile',
  )

type Defaulted = 'name' | 'node' | 'retentionMs' | 'retentionBytes' | 'leaseMs'

export interface Settings
  extends Omit<NatsClusterOptions, Defaulted>, Required<Pick<NatsClusterOptions, Defaulted>> {
  /** Hosts and ports alone, so they may be shown. */
  servers: string[]
  secrets: string[]
  /** How often the lease is renewed. */
  renewalMs: number
  /** How long NATS may take to answer. */
  timeoutMs: number
}

export function withDefaults(options: NatsClusterOptions): Settings {
  const urls = [options.nats].flat().map((each) => new URL(each))
  const { leaseMs = 10_000 } = options
  const { user, password, token } =
    options.user || options.token || options.credsFile ? options : loginIn(urls)
  return {
    ...options,
    name: options.name ?? 'tremorline',
    node: options.node ?? `${hostname()}:${process.pid}`,
    user,
    password,
    token,
    tls: options.tls || urls.some(({ protocol }) => protocol === 'tls:'),
    retentionMs: options.retentionMs ?? 86_400_000,
    retentionBytes: options.retentionBytes ?? 256 * 1024 * 1024,
    leaseMs,
    servers: urls.map(({ hostname, port }) => `${hostname}:${port || 4222}`),
    secrets: [password, token].filter((secret) => secret !== undefined),
    renewalMs: leaseMs / 5,
    timeoutMs: Math.max(leaseMs / 4, 1_000),
  }
}

/** Resolves the paths among the options from a config file's folder. */
export function withPathsFrom(folder: string, options: NatsClusterOptions): NatsClusterOptions {
  const from = (path?: string): string | undefined => path && resolve(folder, path)
  const { credsFile, tls } = options
  return {
    ...options,
    credsFile: from(credsFile),
    tls:
      typeof tls === 'object'
        ? { caFile: from(tls.caFile), certFile: from(tls.certFile), keyFile: from(tls.keyFile) }
        : tls,
  }
}

function loginIn(urls: URL[]): Pick<Settings, 'user' | 'password' | 'token'> {
  const url = urls.find(({ username }) => username)
  if (!url) return {}
  const name = unescape(url.username)
  return url.password ? { user: name, password: unescape(url.password) } : { token: name }
}

function isServerUrl(url: string): boolean {
  return /^(nats|tls):\/\/[^\s,/]+\/?$/.test(url) && URL.canParse(url)
}
